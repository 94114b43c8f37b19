// The pane below the program, which shows a run and asks for its input.
import { button, element, sentenceOf } from '../../vscode/src/panel/dom';
import { type Given, NUMBERS, type Outcome, questionFor, runWithInput } from '../../vscode/src/running';
import type { Server } from './server';

/** The lines of a transcript that are ours, and not the program's. */
const MESSAGE = /^(error: |warning: | {2}(at|against|for) )/;

export class Output {
  private readonly text = element('pre', { role: 'log', ariaLabel: 'Output' });
  private readonly question = element('span');
  private readonly input = element('input', { ariaLabel: 'Input', required: true, placeholder: 'Whole numbers, such as 5 or -2 7' });
  private readonly form = element('form', { className: 'bar', hidden: true }, this.question, this.input, element('button', {}, 'Enter'));
  private readonly progress = element('progress', { ariaLabel: 'The program is running' });
  private readonly stopButton = button('Stop', 'Stop the run', () => this.stop());
  private readonly closeButton = button('×', 'Close the output', () => this.close());
  private readonly title = element('div', { className: 'bar' }, element('strong', {}, 'Output'), this.progress, this.stopButton, this.closeButton);
  readonly root = element('div', { className: 'output', hidden: true }, this.title, this.text, this.form);
  /** Counts the runs that have been given up, so that none of them shows a late result. */
  private abandoned = 0;

  constructor(private readonly server: Server) {
    this.input.oninput = () => this.input.setCustomValidity(NUMBERS.test(this.input.value) ? '' : this.input.placeholder);
    this.setBusy(false);
  }

  async run(given: Given): Promise<void> {
    this.close();
    const own = this.abandoned;
    const execute = async (options: object): Promise<Outcome> => {
      await this.server.start();
      this.setBusy(true);
      const outcome = await this.server.execute<Outcome>('while.run', options);
      if (own !== this.abandoned) throw new Error('The run has been given up.');
      this.setBusy(false);
      return outcome;
    };
    this.show('');
    try {
      await runWithInput(execute, { show: text => this.show(text), ask: variable => this.ask(variable) }, given);
    } catch (error) {
      if (own !== this.abandoned) return;
      this.setBusy(false);
      this.close();
      throw error;
    }
  }

  /** It ends the run too. A question that is left open is never answered. */
  close(): void {
    this.abandoned++;
    if (!this.progress.hidden) this.server.interrupt();
    this.setBusy(false);
    this.root.hidden = true;
  }

  private stop(): void {
    this.close();
    this.show('You have stopped the run.');
  }

  private setBusy(isBusy: boolean): void {
    this.progress.hidden = this.stopButton.hidden = !isBusy;
    this.form.hidden = true;
  }

  private show(text: string): void {
    this.root.hidden = false;
    this.text.replaceChildren(...text.split(/^/m).flatMap(line => (MESSAGE.test(line) ? sentenceOf(line) : line)));
    this.text.scrollTop = this.text.scrollHeight;
  }

  private ask(variable: string | undefined): Promise<string> {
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
}
