// Moves a closer to the left once Enter or `;` has finished its line. Before that, `fi` may still become `first` or `fi := 1`.
//
// The language has no `indentationRules`, because with them VS Code moves statements, and so changes the body that holds them.
import * as vscode from 'vscode';

import { homeOfCloser, indentationOf, startsWithCloser } from './closers';

/** The lines that one cursor has typed without a jump or a deletion. The cursor is on the last. */
interface Run {
  first: number;
  last: number;
}

/** Enter with its indentation, one character, or a bracket with its partner. */
const KEYSTROKE = /^((\r?\n[ \t]*)+|.[)\]}"]?)$/u;
const ONLY_CLOSING_BRACKETS = /^[\s)\]}"]*$/;

export class Outdenter {
  private document: vscode.TextDocument | undefined;
  private runs: Run[] = [];

  /** VS Code refuses our edit if the user has typed on meanwhile. The runs are still there then, and the next keystroke tries again. */
  follow(event: vscode.TextDocumentChangeEvent): void {
    const editor = vscode.window.activeTextEditor;
    if (editor?.document !== event.document || event.document.languageId !== 'while' || event.contentChanges.length === 0) {
      return;
    }
    const earlier = this.document === event.document ? this.runs : [];
    this.document = event.document;
    this.runs = runsAfter(event, earlier);
    const isOn = ['brackets', 'advanced', 'full'].includes(vscode.workspace.getConfiguration('editor', event.document).get('autoIndent', 'full'));
    if (isOn) {
      outdentClosers(editor, this.runs);
    }
  }
}

/** A change that is not typing at the end of a line, such as a paste or an undo, ends all runs. */
function runsAfter({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent, earlier: Run[]): Run[] {
  if (reason !== undefined) {
    return [];
  }
  const runs: Run[] = [];
  let addedLines = 0;
  for (const { range, text } of [...contentChanges].sort((left, right) => left.rangeOffset - right.rangeOffset)) {
    // With a keystroke, VS Code may remove the indentation of a line that was left empty.
    if (text === '' && range.isSingleLine) continue;
    if (!range.isSingleLine || !KEYSTROKE.test(text)) return [];

    const pieces = text.split('\n');
    const line = range.start.line + addedLines;
    const last = line + pieces.length - 1;
    const column = (last === line ? range.start.character : 0) + (pieces.at(-1) ?? '').length;
    if (!ONLY_CLOSING_BRACKETS.test(document.lineAt(last).text.slice(column))) return [];

    const continued = earlier.find(run => run.last === range.start.line);
    runs.push({ first: (continued?.first ?? range.start.line) + addedLines, last });
    addedLines += last - line;
  }
  return runs;
}

function finishedClosers(document: vscode.TextDocument, run: Run): number[] {
  const numbers: number[] = [];
  for (let number = run.first; number <= run.last; number++) {
    const { text } = document.lineAt(number);
    if ((number < run.last || text.endsWith(';')) && startsWithCloser(text)) {
      numbers.push(number);
    }
  }
  return numbers;
}

/** What was typed after a closer moves with it, so the result does not depend on how fast the user types. */
function outdentClosers(editor: vscode.TextEditor, runs: Run[]): void {
  const { document } = editor;
  if (runs.every(run => finishedClosers(document, run).length === 0)) {
    return;
  }
  const lines = document.getText().split(/\r?\n/);
  for (const run of runs) {
    for (const closer of finishedClosers(document, run)) {
      const home = homeOfCloser(lines, closer, run.last);
      if (home === undefined) continue;
      const old = indentationOf(lines[closer] ?? '');
      for (let number = closer; number <= run.last; number++) {
        const line = lines[number] ?? '';
        lines[number] = line.startsWith(old) ? home + line.slice(old.length) : line;
      }
    }
  }

  const surplus: vscode.Range[] = [];
  for (const [number, line] of lines.entries()) {
    const old = document.lineAt(number).text;
    if (line !== old) {
      surplus.push(new vscode.Range(number, indentationOf(line).length, number, indentationOf(old).length));
    }
  }
  if (surplus.length > 0) {
    // One undo takes back the keystroke together with the move.
    void editor.edit(builder => surplus.forEach(range => builder.delete(range)), { undoStopBefore: false, undoStopAfter: false });
  }
}
