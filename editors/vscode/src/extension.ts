import * as vscode from 'vscode';
import type { Middleware } from 'vscode-languageclient';

import { locate } from '#platform';

import { chooseAnalysis } from './analyses';
import { Adapter } from './bundled/adapter';
import { loadModule } from './bundled/module';
import { debug, registerDebugger, type Witness } from './debugging';
import { newAnalysis } from './definitions';
import { newFromExample } from './examples';
import { explain } from './explain';
import { FormattingNotice } from './formatting';
import { withSpacedColumns } from './hover';
import { Outdenter } from './indentation';
import { showError } from './notifications';
import { Panel } from './panel/host';
import { reportsProblems } from './problems';
import { run } from './run';
import { Server } from './server';
import { Slices } from './slices';

let running: Server | undefined;

async function reportingErrors(work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    void showError(error);
  }
}

async function debugAdapter(context: vscode.ExtensionContext, session: vscode.DebugSession): Promise<vscode.DebugAdapterDescriptor> {
  const [command, folder] = [locate(context), (session.workspaceFolder ?? vscode.workspace.workspaceFolders?.[0])?.uri];
  if (command === undefined) {
    return new vscode.DebugAdapterInlineImplementation(new Adapter(await loadModule(context), folder));
  }
  return new vscode.DebugAdapterExecutable(command, ['debug'], folder?.scheme === 'file' ? { cwd: folder.fsPath } : {});
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  // The server's commands, as lenses and code actions name them, with the way to show each result.
  const shown: Record<string, (uri: string, options: object) => Promise<void>> = {
    'while.run': (uri, options) => run(server, uri, options),
    'while.explain': (uri, options) => explain(server, panel, uri, options),
    'while.slice': (uri, options) => slices.show(uri, options),
    'while.show': async (uri, options) => panel.show(uri, (options as { view?: string }).view),
  };
  const middleware: Middleware = {
    handleDiagnostics: (uri, diagnostics, next) => next(uri, reportsProblems(uri) ? diagnostics : []),
    didChange: async (change, next) => {
      const { version } = change.document;
      await next(change);
      // If the server fails, closers stay where they are.
      if (change.document.version === version) outdenter.outdent(change.document).catch(() => undefined);
    },
    provideHover: async (document, position, token, next) => withSpacedColumns(await next(document, position, token)),
    executeCommand: (command, args: unknown[], next): unknown => {
      const show = shown[command];
      return show === undefined ? next(command, args) : reportingErrors(() => show(args[0] as string, args[1] as object));
    },
  };
  const formattingNotice = new FormattingNotice();
  const server = new Server(context, middleware, formattingNotice);
  const outdenter = new Outdenter(server);
  const panel = new Panel(context, server);
  const slices = new Slices(server);
  running = server;

  const command = (name: string, work: () => Promise<unknown>): vscode.Disposable =>
    vscode.commands.registerCommand(name, () => reportingErrors(work));
  const activeUri = (): string => vscode.window.activeTextEditor?.document.uri.toString() ?? '';
  const cursor = (): vscode.Position | undefined => vscode.window.activeTextEditor?.selection.active;
  context.subscriptions.push(
    panel,
    slices,
    formattingNotice,
    registerDebugger(
      session => debugAdapter(context, session),
      (uri, label) => panel.markRunning(uri, label),
    ),
    vscode.commands.registerCommand('while.debug', (uri: string, witness: Witness) => reportingErrors(() => debug(uri, witness))),
    command('while.newFromExample', () => newFromExample(context)),
    command('while.openPanel', async () => panel.show(activeUri())),
    command('while.showConditions', async () => panel.show(activeUri(), 'conditions')),
    command('while.showDerivation', async () => panel.show(activeUri(), 'derivation')),
    command('while.showPaths', async () => panel.show(activeUri(), 'paths')),
    command('while.showDependence', async () => panel.show(activeUri(), 'dominance')),
    command('while.explainHere', () => explain(server, panel, activeUri(), { position: cursor() })),
    command('while.sliceBackward', () => slices.show(activeUri(), { position: cursor() })),
    command('while.sliceForward', () => slices.show(activeUri(), { position: cursor(), forward: true })),
    command('while.endSlice', async () => slices.end()),
    command('while.restart', () => server.restart()),
    command('while.chooseAnalysis', () => chooseAnalysis(server)),
    command('while.newAnalysis', () => newAnalysis(server)),
    command('while.runFile', () => run(server, activeUri())),
    vscode.workspace.onDidChangeTextDocument(change => outdenter.follow(change)),
    vscode.workspace.onDidChangeConfiguration(change => change.affectsConfiguration('while.server') && server.restart()),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
