// The pane below the program, which shows a run and asks for its input.
import { button, element } from '../../vscode/src/panel/dom';
import { NUMBERS, questionFor, type RunConsole } from '../../vscode/src/running';

export class Output implements RunConsole {
  private readonly text = element('pre', { role: 'log', ariaLabel: 'Output' });
  private readonly question = element('span');
  private readonly input = element('input', { ariaLabel: 'Input', required: true, placeholder: 'Whole numbers, such as 5 or -2 7' });
  private readonly form = element('form', { className: 'bar', hidden: true }, this.question, this.input, element('button', {}, 'Enter'));
  private readonly title = element('div', { className: 'bar' }, element('strong', {}, 'Output'), button('×', 'Close the output', () => this.close()));
  readonly root = element('div', { className: 'output', hidden: true }, this.title, this.text, this.form);

  constructor() {
    this.input.oninput = () => this.input.setCustomValidity(NUMBERS.test(this.input.value) ? '' : this.input.placeholder);
  }

  show(text: string): void {
    this.root.hidden = false;
    this.form.hidden = true;
    this.text.textContent = text;
    this.text.scrollTop = this.text.scrollHeight;
  }

  /** A question that is left open is never answered, and so its run ends. */
  ask(variable: string | undefined): Promise<string> {
    this.question.textContent = questionFor(variable);
    this.form.hidden = false;
    this.input.value = '';
    this.input.focus();
    return new Promise(resolve => {
      this.form.onsubmit = event => {
        event.preventDefault();
        resolve(this.input.value);
      };
    });
  }

  close(): void {
    this.root.hidden = true;
  }
}
