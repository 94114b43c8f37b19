// What `#platform` is where the extension runs in a browser.
import * as vscode from 'vscode';

import { browserThread } from '../wasm/browser-thread';
import type { StartThread } from '../wasm/messages';

export { LanguageClient } from 'vscode-languageclient/browser';

/** A browser cannot start a native server. */
export function locate(): undefined {
  return undefined;
}

export function workerThread(folder: vscode.Uri): StartThread {
  return browserThread(vscode.Uri.joinPath(folder, 'browser-worker.js').toString(true));
}
