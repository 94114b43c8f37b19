// One visit to the real editor. Each step starts where the one before ended.
import assert from 'node:assert/strict';
import { after, afterEach, before, test } from 'node:test';

import { eventually, Workbench } from './workbench.mjs';

const workbench = new Workbench();
const shows = pattern => eventually(async () => assert.match(await workbench.text(), pattern));
const warnings = count => eventually(async () => assert.equal(await workbench.editor.locator('.squiggly-warning').count(), count));

before(() => workbench.start('tour.while'));
afterEach(context => workbench.screenshot(context.name.replaceAll(' ', '-')));
after(() => workbench.stop());

test('warnings and hints appear', async () => {
  await warnings(2);
  await shows(/3: ?sum := 0; ?live: \{n, step, sum\}/);
});

test('hover shows the sets', async () => {
  await workbench.goTo(9, 21);
  await workbench.command('Show or Focus Hover');
  const hover = workbench.page.locator('.monaco-hover:visible', { hasText: 'Block 7' });
  await hover.locator('table').waitFor();
  assert.match(await hover.innerText(), /only some paths assign it[^]*live\s+\{n, step, sum\}\s+\{n, step, sum\}/);
});

test('the quick fix removes the dead store', async () => {
  await workbench.page.keyboard.press('Escape');
  await workbench.goTo(3, 2);
  await workbench.codeAction('Remove the dead assignment');
  await shows(/read n;.*\n2: ?sum := 0;/);
  await warnings(1);
  await workbench.page.keyboard.press('Control+S');
});

test('another analysis can be hinted', async () => {
  await workbench.command('WHILE: Choose the Hinted Analysis');
  await workbench.pick('Constant propagation');
  await shows(/sum := 0; ?constants: \{sum=0\}/);
});

test('the lens runs the program', async () => {
  await workbench.editor.locator('.codelens-decoration a', { hasText: 'Run' }).first().click();
  await workbench.page.locator('.quick-input-title', { hasText: 'asks for input' }).waitFor();
  await workbench.page.locator('.quick-input-box input').fill('3');
  await workbench.page.keyboard.press('Enter');
  const pane = workbench.page.locator('.panel .view-lines');
  await eventually(async () => assert.match(await pane.innerText(), /^12\s+Finished/));
  await workbench.page.keyboard.press('Control+J');
});

test('a missing server gets advice', async () => {
  await workbench.reloadWith({ 'while.server.path': '/no/such/server' });
  await workbench.page.locator('.notification-list-item', { hasText: 'There is no while-lsp server at' }).waitFor();
});

test('the server comes back', async () => {
  await workbench.reloadWith({});
  await shows(/sum := 0; ?live:/);
  await workbench.command('WHILE: Restart the Server');
  await warnings(1);
});
