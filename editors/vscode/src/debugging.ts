// F5: starts the debug adapter on the program as the editor has it, saved or not.
import * as vscode from 'vscode';

import type { Replay } from './panel/messages';
import { askForNumbers } from './run';

/** The options of the action "Debug this run". */
export interface Witness {
  input?: string;
  variables?: Record<string, string>;
  choices?: string;
  stopOnWarning?: boolean;
  stopOnEntry?: boolean;
}

/** The arguments come in pairs: `--var x=5`, or `--choices 1,0`. */
export function witnessOf({ args, input }: Replay): Witness {
  const valuesOf = (flag: string): string[] => args.filter((_, index) => args[index - 1] === flag);
  const variables = Object.fromEntries(valuesOf('--var').map(it => it.split('=') as [string, string]));
  return { input, variables, choices: valuesOf('--choices').join() };
}

/** As VS Code names a document to a debug adapter. */
export function debugPathOf(uri: vscode.Uri): string {
  return uri.scheme === 'file' ? uri.fsPath : uri.toString();
}

/** What a path in `launch.json` or in a request means. A relative one starts from `folder`, and means nothing without. */
export function uriOfDebugPath(path: string, folder: vscode.Uri | undefined): vscode.Uri | undefined {
  if (/^[a-z][a-z\d+.-]+:/i.test(path)) return vscode.Uri.parse(path);
  if (!/^([a-z]:)?[/\\]/i.test(path)) return folder && vscode.Uri.joinPath(folder, path);
  if (folder === undefined || folder.scheme === 'file') return vscode.Uri.file(path);
  // In a browser, `${file}` is a bare path, though it means a file of the workspace.
  return folder.with({ path: path.replaceAll('\\', '/') });
}

function programOf({ program }: vscode.DebugConfiguration, folder: vscode.WorkspaceFolder | undefined): vscode.Uri | undefined {
  return typeof program === 'string' ? uriOfDebugPath(program, folder?.uri) : undefined;
}

function hasBreakpoints(uri: vscode.Uri): boolean {
  return vscode.debug.breakpoints.some(it => it.enabled && it instanceof vscode.SourceBreakpoint && it.location.uri.toString() === uri.toString());
}

function configurationFor(uri: vscode.Uri): vscode.DebugConfiguration {
  return { type: 'while', request: 'launch', name: 'Debug the program', program: debugPathOf(uri) };
}

const configurations: vscode.DebugConfigurationProvider = {
  /** Without a launch.json, F5 gives an empty configuration. With no breakpoint either, the run would be over at once. */
  resolveDebugConfiguration(_, given) {
    const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
    const uri = editors.find(editor => editor?.document.languageId === 'while')?.document.uri;
    if (given['program'] !== undefined || uri === undefined) return given;
    return { ...configurationFor(uri), stopOnEntry: !hasBreakpoints(uri), ...given };
  },

  resolveDebugConfigurationWithSubstitutedVariables: (_, given) => ({ asksForInput: true, ...given }),
};

interface ClientMessage {
  command?: string;
  arguments?: object;
}

/** Restart launches the same configuration again. So the texts and the settings go into each request, and not into that. */
function addEditorState(message: ClientMessage, program: vscode.Uri | undefined): void {
  if (message.command !== 'launch') return;
  const ours = vscode.workspace.textDocuments.filter(document => document.languageId.startsWith('while'));
  message.arguments = {
    settings: JSON.parse(JSON.stringify(vscode.workspace.getConfiguration('while', program))) as unknown,
    ...message.arguments,
    unsaved: Object.fromEntries(ours.map(document => [debugPathOf(document.uri), document.getText()])),
  };
}

export async function debug(uri: string, witness: Witness): Promise<void> {
  const parsed = vscode.Uri.parse(uri);
  await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(parsed), { ...configurationFor(parsed), ...witness, asksForInput: false });
}

async function answer({ session, event, body }: vscode.DebugSessionCustomEvent): Promise<void> {
  if (session.type === 'while' && event === 'while/needsInput') {
    const input = await askForNumbers((body as { variable?: string }).variable);
    // The user may have stopped the session meanwhile.
    await session.customRequest('while/input', { input }).then(undefined, () => undefined);
  }
}

/** VS Code itself opens the variables only at a breakpoint, so a run that stops at its entry would show none. */
function showVariables({ configuration }: vscode.DebugSession): void {
  const isWanted = vscode.workspace.getConfiguration('debug').get('openDebug') !== 'neverOpen';
  if (isWanted && configuration['noDebug'] !== true) void vscode.commands.executeCommand('workbench.view.debug');
}

interface AdapterMessage {
  event?: string;
  body?: { whileBlock?: string };
}

/** `onBlock` is told of the block at which a run stops, and of none when it ends. */
export function registerDebugger(
  adapter: (session: vscode.DebugSession) => vscode.ProviderResult<vscode.DebugAdapterDescriptor>,
  onBlock: (uri: string, label: string | undefined) => void,
): vscode.Disposable {
  const tracker = (session: vscode.DebugSession): vscode.DebugAdapterTracker => {
    const program = programOf(session.configuration, session.workspaceFolder);
    const uri = program?.toString() ?? '';
    return {
      onWillStartSession: () => showVariables(session),
      onWillReceiveMessage: (message: ClientMessage) => addEditorState(message, program),
      onDidSendMessage: ({ event, body }: AdapterMessage) => event === 'stopped' && onBlock(uri, body?.whileBlock),
      onWillStopSession: () => onBlock(uri, undefined),
    };
  };
  return vscode.Disposable.from(
    vscode.debug.registerDebugConfigurationProvider('while', configurations),
    vscode.debug.registerDebugAdapterDescriptorFactory('while', { createDebugAdapterDescriptor: adapter }),
    vscode.debug.registerDebugAdapterTrackerFactory('while', { createDebugAdapterTracker: tracker }),
    vscode.debug.onDidReceiveDebugSessionCustomEvent(answer),
  );
}
