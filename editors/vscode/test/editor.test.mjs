// The editor's main features, on the tour.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { eventually, marked, press, shows, visit, warnings, workbench } from './workbench.mjs';

const tab = name => workbench.panel.getByRole('tab', { name }).click();

visit('the tour', { file: 'tour.while' }, () => {
  test('warnings and hints appear', async () => {
    await warnings(2);
    await eventually(async () => assert.match(await workbench.text(), /\[sum := 0\]³; ?live: \{n, step, sum\}/));
  });

  test('hover shows the sets', async () => {
    await workbench.goTo(9, 21);
    await workbench.execute('editor.action.showHover');
    const hover = workbench.page.locator('.monaco-hover:visible', { hasText: 'Block 7' });
    await hover.locator('table').waitFor();
    assert.match(await hover.innerText(), /only some paths assign it[^]*live\s+\{n, step, sum\}\s+\{n, step, sum\}/);
  });

  test('the quick fix removes the dead store', async () => {
    await press('Escape');
    await workbench.goTo(3, 2);
    await workbench.codeAction('Remove the dead assignment');
    await shows(/read n;.*\nsum := 0;/);
    await warnings(1);
    await workbench.save();
  });

  test('another analysis can be hinted', async () => {
    await workbench.command('WHILE Dataflow: Choose the Hinted Analysis');
    await workbench.pick('Constant propagation');
    await shows(/sum := 0; ?constants: \{sum=0\}/);
    await workbench.command('WHILE Dataflow: Choose the Hinted Analysis');
    await workbench.pick('Live variables');
    await shows(/sum := 0; ?live:/);
  });

  test('the lens runs the program', async () => {
    await workbench.editor.locator('.codelens-decoration a', { hasText: 'Run' }).first().click();
    await workbench.page.locator('.quick-input-title', { hasText: 'The value of n' }).waitFor();
    await workbench.answer('3');
    const pane = workbench.page.locator('.panel .view-lines');
    await eventually(async () => assert.match(await pane.innerText(), /^12\s+Finished/));
    await workbench.execute('workbench.action.closePanel');
  });

  test('the panel follows the cursor and selects source', async () => {
    await workbench.page.getByRole('button', { name: 'Show the Graph Beside the Code' }).click();
    await workbench.panel.locator('#b8').waitFor();
    await workbench.goTo(9, 4);
    await marked('current', ['b7']);
    await workbench.panel.getByText('Fit', { exact: true }).click();
    await workbench.panel.locator('#b2 .code').click();
    await marked('current', ['b2']);
    await workbench.editor.locator('.selected-text').first().waitFor();
  });

  test('a fact lights up its witness path', async () => {
    // Choosing an analysis draws the graph anew around the cursor, so the cursor goes to the block first.
    await workbench.goTo(9, 4);
    await marked('current', ['b7']);
    await workbench.panel.getByLabel('Analysis').selectOption('live-variables');
    await workbench.panel.locator('#b7 .fact', { hasText: 'step' }).last().click();
    await marked('witness', ['b5', 'b5-b6', 'b6', 'b7', 'b7-b5']);
    assert.match(await workbench.panel.locator('.reason').innerText(), /is read on line 8 .* 7 → 5 → 6/);
  });

  test('the graph can be exported', async () => {
    await workbench.panel.getByRole('button', { name: 'Export SVG' }).click();
    await eventually(async () => assert.match(await workbench.page.locator('.quick-input-box input').inputValue(), /tour-flow-graph-live-variables\.svg$/));
    await workbench.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await eventually(() => assert.match(workbench.read('examples/tour-flow-graph-live-variables.svg'), /<svg[^]*read n/));
  });

  test('the stepper shows what changes in a dark theme', async () => {
    await workbench.useTheme('dark');
    await workbench.panel.locator('body.vscode-dark').waitFor();
    await tab('Solver');
    const status = workbench.panel.locator('.stepper [role=status]');
    await status.getByText('Step 0').waitFor();
    await workbench.panel.getByTitle('Next step').click();
    await press('ArrowRight');
    assert.match(await status.innerText(), /Step 2 of \d+ takes \(3,2\) and changes OUT of 2/);
    await marked('changed', ['b2']);
    await marked('taken', ['b2-b3']);
  });

  test('the code action explains a fact', async () => {
    await workbench.goTo(3, 2);
    await workbench.codeAction('Explain a fact');
    await workbench.pick('is not in IN', 'sum');
    await workbench.panel.locator('.reason', { hasText: 'sum is not live before block 2' }).waitFor();
  });

  test('the panel follows edits and has the other views', async () => {
    await tab('Table');
    await workbench.panel.getByLabel('Analysis').selectOption('constant-propagation');
    await workbench.goTo(3, 9);
    await workbench.type(' +');
    await workbench.panel.locator('.problem', { hasText: 'Line 3 has an error' }).waitFor();
    await workbench.type(' 41');
    await workbench.panel.locator('td', { hasText: 'sum=41' }).first().waitFor();
    await tab('Registers');
    await workbench.panel.locator('svg', { hasText: '3 registers' }).waitFor();
    await workbench.goTo(3, 9);
    await workbench.execute('workbench.action.files.revert');
    await shows(/sum := 0; ?live:/);
    await workbench.execute('workbench.action.closeEditorsInOtherGroups');
  });

  test('typing keeps names and indentation, and a declared input is asked for', async () => {
    await workbench.goTo(1, 1);
    await press('Control+A');
    // At this speed the list of completions opens, and neither Enter nor `;` may take one.
    await workbench.type('while n > 0 do\nfirst := n ∗ 2;\nprint first;\nn := n - 1\nod\nf := 1;\nprint f\n', { delay: 120 });
    const typed = 'while n > 0 do\n  first := n ∗ 2;\n  print first;\n  n := n - 1\nod\nf := 1;\nprint f\n';
    await eventually(async () => assert.equal(await workbench.source(), typed));
    await workbench.save();
    assert.equal(workbench.read('examples/tour.while'), typed);
    await workbench.goTo(1, 7);
    await workbench.codeAction('Declare `n` an input');
    await warnings(0);
    await workbench.command('WHILE: Run');
    await workbench.page.locator('.quick-input-title', { hasText: 'The value of n' }).waitFor();
    await workbench.answer('2');
    await eventually(async () => assert.match(await workbench.page.locator('.panel .view-lines').innerText(), /^4\s+2\s+1\s+Finished/));
  });
});
