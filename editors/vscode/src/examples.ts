// "New File from Example".
import * as vscode from 'vscode';

import type { Example } from '../../examples.mjs';

/** The build puts the examples here. */
declare const EXAMPLES: Example[];

export async function newFromExample(context: vscode.ExtensionContext): Promise<void> {
  const items = EXAMPLES.map(example => ({ label: example.name, detail: example.about, example }));
  const example = (await vscode.window.showQuickPick(items, { placeHolder: 'The example to open', matchOnDetail: true }))?.example;
  if (example === undefined) return;
  if (example.definition === undefined) {
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: 'while', content: example.program }));
    return;
  }
  // A program finds its definition by a path, so the two need a folder. Each copy has its own, which keeps earlier edits.
  const folder = vscode.Uri.joinPath(context.globalStorageUri, `${example.name}-${Date.now()}`);
  const files = [
    { name: `${example.name}.while`, text: example.program, viewColumn: vscode.ViewColumn.One },
    { name: example.definition.file, text: example.definition.text, viewColumn: vscode.ViewColumn.Two },
  ];
  for (const { name, text, viewColumn } of files) {
    const file = vscode.Uri.joinPath(folder, name);
    await vscode.workspace.fs.writeFile(file, new TextEncoder().encode(text));
    await vscode.window.showTextDocument(file, { viewColumn, preview: false });
  }
}
