// What the real editor does with a workspace's settings, files and history.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { test } from 'node:test';

import { serverPath } from '../../test/browser.mjs';
import { eventually, press, shows, visit, warnings, warningsInAllFiles, workbench } from './workbench.mjs';

const LINK = '[click](command:workbench.action.files.newUntitledFile)';
const PROGRAM = 'x := a + 1;\nprint x\n';
const notifications = () => workbench.page.locator('.notification-list-item');

/** Starts the server anew with these settings, and waits until that has succeeded or failed. */
async function restartWith(settings) {
  await workbench.configure(settings);
  await workbench.execute('while.restart');
}

/** A server that leaves a file behind when it is run. */
function writeServer(file, trace) {
  workbench.write(file, `#!/bin/sh\ntouch '${workbench.folder}/${trace}'\nexec '${serverPath}' "$@"\n`, 0o755);
}
const hasRun = trace => existsSync(`${workbench.folder}/${trace}`);

async function showsAsText(words) {
  const notification = notifications().filter({ hasText: words }).first();
  await notification.waitFor();
  assert.match(await notification.innerText(), /\[click\]\u200b\(command:/);
  assert.equal(await notifications().locator('.notification-list-item-message a').count(), 0);
  await workbench.execute('notifications.clearAll');
}

const start = {
  file: 'program.while',
  files: { 'program.while': PROGRAM },
  userSettings: { 'while.server.path': '/no/such/server' },
  needsNewPage: true,
};

visit('a workspace', start, () => {
  test('a missing server gets advice', async () => {
    await notifications().filter({ hasText: 'There is no while-lsp server at' }).waitFor();
    await workbench.execute('notifications.clearAll');
  });

  test('the server comes back', async () => {
    await workbench.configure({}, 'Global');
    await shows(/x := a \+ 1; ?live:/);
    await workbench.command('WHILE: Restart the Server');
    await workbench.goTo(2, 1);
    await workbench.type('g := 1; ');
    await warnings(2);
    await workbench.execute('workbench.action.files.revert');
  });

  test('a bare name for the server means PATH', async () => {
    writeServer('bin/my-server', 'from-path');
    writeServer('examples/my-server', 'from-workspace');
    writeServer('examples/tools/my-server', 'from-workspace');
    await workbench.configure({ 'while.server.path': 'my-server' });
    await eventually(() => assert.ok(hasRun('from-path') || hasRun('from-workspace')));
    assert.ok(!hasRun('from-workspace'));
    await workbench.configure({ 'while.server.path': './my-server' });
    await eventually(() => assert.ok(hasRun('from-workspace')));
  });

  test('a link in the path of the server stays text', async () => {
    await workbench.configure({ 'while.server.path': LINK });
    await showsAsText('There is no while-lsp server');
    workbench.write(`examples/${LINK}`, '#!/no/such/interpreter\n', 0o755);
    await workbench.configure({ 'while.server.path': `./${LINK}` });
    await showsAsText('Launching server');
  });

  test('a link in a setting or a new name stays text', async () => {
    await restartWith({ 'while.inputs': LINK });
    await showsAsText('while.inputs is ignored');
    // Nothing is renamed while a setting has a mistake.
    await restartWith({});
    await shows(/live:/);
    await workbench.goTo(1, 1);
    await press('F2');
    await workbench.page.locator('input.rename-input').fill(LINK);
    await press('Enter');
    await showsAsText(/^(?!.*while\.inputs).*click/);
  });

  test('a diff does not list problems twice', async () => {
    const git = (...words) => execFileSync('git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.org', ...words], { cwd: `${workbench.folder}/examples` });
    git('init', '--quiet');
    git('add', 'program.while');
    git('commit', '--quiet', '--message=Start');
    workbench.write('examples/program.while', `${PROGRAM}// changed\n`);
    await workbench.execute('workbench.action.files.revert');
    await workbench.configure({ 'git.enabled': true, 'diffEditor.useInlineViewWhenSpaceIsLimited': false });
    await workbench.page.getByRole('button', { name: 'Open Changes' }).click();
    // The old side has its hints, so the server has checked it.
    await workbench.page.locator('.editor.original .view-line', { hasText: 'live:' }).first().waitFor();
    await workbench.page.locator('.editor.modified .squiggly-warning').waitFor();
    await warningsInAllFiles(1);
    assert.equal(await workbench.page.locator('.editor.original .squiggly-warning').count(), 0);
  });

  test('a syntax error keeps saving calm', async () => {
    await workbench.configure({ 'editor.formatOnSave': true });
    await workbench.closeEverything();
    await workbench.open('examples/program.while');
    await shows(/live:/);
    const reason = workbench.page.locator('.statusbar-item:visible', { hasText: 'not formatted: line 1 has an error' });
    await workbench.goTo(1, 11);
    await workbench.type('  *');
    await workbench.save();
    await reason.waitFor();
    assert.match(workbench.read('examples/program.while'), /1 {2}\*;/);
    await workbench.type(' ');
    await reason.waitFor({ state: 'hidden' });
    await press('Control+Shift+I');
    await reason.waitFor();
    assert.equal(await notifications().count(), 0);
  });

  test('saving formats the mended file', async () => {
    await workbench.type('2');
    await workbench.save();
    assert.equal(workbench.read('examples/program.while'), 'x := a + 1 * 2;\nprint x\n// changed\n');
  });
});
