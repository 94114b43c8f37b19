// Hoare logic in the real editor.
import { test } from 'node:test';

import { press, shows, visit, workbench } from './workbench.mjs';

visit('hoare', { file: 'hoare-logic.while' }, () => {
  test('each annotation has a tick, and its conditions in the hover', async () => {
    await shows(/decreases r ?✓/);
    await workbench.goTo(8, 4);
    await workbench.execute('editor.action.showHover');
    await workbench.page.locator('.monaco-hover:visible', { hasText: 'A round of the loop keeps the invariant' }).waitFor();
  });

  test('the conditions in the panel follow an edit', async () => {
    await press('Escape');
    await workbench.page.getByRole('button', { name: 'Show the Graph Beside the Code' }).click();
    await workbench.panel.getByLabel('Subject').selectOption('Proofs');
    await workbench.panel.getByText('this is total correctness').waitFor();
    await workbench.execute('workbench.action.focusFirstEditorGroup');
    await workbench.goTo(12, 13);
    await workbench.type(' + 1');
    await workbench.panel.locator('.condition.invalid', { hasText: 'which breaks the invariant' }).waitFor();
    await workbench.page.locator('.squiggly-info').first().waitFor();
  });

  test('the hints can be weakest preconditions, and an action writes them into the file', async () => {
    await workbench.command('WHILE Dataflow: Choose the Hinted Analysis');
    await workbench.pick('Weakest preconditions');
    await shows(/r := x; ?wp: /);
    await workbench.codeAction('Write the proof outline');
    await shows(/\{ x = 0 \* y \+ x and x >= 0 and y > 0 \}/);
  });
});

const SUM = 'read n;\nassume n >= 0;\ni := 0;\ns := 0;\nwhile i < n do\n  i := i + 1;\n  s := s + i\nod;\nassert 2 * s = n * (n + 1)\n';

visit('invariants', { file: 'sum.while', files: { 'sum.while': SUM } }, () => {
  test('the hover on a loop has its invariant', async () => {
    await shows(/\(n \+ 1\) ?✓/);
    await workbench.goTo(5, 2);
    await workbench.execute('editor.action.showHover');
    await workbench.page.locator('.monaco-hover:visible', { hasText: 'The loop has the invariant' }).waitFor();
  });

  test('an action inserts it', async () => {
    await press('Escape');
    await workbench.codeAction('Insert the invariant');
    await shows(/decreases n - i ?✓/);
  });
});
