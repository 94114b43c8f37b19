// Decides which documents report problems.
import * as vscode from 'vscode';

const ALWAYS_EDITABLE = ['file', 'untitled', 'vscode-notebook-cell'];

/** A read-only copy, such as the old side of a `git:` diff, would list each problem of its file again. */
export function reportsProblems({ scheme }: vscode.Uri): boolean {
  return ALWAYS_EDITABLE.includes(scheme) || vscode.workspace.fs.isWritableFileSystem(scheme) === true;
}
