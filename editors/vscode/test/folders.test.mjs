// A workspace with several folders.
import { rmSync } from 'node:fs';
import { test } from 'node:test';

import { shows, visit, warningsInAllFiles, workbench } from './workbench.mjs';

const PROGRAM = 'x := a + 1;\nprint x\n';
const FOLDERS = [{ path: 'one' }, { path: 'two' }];

visit('two folders', { file: 'tour.while' }, () => {
  test('each folder has its own settings', async () => {
    workbench.write('two.code-workspace', JSON.stringify({ folders: FOLDERS, settings: { 'while.hints.side': 'in' } }));
    workbench.write('one/plain.while', PROGRAM);
    workbench.write('two/special.while', PROGRAM);
    workbench.write('two/.vscode/settings.json', JSON.stringify({ 'while.inputs': 'a', 'while.hints.analysis': 'signs' }));
    await workbench.load('two.code-workspace');
    await workbench.open('one/plain.while');
    await shows(/live before: \{a\}/);
    await workbench.open('two/special.while');
    await shows(/signs before/);
    await warningsInAllFiles(1);
    await workbench.command('WHILE Dataflow: Choose the Hinted Analysis');
    await workbench.pick('Available expressions');
    await shows(/available before/);
    await workbench.page.getByRole('tab', { name: 'plain.while' }).click();
    await shows(/live before/);
  });

  test('a setting that is removed has its default again', async () => {
    await workbench.withApi(vscode => vscode.workspace.getConfiguration().update('while.hints.side', undefined, vscode.ConfigurationTarget.Workspace));
    await shows(/live: \{x\}/);
  });

  test('a while.toml above the workspace takes effect as it changes', async () => {
    workbench.write('while.toml', 'live-at-exit = ["a"]\n');
    await shows(/live: \{a, x\}/);
    workbench.write('while.toml', 'live-at-exit = "x"\ninput = ["a"]\n');
    await shows(/print x ?live: \{x\}/);
    await workbench.page.locator('[id="status.problems"] [aria-label*="Errors: 1"]').waitFor();
    rmSync(`${workbench.folder}/while.toml`);
    await shows(/print x ?live: (\{\}|∅)/);
    await workbench.page.locator('[id="status.problems"] [aria-label*="Errors"]').waitFor({ state: 'detached' });
  });
});
