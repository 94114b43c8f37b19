// Indents as the extension does: after Enter a body goes in, and the server moves a finished closer back out.
import { indentService } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { type EditorView, ViewPlugin, type ViewUpdate } from '@codemirror/view';
import type { TextEdit } from 'vscode-languageserver-protocol';

import configuration from '../../../vscode/language-configuration.json';
import { type Change, typedAfter, type TypedLines } from '../../../vscode/src/typed-lines';
import { PROGRAM, type Server } from '../server';
import { spanOf } from './places';

const AFTER_BRACKET = /^(?:(?!\/\/|#).)*[({]\s*(?:\/\/.*)?$/;
const OPENERS = [AFTER_BRACKET, ...configuration.onEnterRules.map(({ beforeText }) => new RegExp(beforeText.pattern, beforeText.flags))];

const afterOpener = indentService.of((context, position) => {
  const before = context.lineAt(position, -1).text;
  const opens = OPENERS.some(opener => opener.test(before)) && !/^\s*[)}]/.test(context.textAfterPos(position));
  // The whole line counts, so that Enter in its indentation does not move its statement.
  const { text } = context.state.doc.lineAt(position);
  return context.countColumn(text, text.search(/\S|$/)) + (opens ? context.unit : 0);
});

class Outdenter {
  /** The lines whose closers have yet to be moved. */
  private typed: TypedLines[] = [];

  constructor(private readonly server: Server) {}

  update({ view, docChanged, changes, startState, state, transactions }: ViewUpdate): void {
    if (!docChanged) return;
    const replacements: Change[] = [];
    changes.iterChanges((from, to, _from, _to, text) => {
      const line = startState.doc.lineAt(from);
      replacements.push({ line: line.number - 1, column: from - line.from, isSingleLine: to <= line.to, text: text.toString() });
    });
    const isTyping = transactions.every(it => !it.isUserEvent('undo') && !it.isUserEvent('redo'));
    this.typed = isTyping ? typedAfter(this.typed, replacements, number => state.doc.line(number + 1).text) : [];
    // The language client has to see the change first. Without a server, closers stay where they are.
    if (this.typed.length > 0) queueMicrotask(() => void this.outdent(view).catch(() => undefined));
  }

  /** If the user types on meanwhile, the answer is dropped. The lines are still noted then, and that keystroke asks again. */
  private async outdent(view: EditorView): Promise<void> {
    const [{ doc }, typed] = [view.state, this.typed];
    const edits = await this.server.request<TextEdit[] | null>('while/outdent', { uri: PROGRAM, typed });
    if (edits === null || view.state.doc !== doc || view.composing) return;
    this.typed = [];
    const changes = edits.map(({ range, newText }) => ({ ...spanOf(doc, range), insert: newText }));
    if (changes.length > 0) view.dispatch({ changes, userEvent: 'input' });
  }
}

export function indentation(server: Server): Extension {
  return [afterOpener, ViewPlugin.define(() => new Outdenter(server))];
}
