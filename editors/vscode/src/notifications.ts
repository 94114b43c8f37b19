// VS Code turns `[text](command:…)` in a notification into a link that runs the command.
// Messages quote settings, names and programs, so every one of them goes through `withoutLinks`.
import * as vscode from 'vscode';

const ZERO_WIDTH_SPACE = '\u200b';

/** Notifications have no escape character, so this parts the two halves of a link invisibly. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', `]${ZERO_WIDTH_SPACE}(`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Gives the button that the user chose. */
export function showError(error: unknown, ...buttons: string[]): Thenable<string | undefined> {
  return vscode.window.showErrorMessage(withoutLinks(messageOf(error)), ...buttons);
}

export function showInformation(text: string): void {
  void vscode.window.showInformationMessage(withoutLinks(text));
}
