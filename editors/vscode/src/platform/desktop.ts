// What `#platform` is where the extension runs in Node.
import * as vscode from 'vscode';

import type { StartThread } from '../wasm/messages';
import { nodeThread } from '../wasm/node-thread';

export { LanguageClient } from 'vscode-languageclient/node';

export { locate } from './locate';

export function workerThread(folder: vscode.Uri): Promise<StartThread> {
  return Promise.resolve(nodeThread(vscode.Uri.joinPath(folder, 'node-worker.js').fsPath));
}
