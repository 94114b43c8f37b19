// Finds the server, starts it and restarts it.
import { accessSync, chmodSync, constants, existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import * as path from 'node:path';

import * as vscode from 'vscode';
import { type ClientCapabilities, LanguageClient, type Middleware, type StaticFeature } from 'vscode-languageclient/node';

const BINARY = process.platform === 'win32' ? 'while-lsp.exe' : 'while-lsp';

function isRunnable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function onPath(name: string): string | undefined {
  const folders = (process.env['PATH'] ?? '').split(path.delimiter).filter(folder => folder !== '');
  return folders.map(folder => path.join(folder, name)).find(isRunnable);
}

/** The server's path. Throws an error that says what to do if there is none. */
function locate(context: vscode.ExtensionContext): string {
  const chosen = vscode.workspace.getConfiguration('while').get<string>('server.path', '').trim();
  if (chosen !== '') {
    const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir();
    const file = path.resolve(folder, chosen.replace(/^~(?=[/\\])/, homedir()));
    const found = isRunnable(file) ? file : onPath(chosen);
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

/** Tells the server that this extension shows the results of commands itself. */
const showsResults: StaticFeature = {
  fillClientCapabilities(capabilities: ClientCapabilities): void {
    capabilities.experimental = { ...(capabilities.experimental as object | undefined), whileShowsResults: true };
  },
  initialize: (): void => undefined,
  getState: () => ({ kind: 'static' }),
  clear: (): void => undefined,
};

export class Server {
  private client: LanguageClient | undefined;
  private starting: Promise<void> = Promise.resolve();
  private readonly log = vscode.window.createOutputChannel('WHILE Server', { log: true });

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly middleware: Middleware,
  ) {}

  /** Starts the server, after stopping the one that runs. */
  restart(): Promise<void> {
    this.starting = this.starting.then(() => this.start()).catch((error: unknown) => void this.explain(error));
    return this.starting;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch(() => undefined);
  }

  async request<T>(method: string, parameters: object): Promise<T> {
    await this.starting;
    if (this.client === undefined) {
      throw new Error('The while-lsp server is not running.');
    }
    return this.client.sendRequest<T>(method, parameters);
  }

  execute<T>(command: string, uri: string, options: object): Promise<T> {
    return this.request<T>('workspace/executeCommand', { command, arguments: [uri, options] });
  }

  private async start(): Promise<void> {
    await this.stop();
    const client = new LanguageClient('while', 'WHILE', { command: locate(this.context), args: ['--stdio'] }, {
      documentSelector: [{ language: 'while' }],
      initializationOptions: () => JSON.parse(JSON.stringify(vscode.workspace.getConfiguration('while'))) as unknown,
      outputChannel: this.log,
      middleware: this.middleware,
    });
    client.registerFeature(showsResults);
    await client.start();
    this.client = client;
  }

  private async explain(error: unknown): Promise<void> {
    if (await vscode.window.showErrorMessage(messageOf(error), 'Open Settings')) {
      await vscode.commands.executeCommand('workbench.action.openSettings', 'while.server.path');
    }
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
