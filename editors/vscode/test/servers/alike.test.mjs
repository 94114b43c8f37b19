// The WebAssembly server answers as the native one does. WHILE_PROGRAMS can name further folders, as PATH does.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { pathToFileURL } from 'node:url';

import { eventually, root } from '../../../test/browser.mjs';
import { nativeServer, wasmServer } from './clients.mjs';

const folders = ['examples', 'tests/worked', ...(process.env.WHILE_PROGRAMS?.split(path.delimiter) ?? [])].map(it => path.resolve(root, it));
const files = folders.flatMap(folder => fs.readdirSync(folder, { recursive: true }).map(name => path.join(folder, name)));
let native, wasm;

before(async () => ([native, wasm] = await Promise.all([nativeServer(), wasmServer()])));
after(() => [native, wasm].forEach(server => server.stop()));

async function same(method, parameters) {
  const [expected, actual] = await Promise.all([native, wasm].map(server => server.ask(method, parameters)));
  // The number of a set of tokens depends on what was cancelled before.
  for (const answer of [expected, actual]) delete answer?.resultId;
  assert.deepEqual(actual, expected, `${method} ${JSON.stringify(parameters)}\n${JSON.stringify(actual)}\n${JSON.stringify(expected)}`);
  return actual;
}

async function compareFeatures(uri, text) {
  const lines = text.split('\n');
  const whole = { textDocument: { uri }, range: { start: { line: 0, character: 0 }, end: { line: lines.length, character: 0 } } };
  for (const feature of ['inlayHint', 'semanticTokens/full', 'documentSymbol', 'foldingRange', 'codeLens', 'formatting']) {
    await same(`textDocument/${feature}`, { ...whole, options: { tabSize: 2, insertSpaces: true } });
  }
  for (const [line, code] of lines.entries()) {
    const position = { line, character: Math.max(0, code.search(/\S/)) };
    await same('textDocument/hover', { ...whole, position });
    await same('textDocument/codeAction', { ...whole, range: { start: position, end: position }, context: { diagnostics: [] } });
  }
}

async function compareViews(uri) {
  const execute = (command, options) => same('workspace/executeCommand', { command, arguments: [uri, options] });
  await execute('while.run', { input: '3 1 4 1 5', readsInputs: true });
  for (const { name } of await same('while/analyses', { uri })) {
    for (const view of ['table', 'trace', 'equations', 'cfg']) await execute('while.show', { view, analysis: name });
  }
  for (const view of ['super', 'calls', 'lattice', 'interference', 'points-to']) await execute('while.show', { view });
}

test('both offer the same', () => assert.deepEqual(wasm.offer, native.offer));

for (const file of files.filter(name => /\.(while|analysis)$/.test(name))) {
  test(`both answer alike on ${path.basename(file)}`, async () => {
    const [uri, text, isProgram] = [pathToFileURL(file).href, fs.readFileSync(file, 'utf8'), file.endsWith('.while')];
    const textDocument = { uri, text, version: 1, languageId: isProgram ? 'while' : 'while-analysis' };
    for (const server of [native, wasm]) await server.notify('textDocument/didOpen', { textDocument });
    // The WebAssembly server does one thing at a time, so its next answer comes after its last diagnostics.
    await eventually(() => assert.ok(wasm.diagnostics.has(uri)));
    await wasm.ask('while/analyses', { uri });
    await eventually(() => assert.deepEqual(wasm.diagnostics.get(uri), native.diagnostics.get(uri)));

    await compareFeatures(uri, text);
    if (isProgram) await compareViews(uri);
    for (const server of [native, wasm]) await server.notify('textDocument/didClose', { textDocument: { uri } });
  });
}
