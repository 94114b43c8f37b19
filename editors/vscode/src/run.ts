// Runs a program, and asks for input whenever it needs more.
import * as vscode from 'vscode';

import type { Server } from './server';

interface Outcome {
  text: string;
  output: string[];
  needsInput: boolean;
  wantedVariable?: string;
}

/** An action that repeats a failing run gives these. */
interface Given {
  input?: string;
}

let pane: vscode.OutputChannel | undefined;

export function askForNumbers(variable: string | undefined): Thenable<string | undefined> {
  return vscode.window.showInputBox({
    title: variable === undefined ? 'The program asks for input' : `The value of ${variable}`,
    prompt: 'One or more whole numbers',
    ignoreFocusOut: true,
    validateInput: text => (/^[\s,]*([-+]?\d+([\s,]+|$))*$/.test(text) ? undefined : 'Enter whole numbers, such as 5 or -2 7'),
  });
}

/** A run is repeatable, so the server runs the program again with each new piece of input. */
export async function run(server: Server, uri: string, given: Given = {}): Promise<void> {
  pane ??= vscode.window.createOutputChannel('WHILE');
  let input = given.input === undefined ? '' : `${given.input}\n`;
  for (;;) {
    const outcome = await server.execute<Outcome>('while.run', uri, { readsInputs: true, ...given, input });
    pane.replace(outcome.needsInput ? outcome.output.join('\n') : outcome.text);
    pane.show(true);
    if (!outcome.needsInput) {
      return;
    }
    const more = await askForNumbers(outcome.wantedVariable);
    if (more === undefined) {
      pane.replace(outcome.text);
      return;
    }
    input += `${more}\n`;
  }
}
