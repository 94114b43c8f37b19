// Enter, by the extension's rules: a body goes in, and a finished closer goes back out.
import { insertNewlineAndIndent } from '@codemirror/commands';
import { indentService } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { type EditorView, keymap } from '@codemirror/view';

import configuration from '../../../vscode/language-configuration.json';
import { homeOfCloser, indentationOf, startsWithCloser } from '../../../vscode/src/closers';

const OPENERS = configuration.onEnterRules.map(({ beforeText }) => new RegExp(beforeText.pattern, beforeText.flags));

const afterOpener = indentService.of((context, position) => {
  const before = context.lineAt(position, -1).text;
  const opens = OPENERS.some(opener => opener.test(before)) && !/^\s*[)}]/.test(context.textAfterPos(position));
  return context.lineIndent(position, -1) + (opens ? context.unit : 0);
});

function enter(view: EditorView): boolean {
  const { doc, selection } = view.state;
  const line = doc.lineAt(selection.main.from);
  if (selection.main.from === line.to && startsWithCloser(line.text)) {
    const home = homeOfCloser(doc.toJSON(), line.number - 1, line.number - 1);
    const old = { from: line.from, to: line.from + indentationOf(line.text).length };
    if (home !== undefined) view.dispatch({ changes: { ...old, insert: home }, userEvent: 'input' });
  }
  return insertNewlineAndIndent(view);
}

export const indentation: Extension = [afterOpener, keymap.of([{ key: 'Enter', run: enter }])];
