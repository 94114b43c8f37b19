// Finds the server's binary.
import { accessSync, chmodSync, constants, existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import * as path from 'node:path';

import * as vscode from 'vscode';

const BINARY = process.platform === 'win32' ? 'while-lsp.exe' : 'while-lsp';

function isRunnable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** An empty or relative entry of PATH would stand for the current folder, which may be the workspace. */
function onPath(name: string): string | undefined {
  const folders = (process.env['PATH'] ?? '').split(path.delimiter).filter(folder => path.isAbsolute(folder));
  const file = process.platform === 'win32' && path.extname(name) === '' ? `${name}.exe` : name;
  return folders.map(folder => path.join(folder, file)).find(isRunnable);
}

/** As in a shell, a bare name means PATH, and only a path such as `./while-lsp` can mean the workspace. */
function chosenServer(chosen: string): string | undefined {
  if (path.basename(chosen) === chosen) {
    return onPath(chosen);
  }
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir();
  const file = path.resolve(folder, chosen.replace(/^~(?=[/\\])/, homedir()));
  return isRunnable(file) ? file : undefined;
}

/** The server's path. Throws an error that says what to do if there is none. */
export function locate(context: vscode.ExtensionContext): string {
  const chosen = vscode.workspace.getConfiguration('while').get<string>('server.path', '').trim();
  if (chosen !== '') {
    const found = chosenServer(chosen);
    if (found === undefined) {
      throw new Error(`There is no while-lsp server at "${chosen}". Correct the setting while.server.path, or clear it to use the server that comes with the extension.`);
    }
    return found;
  }
  const bundled = context.asAbsolutePath(path.join('dist', BINARY));
  if (existsSync(bundled) && !isRunnable(bundled)) {
    chmodSync(bundled, 0o755); // Some ways to unpack an extension drop the permission.
  }
  const found = isRunnable(bundled) ? bundled : onPath(BINARY);
  if (found === undefined) {
    throw new Error('The while-lsp server was not found. Install it with "cargo install --path ." in its source folder, or set while.server.path.');
  }
  return found;
}
