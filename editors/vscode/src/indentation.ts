// VS Code moves a line to the left as soon as it reads `fi`. If that turns out to be `first`, the line has to go back,
// because indentation can decide where a body ends.
import * as vscode from 'vscode';

const CLOSER_AND_ONE_MORE = /^\s*(else|fi|endif|od|done|enddo|endwhile|end)[\p{L}\p{Nd}_']$/iu;

export function restoreIndentation({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
  const [change] = contentChanges;
  if (document.languageId !== 'while' || document !== vscode.window.activeTextEditor?.document || reason !== undefined) {
    return;
  }
  if (change?.text.length === 1 && change.rangeLength === 0) {
    const { line, character } = change.range.start;
    if (CLOSER_AND_ONE_MORE.test(document.lineAt(line).text.slice(0, character + 1))) {
      void vscode.commands.executeCommand('editor.action.reindentselectedlines');
    }
  }
}
