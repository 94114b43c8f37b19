// The prover's verdicts and the intervals in the real editor.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { eventually, press, shows, visit, warnings, workbench } from './workbench.mjs';

visit('proofs', { file: 'assertions.while' }, () => {
  test('a proved assertion has a tick and a failing one a warning', async () => {
    await shows(/assert even = 2 \* n ?✓/);
    await warnings(1);
    await workbench.goTo(14, 3);
    await workbench.execute('editor.action.showHover');
    await workbench.page.locator('.monaco-hover:visible', { hasText: 'fails with the input 10' }).waitFor();
  });

  test('an action repeats the failing run', async () => {
    await press('Escape');
    await workbench.codeAction('Run with the input 10');
    const pane = workbench.page.locator('.panel .view-lines');
    await eventually(async () => assert.match(await pane.innerText(), /line\s14:\sthe\sassertion\sdoes\snot\shold/));
  });

  test('a tick comes with the edit that makes the assertion true', async () => {
    await workbench.execute('workbench.action.closePanel');
    await workbench.goTo(3, 14);
    await workbench.type(' and n < 10');
    await shows(/assert even < 20 ?✓/);
    await warnings(0);
  });

  test('the stepper marks a widening', async () => {
    await workbench.command('WHILE Dataflow: Choose the Hinted Analysis');
    await workbench.pick('Intervals');
    await shows(/i := 0; ?ranges: \{i:\[0,0\], n:\[0,9\]\}/);
    await workbench.page.getByRole('button', { name: 'Show the Graph Beside the Code' }).click();
    await workbench.panel.getByLabel('Analysis').selectOption('intervals');
    await workbench.panel.getByRole('tab', { name: 'Solver' }).click();
    const status = workbench.panel.locator('.stepper [role=status]');
    await status.getByText('Step 0').waitFor();
    const steps = Number(await workbench.panel.getByRole('slider', { name: 'Step' }).getAttribute('max'));
    await workbench.panel.getByTitle('Next step').click();
    for (let step = 1; step < steps && !/widens IN of 6/.test(await status.innerText()); step++) await press('ArrowRight');
    assert.match(await status.innerText(), /widens IN of 6/);
  });
});
