// Typing in the real editor must not move a statement into another body. Neovim's test takes the same cases.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, test } from 'node:test';

import { eventually, root, Workbench } from './workbench.mjs';

const cases = JSON.parse(readFileSync(`${root}/editors/test/typing.json`, 'utf8'));
const workbench = new Workbench();
const LOOP = 'while a do\n  skip\n';
const press = key => workbench.page.keyboard.press(key);

before(async () => {
  await workbench.start('tour.while');
  await workbench.editor.locator('.squiggly-warning').first().waitFor();
  await workbench.editor.click({ position: { x: 300, y: 480 } });
});
after(() => workbench.stop());

function paste(text) {
  return workbench.page.evaluate(pasted => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', pasted);
    document.activeElement.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

function holds(expected) {
  return eventually(async () => {
    await press('Control+S');
    assert.equal(workbench.read('examples/tour.while').replace(/ +$/gm, ''), expected);
  });
}

/** Replaces the text, and puts a cursor at each `|`. */
async function startWith(text) {
  await press('Escape');
  await press('Control+A');
  await paste(text);
  await holds(text);
  await press('Control+Home');
  for (let step = 0; step < text.indexOf('|'); step++) await press('ArrowRight');
  await press('Shift+ArrowRight');
  await press('Control+Shift+L');
  await press('Delete');
}

/** VS Code indents after `do` only once it has coloured the lines above, which it does when it is idle. */
function idle() {
  return workbench.page.evaluate(() => new Promise(resolve => requestIdleCallback(() => requestIdleCallback(resolve))));
}

async function type(keys, delay) {
  let typed = '';
  for (const key of keys) {
    if (key === '\n' && /(then|else|do|begin|repeat|times|in|module M|[:=])$/.test(typed)) await idle();
    await (key === '\b' ? press('Backspace') : workbench.page.keyboard.type(key, { delay }));
    typed += key;
  }
}

// This comes before any saving, because a save that is still under way would part the two.
test('undo takes back Enter together with the move', async () => {
  await press('Control+A');
  await paste(`${LOOP}  od`);
  await eventually(async () => assert.match(await workbench.text(), /skip.*\nod$/));
  await press('Enter');
  await eventually(async () => assert.equal(await workbench.editor.locator('.view-line', { hasText: /^od/ }).count(), 1));
  await press('Control+Z');
  await holds(`${LOOP}  od`);
});

for (const { name, before: start, keys, after: end } of cases) {
  test(name, async () => {
    await startWith(start);
    await type(keys, 0);
    await holds(end);
  });
}

test('each of several cursors is treated by itself', async () => {
  await startWith(`while a do\n  skip|\nif a then\n  while b do\n    skip|`);
  await type('\nodd := 1\nod\nfib := 1', 40);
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
  await type('while (a) {\nskip', 40);
  await holds('while (a) {\n  skip\n}');
});
