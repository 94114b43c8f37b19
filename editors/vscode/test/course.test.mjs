// A course's files on the disk reach the server and the debugger, also where those are WebAssembly.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { eventually, kind, press, shows, variables, visit, workbench } from './workbench.mjs';

const files = {
  'while.toml': 'use = ["from-input.analysis"]\n[spell]\nzeige = "print"\n',
  'week 1/übung.while': 'x := 1;\ny := x + 1;\nzeige y\n',
};

visit('a course', { file: 'week 1/übung.while', files }, () => {
  test('a while.toml above the program applies, and so does a change to it', async () => {
    await shows(/zeige y ?live: ∅/);
    workbench.write('examples/while.toml', 'live-at-exit = "all"\n[spell]\nzeige = "print"\n');
    await shows(/zeige y ?live: \{x, y\}/);
  });

  test('the debugger stops at a breakpoint in a saved file', async () => {
    await workbench.goTo(3, 1);
    await workbench.setBreakpoint();
    await press('F5');
    await variables(/y\s*=\s*2/);
    await workbench.editor.locator('.debug-top-stack-frame-line').first().waitFor({ state: 'attached' });
    assert.equal(await workbench.page.locator('.tabs-container .tab').count(), 1);
    await workbench.stopDebugger();
  });

  test('a native server is preferred where there is one', async () => {
    await workbench.command('Output: Show Output Channels...');
    await workbench.pick('WHILE Server');
    const log = workbench.page.locator('.output-view .view-lines');
    await eventually(async () => assert.match(await log.innerText(), kind === 'native' ? /Starting\s\// : /Starting\sthe\sWebAssembly/));
  });
});
