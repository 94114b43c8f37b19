// Finds a native server.
import { spawnSync } from 'node:child_process';
import { accessSync, chmodSync, constants, existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import * as path from 'node:path';

import * as vscode from 'vscode';

const NAME = 'while-lsp';

function isRunnable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** On Windows, people leave `.exe` out as they do in a shell. */
function withExtension(file: string): string {
  return process.platform === 'win32' && !/\.exe$/i.test(file) ? `${file}.exe` : file;
}

/** An empty or relative entry of PATH would stand for the current folder, which may be the workspace. */
function onPath(name: string): string | undefined {
  const folders = (process.env['PATH'] ?? '').split(path.delimiter).filter(folder => path.isAbsolute(folder));
  return folders.map(folder => withExtension(path.join(folder, name))).find(isRunnable);
}

/** As in a shell, a bare name means PATH, and only a path such as `./while-lsp` can mean the workspace. */
function chosenServer(chosen: string): string | undefined {
  if (path.basename(chosen) === chosen) {
    return onPath(chosen);
  }
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir();
  const file = withExtension(path.resolve(folder, chosen.replace(/^~(?=[/\\])/, homedir())));
  return isRunnable(file) ? file : undefined;
}

/** The path of the native server, if there is one. Throws an error that says what to do if the chosen one is missing. */
export function locate(context: vscode.ExtensionContext): string | undefined {
  const chosen = vscode.workspace.getConfiguration('while').get<string>('server.path', '').trim();
  if (chosen !== '') {
    const found = chosenServer(chosen);
    if (found === undefined) {
      throw new Error(`There is no while-lsp server at "${chosen}". Correct the setting while.server.path, or clear it to use the server that comes with the extension.`);
    }
    return found;
  }
  const bundled = context.asAbsolutePath(path.join('dist', withExtension(NAME)));
  if (existsSync(bundled) && !isRunnable(bundled)) {
    chmodSync(bundled, 0o755); // Some ways to unpack an extension drop the permission.
  }
  const { version } = context.extension.packageJSON as { version: string };
  return [bundled, onPath(NAME)].find(file => file !== undefined && fits(file, version));
}

/** A server that cannot start on this machine, or one that is left from another release, would do worse than the WebAssembly one. */
function fits(file: string, version: string): boolean {
  const { stdout } = spawnSync(file, ['--version'], { encoding: 'utf8', timeout: 5000, windowsHide: true });
  return String(stdout).trim() === `${NAME} ${version}`;
}
