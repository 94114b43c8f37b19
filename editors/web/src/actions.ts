// Quick fixes, refactorings and the server's other code actions.
import { renameSymbol } from '@codemirror/lsp-client';
import type { Text } from '@codemirror/state';
import type { EditorView } from '@codemirror/view';
import type { CodeAction, CodeActionContext, Diagnostic, Range } from 'vscode-languageserver-protocol';

import { element, sentenceOf } from '../../vscode/src/panel/dom';
import { showHover } from './editor/hover';
import { rangeOf, spanOf } from './editor/places';
import { choose } from './menu';
import { report } from './notice';
import { PROGRAM, type Server } from './server';

/** The ways to carry out the server's commands, by their names. */
export type Commands = Record<string, (options: object) => Promise<unknown>>;

interface Entry {
  title: string;
  take: () => unknown;
}

export class Actions {
  constructor(
    private readonly server: Server,
    private readonly view: EditorView,
    private readonly commands: Commands,
  ) {}

  /** All that can be done at the cursor. */
  async offer(): Promise<void> {
    const text = this.view.state.doc;
    const actions = await this.at(rangeOf(text, this.view.state.selection.main), { diagnostics: [] });
    const entries: Entry[] = [
      ...actions.map(action => ({ title: action.title, take: () => this.take(action, text) })),
      // A phone has neither these keys nor a mouse to hover with.
      { title: 'Show the sets here (Ctrl+I)', take: () => showHover(this.view) },
      { title: 'Rename (F2)', take: () => renameSymbol(this.view) },
    ];
    await (await choose('Actions at the cursor', entries, it => it.title))?.take();
  }

  async fixButtons(diagnostic: Diagnostic): Promise<HTMLElement[]> {
    const text = this.view.state.doc;
    const actions = await this.at(diagnostic.range, { diagnostics: [diagnostic], only: ['quickfix'] });
    const place = JSON.stringify(spanOf(text, diagnostic.range));
    const isSame = ({ code, range }: Diagnostic): boolean => code === diagnostic.code && JSON.stringify(spanOf(text, range)) === place;
    // The list of warnings would take Enter for itself.
    const onkeydown = (event: KeyboardEvent): void => void (['Enter', ' '].includes(event.key) && event.stopPropagation());
    const fixes = actions.filter(action => action.diagnostics?.some(isSame));
    return fixes.map(fix => element('button', { onkeydown, onclick: () => report(this.take(fix, text)) }, ...sentenceOf(fix.title)));
  }

  private async at(range: Range, context: CodeActionContext): Promise<CodeAction[]> {
    return (await this.server.request<CodeAction[] | null>('textDocument/codeAction', { textDocument: { uri: PROGRAM }, range, context })) ?? [];
  }

  /** `text` is the one that the action was made for. */
  private async take({ edit, command }: CodeAction, text: Text): Promise<void> {
    if (!text.eq(this.view.state.doc)) throw new Error('The program has changed since then. Please ask again.');
    const changes = (edit?.changes?.[PROGRAM] ?? []).map(({ range, newText }) => ({ ...spanOf(text, range), insert: newText }));
    this.view.dispatch({ changes, userEvent: 'action' });
    this.view.focus();
    if (command !== undefined) await this.commands[command.command]?.(command.arguments?.[1] as object);
  }
}
