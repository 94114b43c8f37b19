// Prints the table on WebAssembly in docs/performance.md. Run `scripts/package-vscode` first.
import fs from 'node:fs';

import { root } from '../../../test/browser.mjs';
import { nativeServer, wasmServer } from './clients.mjs';

const uri = 'file:///bench.while';
const EDITS = 21;
const releaseServer = () => nativeServer(`${root}/target/release/while-lsp`);

function program(statements) {
  const step = n => `v${n % 64} := v${(n + 63) % 64} + v${n % 64};`;
  const starts = Array.from({ length: 64 }, (_, n) => `read v${n};`);
  const body = Array.from({ length: statements - 65 }, (_, n) => step(n));
  return [...starts, ...body, `print ${starts.map((_, n) => `v${n}`).join(' + ')}`].join('\n');
}

/** The median time from a new statement in the middle to 50 lines of hints. */
async function measure(start, statements) {
  const server = await start();
  const line = statements / 2;
  const lines = count => ({ start: { line, character: 0 }, end: { line: line + count, character: 0 } });
  await server.notify('textDocument/didOpen', { textDocument: { uri, version: 0, languageId: 'while', text: program(statements) } });
  const times = [];
  for (let version = 1; version <= EDITS; version++) {
    await new Promise(resolve => setTimeout(resolve, 500));
    const begin = performance.now();
    await server.notify('textDocument/didChange', { textDocument: { uri, version }, contentChanges: [{ range: lines(0), text: 'print v1;\n' }] });
    const hints = await server.ask('textDocument/inlayHint', { textDocument: { uri }, range: lines(50) });
    if (!Array.isArray(hints)) throw new Error(hints.message);
    times.push(performance.now() - begin);
  }
  server.stop();
  return times.sort((a, b) => a - b)[EDITS >> 1].toFixed(1);
}

/** The median time to verify 30 lines. Each round has a new document, so that no verdict is remembered. */
async function verify(start) {
  const server = await start();
  const text = fs.readFileSync(`${root}/benches/keystroke/annotated.while`, 'utf8');
  const times = [];
  for (let round = 0; round < EDITS; round++) {
    await new Promise(resolve => setTimeout(resolve, 500));
    const begin = performance.now();
    await server.notify('textDocument/didOpen', { textDocument: { uri, version: 0, languageId: 'while', text } });
    const { data } = await server.ask('workspace/executeCommand', { command: 'while.show', arguments: [uri, { view: 'conditions' }] });
    times.push(performance.now() - begin);
    if (data.some(it => it.verdict !== 'valid')) throw new Error('a condition is not valid');
    await server.notify('textDocument/didClose', { textDocument: { uri } });
  }
  server.stop();
  return times.sort((a, b) => a - b)[EDITS >> 1].toFixed(1);
}

console.log('| Statements | Native | WebAssembly |\n|--:|--:|--:|');
for (const statements of [100, 1_000, 10_000]) {
  console.log(`| ${statements} | ${await measure(releaseServer, statements)} | ${await measure(wasmServer, statements)} |`);
}
console.log(`| 30 lines, opened and verified | ${await verify(releaseServer)} | ${await verify(wasmServer)} |`);
