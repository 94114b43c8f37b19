// Connects VS Code's debugger to the WebAssembly debug adapter, and translates the paths between them.
import * as vscode from 'vscode';

import { debugPathOf, uriOfDebugPath } from '../debugging';
import { Engine } from '../wasm/engine';
import { pathOf, uriAt } from './files';
import type { Module } from './module';

export class Adapter implements vscode.DebugAdapter {
  private readonly messages = new vscode.EventEmitter<vscode.DebugProtocolMessage>();
  readonly onDidSendMessage = this.messages.event;
  private readonly engine: Engine;

  /** A relative path in `launch.json` starts from `folder`. */
  constructor(
    module: Module,
    private readonly folder: vscode.Uri | undefined,
  ) {
    this.engine = new Engine({
      ...module,
      front: 'debugAdapter',
      onMessage: json => this.messages.fire(JSON.parse(json, fromAdapter) as vscode.DebugProtocolMessage),
      onFailure: cause => {
        this.messages.fire({ type: 'event', event: 'output', body: { category: 'stderr', output: `The debugger has stopped: ${cause}\n` } });
        this.messages.fire({ type: 'event', event: 'terminated' });
      },
    });
  }

  handleMessage(message: vscode.DebugProtocolMessage): void {
    const { arguments: given, ...rest } = message as { arguments?: { program?: unknown; source?: { path?: unknown }; unsaved?: object } };
    const texts = Object.entries(given?.unsaved ?? {}).map(([path, text]: [string, unknown]) => [this.toAdapter(path), text]);
    const translated = given && {
      ...given,
      program: this.toAdapter(given.program),
      source: given.source && { ...given.source, path: this.toAdapter(given.source.path) },
      unsaved: Object.fromEntries(texts) as unknown,
    };
    this.engine.send(JSON.stringify({ ...rest, arguments: translated }));
  }

  dispose(): void {
    this.engine.stop();
    this.messages.dispose();
  }

  private toAdapter(path: unknown): unknown {
    if (typeof path !== 'string' || path === '') return path;
    const uri = uriOfDebugPath(path, this.folder);
    return uri === undefined ? path : pathOf(uri);
  }
}

function fromAdapter(key: string, value: unknown): unknown {
  const uri = key === 'path' && typeof value === 'string' ? uriAt(value) : undefined;
  return uri === undefined ? value : debugPathOf(uri);
}
