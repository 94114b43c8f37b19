// Starts the server and restarts it.
import * as vscode from 'vscode';
import type { ClientCapabilities, Middleware, StaticFeature } from 'vscode-languageclient';

import { locate } from '#platform';

import { loadModule } from './bundled/module';
import { startServer } from './bundled/transports';
import { Client } from './client';
import type { FormattingNotice } from './formatting';
import { showError } from './notifications';

/** Tells the server that this extension shows the results of commands itself, can start the debugger, and can fade text. */
const showsResults: StaticFeature = {
  fillClientCapabilities(capabilities: ClientCapabilities): void {
    capabilities.experimental = { ...(capabilities.experimental as object | undefined), whileShowsResults: true, whileDebugs: true, whileFades: true };
  },
  initialize: (): void => undefined,
  getState: () => ({ kind: 'static' }),
  clear: (): void => undefined,
};

export class Server {
  private client: Client | undefined;
  private starting: Promise<void> = Promise.resolve();
  private readonly log = vscode.window.createOutputChannel('WHILE Server', { log: true });
  private readonly changes = new vscode.EventEmitter<void>();
  /** A setting or a definition has changed, so every view may be out of date. */
  readonly onDidChange = this.changes.event;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly middleware: Middleware,
    private readonly formattingNotice: FormattingNotice,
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
    const options = {
      documentSelector: [{ language: 'while' }, { language: 'while-analysis' }],
      initializationOptions: () => JSON.parse(JSON.stringify(vscode.workspace.getConfiguration('while'))) as unknown,
      outputChannel: this.log,
      middleware: this.middleware,
    };
    const command = locate(this.context);
    this.log.info(`Starting ${command ?? 'the WebAssembly server'}`);
    const server = command === undefined ? async () => startServer(await loadModule(this.context), this.log) : { command, args: ['--stdio'] };
    const client = new Client(server, options, reason => this.formattingNotice.show(reason));
    client.registerFeature(showsResults);
    client.onNotification('while/changed', () => this.changes.fire());
    await client.start();
    this.client = client;
  }

  private async explain(error: unknown): Promise<void> {
    if (await showError(error, 'Open Settings')) {
      await vscode.commands.executeCommand('workbench.action.openSettings', 'while.server.path');
    }
  }
}
