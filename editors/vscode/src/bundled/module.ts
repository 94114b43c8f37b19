// The WebAssembly module that comes with the extension.
import * as vscode from 'vscode';

import { workerThread } from '#platform';

import type { EngineOptions } from '../wasm/engine';
import { find } from './files';

export type Module = Pick<EngineOptions, 'wasm' | 'startThread' | 'find'>;

export async function loadModule(context: vscode.ExtensionContext): Promise<Module> {
  const folder = vscode.Uri.joinPath(context.extensionUri, 'dist');
  const wasm = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, 'server.wasm'));
  return { wasm, startThread: await workerThread(folder), find };
}
