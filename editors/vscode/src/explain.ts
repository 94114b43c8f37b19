// Asks which fact to explain, and shows the answer with its path in the panel.
import * as vscode from 'vscode';

import { showInformation } from './notifications';
import type { Panel } from './panel/host';
import type { Choices } from './panel/messages';
import type { Server } from './server';

export async function explain(server: Server, panel: Panel, uri: string, options: object): Promise<void> {
  const { text, analysis, label, choices } = await server.execute<Choices>('while.explain', uri, options);
  if (choices.length === 0) {
    showInformation(text);
    return;
  }
  const items = choices.map(choice => ({
    ...choice,
    label: choice.fact,
    description: `${choice.holds ? 'is' : 'is not'} in ${choice.side.toUpperCase()}`,
  }));
  const choice = await vscode.window.showQuickPick(items, { placeHolder: `Which fact at block ${label}?`, matchOnDescription: true });
  if (choice !== undefined) {
    panel.show(uri);
    panel.send({ type: 'explain', question: { analysis, label, side: choice.side, fact: choice.fact } });
  }
}
