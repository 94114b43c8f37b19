// Typing in the real editor must not move a statement into another body. Neovim's test takes the same cases.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';

import { eventually, press, root, shows, visit, warnings, workbench } from './workbench.mjs';

const cases = JSON.parse(readFileSync(`${root}/editors/test/typing.json`, 'utf8'));
const LOOP = 'while a do\n  skip\n';

function paste(text) {
  return workbench.page.evaluate(pasted => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', pasted);
    document.activeElement.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

function holds(expected) {
  return eventually(async () => assert.equal((await workbench.source()).replace(/ +$/gm, ''), expected));
}

/** Replaces the text, and puts a cursor at each `|`. */
async function startWith(text) {
  await press('Escape');
  await press('Control+A');
  await paste(text);
  await holds(text);
  await workbench.withApi(async vscode => {
    const editor = vscode.window.activeTextEditor;
    const at = offset => editor.document.positionAt(offset);
    editor.selections = [...editor.document.getText().matchAll(/\|/g)].map(({ index }) => new vscode.Selection(at(index), at(index + 1)));
    await vscode.commands.executeCommand('deleteRight');
  });
}

visit('typing', { file: 'tour.while' }, () => {
  test('undo takes back Enter together with the move', async () => {
    await warnings(2);
    await press('Control+A');
    await paste(`${LOOP}  od`);
    await shows(/skip.*\nod$/);
    await workbench.type('\n');
    await holds(`${LOOP}od\n`);
    await press('Control+Z');
    await holds(`${LOOP}  od`);
  });

  for (const { name, before: start, keys, after: end } of cases) {
    test(name, async () => {
      await startWith(start);
      await workbench.type(keys);
      await holds(end);
    });
  }

  test('each of several cursors is treated by itself', async () => {
    await startWith(`while a do\n  skip|\nif a then\n  while b do\n    skip|`);
    await workbench.type('\nodd := 1\nod\nfib := 1');
    await holds('while a do\n  skip\n  odd := 1\nod\nfib := 1\nif a then\n  while b do\n    skip\n    odd := 1\n  od\n  fib := 1');
  });

  test('pasted and moved lines keep their indentation', async () => {
    await startWith(`${LOOP}|`);
    await paste('first := 1\n  od\nend := 2');
    await holds(`${LOOP}first := 1\n  od\nend := 2`);
    await press('Alt+ArrowUp');
    await holds(`${LOOP}first := 1\nend := 2\n  od`);
  });

  test('braces indent their body', async () => {
    await startWith('|');
    await workbench.type('while (a) {\nskip');
    await holds('while (a) {\n  skip\n}');
  });
});
