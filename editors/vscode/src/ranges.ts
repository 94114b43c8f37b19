// From the server's ranges to those of VS Code.
import * as vscode from 'vscode';

import type { Range } from './panel/messages';

export function rangeOf(range: Range): vscode.Range {
  return new vscode.Range(range.start.line, range.start.character, range.end.line, range.end.character);
}
