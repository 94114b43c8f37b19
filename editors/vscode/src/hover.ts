// VS Code leaves no room between the columns of a table in a hover.
import * as vscode from 'vscode';

export function withSpacedColumns(hover: vscode.Hover | null | undefined): vscode.Hover | null | undefined {
  for (const part of hover?.contents ?? []) {
    if (part instanceof vscode.MarkdownString) {
      part.value = part.value.replace(/^\| .*$/gm, row => row.replaceAll(' | ', '&emsp; | '));
    }
  }
  return hover;
}
