// Connects the language client to the WebAssembly server.
import type * as vscode from 'vscode';
import { AbstractMessageReader, AbstractMessageWriter, type DataCallback, type Message, type MessageTransports } from 'vscode-languageclient';

import { Engine } from '../wasm/engine';
import type { Module } from './module';

class Reader extends AbstractMessageReader {
  deliver: DataCallback | undefined;

  listen(callback: DataCallback): vscode.Disposable {
    this.deliver = callback;
    return { dispose: () => (this.deliver = undefined) };
  }

  close(): void {
    this.fireClose();
  }
}

class Writer extends AbstractMessageWriter {
  constructor(private readonly engine: Engine) {
    super();
  }

  write(message: Message): Promise<void> {
    return Promise.resolve(this.engine.send(JSON.stringify(message)));
  }

  end(): void {
    this.engine.stop();
  }

  override dispose(): void {
    this.end();
    super.dispose();
  }
}

/** A failure closes the connection. The client then starts a new server, and opens each document there again. */
export function startServer(module: Module, log: vscode.LogOutputChannel): MessageTransports {
  const reader = new Reader();
  const engine = new Engine({
    ...module,
    front: 'server',
    onMessage: json => reader.deliver?.(JSON.parse(json) as Message),
    onFailure: cause => {
      log.error(`The server has stopped: ${cause}`);
      reader.close();
    },
  });
  return { reader, writer: new Writer(engine) };
}
