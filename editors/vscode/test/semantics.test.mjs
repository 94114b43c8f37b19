// Derivations and paths in the real editor.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { eventually } from '../../test/browser.mjs';
import { marked, screenshotsInBothThemes, visit, workbench } from './workbench.mjs';

const FACTORIAL = '{ x > 0 }\ny := 1;\nwhile x != 1 inv y > 0 and x > 0 do\n  y := y * x;\n  x := x - 1\nod\n{ y > 0 }\n';

visit('semantics', { file: 'factorial.while', files: { 'factorial.while': FACTORIAL } }, () => {
  const conclusion = text => workbench.panel.locator('.conclusion', { hasText: text });

  test('a derivation tree folds, and leads to its statements', async () => {
    await workbench.page.getByRole('button', { name: 'Show the Graph Beside the Code' }).click();
    await workbench.panel.getByRole('tab', { name: 'Semantics' }).click();
    await workbench.panel.getByLabel('Start').fill('x=2');
    await workbench.panel.getByLabel('Start').press('Enter');
    await workbench.panel.getByText('while-ff').waitFor();
    await screenshotsInBothThemes('natural');
    await conclusion('⟨y := y * x, s₂⟩ → s₃').click();
    await workbench.page.getByText('Ln 4, Col 13 (10 selected)').waitFor();
    await workbench.panel.getByRole('button', { name: 'while-tt' }).click();
    await workbench.panel.getByText('while-ff').waitFor({ state: 'detached' });
  });

  test('the other semantics can be chosen', async () => {
    await workbench.panel.getByRole('combobox', { name: 'Semantics' }).selectOption('structural');
    await workbench.panel.getByRole('cell', { name: '[x ↦ 1, y ↦ 2]', exact: true }).waitFor();
    await screenshotsInBothThemes('structural');
    await workbench.panel.getByRole('combobox', { name: 'Semantics' }).selectOption('axiomatic');
    await workbench.panel.getByText('The triple is derived.').waitFor();
    await screenshotsInBothThemes('axiomatic');
  });

  test('a path lights up in the graph, and starts the debugger', async () => {
    await workbench.panel.getByRole('tab', { name: 'Paths' }).click();
    await workbench.panel.getByLabel('Start').fill('');
    await workbench.panel.getByLabel('Start').press('Enter');
    await workbench.panel.locator('summary', { hasText: 'Path 4: ends' }).click();
    await marked('taken', ['b1', 'b1-b2', 'b2']);
    await screenshotsInBothThemes('paths');
    await workbench.panel.getByRole('button', { name: 'Debug this path' }).click();
    await eventually(async () => assert.match(await workbench.page.locator('.debug-variables').innerText(), /x\s*[:=]\s*1/));
    await workbench.execute('workbench.action.debug.stop');
  });
});
