// Has the server move a closer such as `od` to the left once its line is finished.
//
// The language has no `indentationRules`, because with them VS Code moves statements, and so changes the body that holds them.
import * as vscode from 'vscode';
import type { TextEdit } from 'vscode-languageclient';

import type { Server } from './server';
import { typedAfter, type TypedLines } from './typed-lines';

export class Outdenter {
  private document: vscode.TextDocument | undefined;
  /** The lines whose closers have yet to be moved. */
  private typed: TypedLines[] = [];

  constructor(private readonly server: Server) {}

  follow({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
    if (document.languageId !== 'while' || contentChanges.length === 0) return;
    const earlier = this.document === document ? this.typed : [];
    const changes = [...contentChanges]
      .sort((left, right) => left.rangeOffset - right.rangeOffset)
      .map(({ range, text }) => ({ line: range.start.line, column: range.start.character, isSingleLine: range.isSingleLine, text }));
    const isTyping = reason === undefined && vscode.window.activeTextEditor?.document === document;
    this.document = document;
    this.typed = isTyping ? typedAfter(earlier, changes, number => document.lineAt(number).text) : [];
  }

  /**
   * To be called when the server has been sent the latest change. If the user types on meanwhile, the answer is dropped here
   * or refused by VS Code. The lines are still noted then, and that keystroke asks again.
   */
  async outdent(document: vscode.TextDocument): Promise<void> {
    const [editor, typed] = [vscode.window.activeTextEditor, this.typed];
    const isOn = ['brackets', 'advanced', 'full'].includes(vscode.workspace.getConfiguration('editor', document).get('autoIndent', 'full'));
    if (editor?.document !== document || this.document !== document || typed.length === 0 || !isOn) return;

    const edits = await this.server.request<TextEdit[] | null>('while/outdent', { uri: document.uri.toString(), typed });
    if (edits === null || this.typed !== typed) return;
    if (edits.length === 0) {
      this.typed = [];
      return;
    }
    const replaceAll = (builder: vscode.TextEditorEdit): void => {
      for (const { range: { start, end }, newText } of edits) {
        builder.replace(new vscode.Range(start.line, start.character, end.line, end.character), newText);
      }
    };
    // One undo takes back the keystroke together with the move.
    await editor.edit(replaceAll, { undoStopBefore: false, undoStopAfter: false });
  }
}
