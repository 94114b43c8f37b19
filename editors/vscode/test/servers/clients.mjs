// A small LSP client for the native server and for the WebAssembly one.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { Worker } from 'node:worker_threads';

import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-jsonrpc/node';

import { root, serverPath } from '../../../test/browser.mjs';

const dist = path.join(root, 'editors/vscode/dist');
const ignored = () => ({ dispose: () => undefined });

async function connect(reader, writer, stop) {
  const connection = createMessageConnection(reader, writer);
  const diagnostics = new Map();
  connection.onNotification('textDocument/publishDiagnostics', published => void diagnostics.set(published.uri, published.diagnostics));
  connection.listen();
  const textDocument = { hover: { contentFormat: ['markdown'] }, codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } } };
  const capabilities = { textDocument, experimental: { whileShowsResults: true, whileDebugs: true } };
  const offer = await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities });
  await connection.sendNotification('initialized', {});
  return {
    offer,
    diagnostics,
    stop,
    notify: (method, parameters) => connection.sendNotification(method, parameters),
    ask: (method, parameters) => connection.sendRequest(method, parameters).catch(({ code, message }) => ({ code, message })),
  };
}

export function nativeServer(command = serverPath) {
  const server = spawn(command, ['--stdio']);
  return connect(new StreamMessageReader(server.stdout), new StreamMessageWriter(server.stdin), () => server.kill());
}

export function wasmServer() {
  const worker = new Worker(path.join(dist, 'node-worker.js'));
  worker.postMessage({ type: 'start', front: 'server', wasm: fs.readFileSync(path.join(dist, 'server.wasm')) });
  const listen = deliver =>
    worker.on('message', ({ type, json, path: file, cause }) => {
      if (type === 'message') deliver(JSON.parse(json));
      if (type === 'crash') throw new Error(cause);
      if (type !== 'fetch') return;
      const found = fs.existsSync(file) ? { kind: 'file', bytes: fs.readFileSync(file) } : { kind: 'missing' };
      worker.postMessage({ type: 'found', path: file, found });
    });
  const write = async message => worker.postMessage({ type: 'message', json: JSON.stringify(message) });
  const events = { onError: ignored, onClose: ignored };
  return connect({ ...events, listen }, { ...events, write }, () => worker.terminate());
}
