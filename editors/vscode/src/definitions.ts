// Starts a `.analysis` file from a template, beside the program that is to use it.
import * as vscode from 'vscode';

import { messageOf } from './notifications';
import type { Template } from './panel/messages';
import type { Server } from './server';

function exists(file: vscode.Uri): Thenable<boolean> {
  return vscode.workspace.fs.stat(file).then(() => true, () => false);
}

export async function newAnalysis(server: Server): Promise<void> {
  const active = vscode.window.activeTextEditor?.document;
  const program = active?.languageId === 'while' ? active : undefined;
  if (program?.isUntitled === true) {
    throw new Error('Save the program first, so that the definition can lie beside it.');
  }
  const templates = await server.request<Template[]>('while/templates', {});
  const items = templates.map(({ name, title }) => ({ label: title, description: name }));
  const choice = await vscode.window.showQuickPick(items, { placeHolder: 'The analysis to start from' });
  if (choice === undefined) return;

  const folder = program === undefined ? vscode.workspace.workspaceFolders?.[0]?.uri : vscode.Uri.joinPath(program.uri, '..');
  const fileFor = (name: string): vscode.Uri | undefined => folder && vscode.Uri.joinPath(folder, `${name}.analysis`);
  const name = await vscode.window.showInputBox({
    title: 'The name of your analysis',
    value: 'mine',
    validateInput: async typed => {
      const file = fileFor(typed);
      const refusal = await server.request('while/templates', { name: typed }).then(() => undefined, messageOf);
      if (refusal !== undefined) return refusal;
      return file !== undefined && (await exists(file)) ? `There is already a file ${typed}.analysis.` : undefined;
    },
  });
  if (name === undefined) return;

  const named = await server.request<Template[]>('while/templates', { name });
  const content = named.find(template => template.name === choice.description)?.text ?? '';
  const file = fileFor(name);
  if (file === undefined) {
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: 'while-analysis', content }));
    return;
  }
  await vscode.workspace.fs.writeFile(file, new TextEncoder().encode(content));
  if (program !== undefined) {
    const edit = new vscode.WorkspaceEdit();
    edit.insert(program.uri, new vscode.Position(0, 0), `// while: use = ${name}.analysis\n`);
    await vscode.workspace.applyEdit(edit);
  }
  await vscode.window.showTextDocument(file, { viewColumn: program === undefined ? vscode.ViewColumn.Active : vscode.ViewColumn.Beside });
}
