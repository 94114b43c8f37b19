// The choice of the hinted analysis.
import * as vscode from 'vscode';

import type { Server } from './server';

export interface Analysis {
  name: string;
  short: string;
  title: string;
}

export function analyses(server: Server): Promise<Analysis[]> {
  return server.request<Analysis[]>('while/analyses', {});
}

export async function chooseAnalysis(server: Server): Promise<void> {
  const settings = vscode.workspace.getConfiguration('while');
  const current = settings.get<string>('hints.analysis');
  const choices = [...(await analyses(server)), { name: 'none', title: 'No sets' }];
  const items = choices.map(({ name, title }) => ({ name, label: title, description: name === current ? 'shown now' : '' }));
  const choice = await vscode.window.showQuickPick(items, { placeHolder: 'The analysis to show beside each block' });
  if (choice !== undefined) {
    const inWorkspace = settings.inspect('hints.analysis')?.workspaceValue !== undefined;
    await settings.update('hints.analysis', choice.name, !inWorkspace);
  }
}
