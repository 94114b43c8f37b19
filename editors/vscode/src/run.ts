// Shows a run in an output pane.
import * as vscode from 'vscode';

import { type Given, NUMBERS, questionFor, runWithInput } from './running';
import type { Server } from './server';

let pane: vscode.OutputChannel | undefined;

export function askForNumbers(variable: string | undefined): Thenable<string | undefined> {
  return vscode.window.showInputBox({
    title: questionFor(variable),
    prompt: 'One or more whole numbers',
    ignoreFocusOut: true,
    validateInput: text => (NUMBERS.test(text) ? undefined : 'Enter whole numbers, such as 5 or -2 7'),
  });
}

function show(text: string): void {
  pane ??= vscode.window.createOutputChannel('WHILE');
  pane.replace(text);
  pane.show(true);
}

export function run(server: Server, uri: string, given: Given = {}): Promise<void> {
  return runWithInput(options => server.execute('while.run', uri, options), { show, ask: askForNumbers }, given);
}
