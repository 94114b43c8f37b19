// Says in the status bar why a file was not formatted.
// VS Code does not tell a formatter whether the user asked or only saved, and saving must not raise a notification.
import * as vscode from 'vscode';

/** The status bar cuts off a longer text in the middle of a letter. The tooltip has all of it. */
const MOST_CHARACTERS = 60;

export class FormattingNotice implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('formatting', vscode.StatusBarAlignment.Left);
  private readonly listeners = [
    vscode.window.onDidChangeActiveTextEditor(() => this.item.hide()),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (document.languageId === 'while' && contentChanges.length > 0) this.item.hide();
    }),
  ];

  show(reason: string): void {
    this.item.name = 'WHILE Formatting';
    const start = reason.length > MOST_CHARACTERS ? `${reason.slice(0, reason.lastIndexOf(' ', MOST_CHARACTERS))} …` : reason;
    // The status bar would draw `$(name)` as an icon.
    this.item.text = start.replaceAll('$(', '\\$(');
    this.item.tooltip = reason;
    this.item.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground');
    this.item.show();
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }
}
