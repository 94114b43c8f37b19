// Derivations, dependence and paths in the real editor.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { eventually } from '../../test/browser.mjs';
import { marked, screenshotsInBothThemes, variables, visit, workbench } from './workbench.mjs';

const FACTORIAL = '{ x > 0 }\ny := 1;\nwhile x != 1 inv y > 0 and x > 0 do\n  y := y * x;\n  x := x - 1\nod\n{ y > 0 }\n';

visit('semantics', { file: 'factorial.while', files: { 'factorial.while': FACTORIAL } }, () => {
  const conclusion = text => workbench.panel.locator('.conclusion', { hasText: text });

  test('a derivation tree folds, and leads to its statements', async () => {
    await workbench.page.getByRole('button', { name: 'Show the Graph Beside the Code' }).click();
    await workbench.panel.getByLabel('Subject').selectOption('Semantics');
    await workbench.panel.getByLabel('Start').fill('x=2');
    await workbench.panel.getByLabel('Start').press('Enter');
    await workbench.panel.getByText('s₄ = [x ↦ 1, y ↦ 2]').waitFor();
    await screenshotsInBothThemes('natural');
    await conclusion('⟨y := 1, s₁⟩ → s₂').click();
    await workbench.editor.locator('.selected-text').first().waitFor();
    await workbench.panel.getByRole('button', { name: 'comp' }).last().click();
    await conclusion('⟨y := 1, s₁⟩ → s₂').waitFor({ state: 'detached' });
  });

  test('the other semantics can be chosen', async () => {
    await workbench.panel.getByRole('combobox', { name: 'Semantics' }).selectOption('structural');
    await workbench.panel.getByRole('cell', { name: '[x ↦ 1, y ↦ 2]', exact: true }).waitFor();
    await screenshotsInBothThemes('structural');
    await workbench.panel.getByRole('combobox', { name: 'Semantics' }).selectOption('axiomatic');
    await workbench.panel.getByText('The triple is derived.').waitFor();
    await screenshotsInBothThemes('axiomatic');
  });

  test('the tab Dependence has dominators, SSA, and a slice that follows the cursor', async () => {
    const choose = name => workbench.panel.getByRole('combobox', { name: 'Dependence' }).selectOption(name);
    await workbench.panel.getByLabel('Subject').selectOption('Dependence');
    await workbench.panel.getByText('natural loop').waitFor();
    await choose('post-dominator tree');
    await workbench.panel.getByText('Post-dominator tree', { exact: true }).waitFor();
    await choose('minimal SSA');
    await workbench.panel.getByText('y2 := φ(y1, y3)').waitFor();
    await screenshotsInBothThemes('ssa');
    await choose('what affects the statement');
    await workbench.execute('workbench.action.focusFirstEditorGroup');
    await workbench.goTo(5, 4);
    await workbench.panel.getByRole('heading', { name: 'What affects x := x - 1 on line 5' }).waitFor();
  });

  test('a slice fades the rest of the program until Escape', async () => {
    const faded = () => workbench.editor.locator('.view-line span span').evaluateAll(all => all.filter(it => getComputedStyle(it).opacity === '0.3').map(it => it.textContent).join(''));
    await workbench.codeAction('Show what affects this');
    await eventually(async () => assert.match(await faded(), /y\s:=\sy\s\*\sx/));
    assert.doesNotMatch(await faded(), /x\s-\s1/);
    await screenshotsInBothThemes('slice');
    await workbench.execute('workbench.action.focusFirstEditorGroup');
    await workbench.page.keyboard.press('Escape');
    await eventually(async () => assert.equal(await faded(), ''));
  });

  test('a path lights up in the graph, and starts the debugger', async () => {
    await workbench.command('WHILE Semantics: Show the Symbolic Paths');
    await workbench.panel.getByLabel('Start').fill('');
    await workbench.panel.getByLabel('Start').press('Enter');
    await workbench.panel.locator('summary', { hasText: 'Path 4: ends' }).click();
    await marked('taken', ['b1', 'b1-b3', 'b2', 'b3', 'b3-b2']);
    await screenshotsInBothThemes('paths');
    await workbench.panel.getByRole('button', { name: 'Debug this path' }).click();
    await variables(/x = 1/);
    await workbench.stopDebugger();
  });
});
