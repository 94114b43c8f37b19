// The tab for a `.analysis` file. It opens above the program, whose hints follow each keystroke in it.
import { button, element } from '../../vscode/src/panel/dom';
import type { Template } from '../../vscode/src/panel/messages';
import type { Editor } from './editor/editor';
import { choose } from './menu';
import { report } from './notice';
import type { Server } from './server';

const NAME = 'mine';

export class DefinitionTab {
  readonly root = element('div', { className: 'definition' });
  readonly tabs = element('nav', { ariaLabel: 'Files' });
  private readonly programButton = button('Program', 'Show only the program', () => this.setOpen(false));
  private readonly ownButton = button('Definition', 'An analysis of your own', () => this.setOpen(true));
  private readonly starter = element('p', { className: 'bar' }, 'Define an analysis of your own.');
  private readonly unused = element('p', { className: 'bar' }, 'The program does not use this definition.');

  constructor(
    private readonly server: Server,
    private readonly editor: Editor,
    private readonly program: Editor,
  ) {
    this.starter.append(button('Start from a template', 'Choose an analysis to change', () => report(this.startFromTemplate())));
    this.unused.append(button('Use it', 'Add a comment that names the definition', () => this.use()));
    this.tabs.append(this.programButton, this.ownButton);
    this.root.append(this.starter, this.unused, editor.view.dom);
  }

  /** `undefined` while the tab is blank. */
  get text(): string | undefined {
    return this.editor.text.trim() === '' ? undefined : this.editor.text;
  }

  setOpen(isOpen: boolean): void {
    this.root.hidden = !isOpen;
    this.programButton.ariaPressed = String(!isOpen);
    this.ownButton.ariaPressed = String(isOpen);
  }

  /** Offers the step that is missing, after a change of either text. */
  update(): void {
    this.starter.hidden = this.text !== undefined;
    this.unused.hidden = this.text === undefined || this.isUsed();
  }

  private isUsed(): boolean {
    return /while:.*\buse\s*=.*\.analysis/.test(this.program.text);
  }

  private use(): void {
    if (!this.isUsed()) this.program.view.dispatch({ changes: { from: 0, insert: `// while: use = ${NAME}.analysis\n` } });
  }

  private async startFromTemplate(): Promise<void> {
    const templates = await this.server.request<Template[]>('while/templates', { name: NAME });
    const template = await choose('The analysis to start from', templates, it => it.title);
    if (template === undefined) return;
    this.editor.replace(template.text);
    this.use();
    this.editor.view.focus();
  }
}
