// A course's files on the disk reach the server and the debugger, also where those are WebAssembly.
import assert from 'node:assert/strict';
import { after, afterEach, before, test } from 'node:test';

import { eventually, kind, Workbench } from './workbench.mjs';

const workbench = new Workbench();
const shows = pattern => eventually(async () => assert.match(await workbench.text(), pattern));
const press = key => workbench.page.keyboard.press(key);
const variables = pattern => eventually(async () => assert.match(await workbench.page.locator('.debug-variables').innerText(), pattern));

before(async () => {
  workbench.write('examples/while.toml', 'use = ["from-input.analysis"]\n[spell]\nzeige = "print"\n');
  workbench.write('examples/week 1/übung.while', 'x := 1;\ny := x + 1;\nzeige y\n');
  await workbench.start('week 1/übung.while');
});
afterEach(context => workbench.screenshot(context.name));
after(() => workbench.stop());

test('a while.toml above the program applies, and so does a change to it', async () => {
  await shows(/zeige y ?live: ∅/);
  workbench.write('examples/while.toml', 'live-at-exit = "all"\n[spell]\nzeige = "print"\n');
  await shows(/zeige y ?live: \{x, y\}/);
});

test('the debugger stops at a breakpoint in a saved file', async () => {
  await workbench.goTo(3, 1);
  await press('F9');
  await press('F5');
  await variables(/y\s*=\s*2/);
  await workbench.editor.locator('.debug-top-stack-frame-line').first().waitFor({ state: 'attached' });
  assert.equal(await workbench.page.locator('.tabs-container .tab').count(), 1);
  await press('Shift+F5');
});

test('a native server is preferred where there is one', async () => {
  await workbench.command('Output: Show Output Channels...');
  await workbench.pick('WHILE Server');
  const log = workbench.page.locator('.output-view .view-lines');
  await eventually(async () => assert.match(await log.innerText(), kind === 'native' ? /Starting\s\// : /Starting\sthe\sWebAssembly/));
});
