// The choice of the hinted analysis.
import * as vscode from 'vscode';

import type { Analysis } from './panel/messages';
import type { Server } from './server';

const OTHER_CHOICES = [
  { name: 'wp', title: 'Weakest preconditions' },
  { name: 'ssa', title: 'Static single assignment' },
  { name: 'auto', title: "The program's own, if it has one" },
  { name: 'none', title: 'No sets' },
];

export function analyses(server: Server, uri: string | undefined): Promise<Analysis[]> {
  return server.request<Analysis[]>('while/analyses', { uri });
}

/** The strongest place that sets the analysis. A change to a weaker one would have no effect. */
function decidingTarget(settings: vscode.WorkspaceConfiguration): vscode.ConfigurationTarget {
  const values = settings.inspect('hints.analysis');
  if (values?.workspaceFolderValue !== undefined) {
    return vscode.ConfigurationTarget.WorkspaceFolder;
  }
  return values?.workspaceValue === undefined ? vscode.ConfigurationTarget.Global : vscode.ConfigurationTarget.Workspace;
}

export async function chooseAnalysis(server: Server): Promise<void> {
  const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
  const uri = editors.find(editor => editor?.document.languageId === 'while')?.document.uri;
  const settings = vscode.workspace.getConfiguration('while', uri);
  const current = settings.get<string>('hints.analysis');
  const choices = [...(await analyses(server, uri?.toString())), ...OTHER_CHOICES];
  const items = choices.map(({ name, title }) => ({ name, label: title, description: name === current ? 'shown now' : '' }));
  const choice = await vscode.window.showQuickPick(items, { placeHolder: 'The analysis to show beside each block' });
  if (choice !== undefined) {
    await settings.update('hints.analysis', choice.name, decidingTarget(settings));
  }
}
