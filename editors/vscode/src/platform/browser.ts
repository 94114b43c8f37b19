// What `#platform` is where the extension runs in a browser.
import * as vscode from 'vscode';

import { browserThread } from '../wasm/browser-thread';
import type { StartThread } from '../wasm/messages';

export { LanguageClient } from 'vscode-languageclient/browser';

/** A browser cannot start a native server. */
export function locate(): undefined {
  return undefined;
}

export async function workerThread(folder: vscode.Uri): Promise<StartThread> {
  const script = vscode.Uri.joinPath(folder, 'browser-worker.js');
  if (script.scheme !== 'vscode-remote') return browserThread(script.toString(true));
  // VS Code starts no worker from the address of an extension that is installed on a remote machine.
  const source = new TextDecoder().decode(await vscode.workspace.fs.readFile(script));
  return browserThread(URL.createObjectURL(new Blob([source], { type: 'text/javascript' })));
}
