// A newcomer's way from the walkthrough to the debugger and a definition.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { eventually, marked, press, screenshotsInBothThemes, shows, variables, visit, workbench } from './workbench.mjs';

const branches = Array.from({ length: 17 }, (_, n) => `if x > ${n} then\n  y := y + ${n};\n  x := x - 1\nfi;\n`);
const files = { 'long.while': `read x;\ny := 0;\n${branches.join('')}print y\n` };

async function stoppedAt(block) {
  await marked('running', [block]);
  await workbench.editor.locator('.debug-top-stack-frame-line').first().waitFor({ state: 'attached' });
  await workbench.page.locator('.debug-toolbar .codicon-debug-step-over:not(.disabled)').waitFor();
}

async function openExample(name) {
  await workbench.command('WHILE: New File from Example');
  await workbench.pick(name);
}

visit('learning', { file: 'long.while', files }, () => {
  test('a long graph is readable and follows the cursor', async () => {
    await shows(/read x; ?live/);
    await workbench.page.getByRole('button', { name: 'Show the Graph Beside the Code' }).click();
    await workbench.panel.locator('#b54').waitFor({ state: 'attached' });
    await workbench.goTo(44, 4);
    await marked('current', ['b34']);
    const [block, window] = await Promise.all(['#b34 .code', '.canvas'].map(part => workbench.panel.locator(part).boundingBox()));
    assert.ok(block.height >= 10 && window.y < block.y && block.y < window.y + window.height, JSON.stringify(block));
    await workbench.panel.getByLabel('Nodes').selectOption('basic-blocks');
    await eventually(async () => assert.equal(await workbench.panel.locator('#b34 .code').count(), 2));
    await screenshotsInBothThemes('long-graph');
  });

  test('the panel works by keyboard and in high contrast', async () => {
    const tabs = ['Flow graph', 'Table', 'Solver', 'Equations', 'Lattice', 'Registers'];
    assert.equal(await workbench.panel.getByLabel('Subject').textContent(), 'DataflowSemanticsDependence');
    assert.deepEqual(await workbench.panel.getByRole('tab').allInnerTexts(), tabs);
    await workbench.panel.getByLabel('Nodes').selectOption('cfg');
    await workbench.panel.locator('#b35').waitFor();
    await workbench.panel.locator('.canvas').focus();
    await press('ArrowDown');
    await marked('current', ['b35']);
    await press('Tab');
    await press('Enter');
    await workbench.panel.locator('.reason', { hasText: 'x is live before block 35' }).waitFor();
    await workbench.useTheme('high-contrast');
    await workbench.panel.locator('body.vscode-high-contrast').waitFor();
    await workbench.screenshot('high-contrast-graph');
    await workbench.panel.getByRole('tab', { name: 'Flow graph' }).focus();
    await press('ArrowRight');
    await workbench.panel.locator('tr.witness').first().waitFor();
    await workbench.screenshot('high-contrast-table');
    await workbench.useTheme('light');
    await workbench.panel.locator('body.vscode-light').waitFor();
  });

  test('the equations are a page that fits', async () => {
    await workbench.goTo(1, 1);
    await openExample('tour');
    await shows(/sum := 0; ?live/);
    await workbench.panel.getByRole('tab', { name: 'Equations' }).click();
    await workbench.panel.locator('.equation', { hasText: 'step' }).first().waitFor();
    assert.ok(await workbench.panel.locator('.details').evaluate(page => page.scrollWidth <= page.clientWidth));
    await screenshotsInBothThemes('equations');
  });

  test('the hints form a column and the hover fits', async () => {
    await workbench.panel.getByRole('tab', { name: 'Flow graph' }).click();
    const edges = await workbench.editor.locator('.view-line').evaluateAll(lines => lines.map(line => line.textContent.indexOf('live:')));
    assert.equal(new Set(edges.slice(1, 6).filter(edge => edge > 0)).size, 1, String(edges));
    await workbench.goTo(9, 3);
    await workbench.execute('editor.action.showHover');
    const hover = workbench.page.locator('.monaco-hover:visible .monaco-hover-content', { hasText: 'Block 7' });
    await hover.locator('table').waitFor();
    assert.match(await hover.locator('tbody tr').first().innerText(), /^live/);
    assert.ok(await hover.evaluate(content => content.scrollHeight <= content.clientHeight + 1));
  });

  test('F5 debugs an unsaved file, forward and back', async () => {
    await press('Escape');
    await press('F5');
    await stoppedAt('b1');
    await press('F10');
    await workbench.page.locator('.quick-input-title', { hasText: 'asks for input' }).waitFor();
    await workbench.answer('3');
    await stoppedAt('b2');
    await workbench.goTo(9, 3);
    await workbench.setBreakpoint();
    await press('F5');
    await stoppedAt('b7');
    await variables(/n = 3 \(live, from block 1\).*sum = 0 \(live, from block 3\)/);
    await press('F5');
    await variables(/sum = 6 \(live, from block 7\)/);
    await screenshotsInBothThemes('debugger');
    await workbench.page.locator('.debug-toolbar').getByRole('button', { name: 'Reverse' }).click();
    await variables(/sum = 0 \(live, from block 3\)/);
    await workbench.page.locator('.debug-toolbar').getByRole('button', { name: 'Step Back' }).click();
    await stoppedAt('b6');
  });

  test('Restart runs the text as it is now', async () => {
    await workbench.goTo(1, 1);
    await workbench.type('fresh := 77;\n');
    await workbench.page.locator('.debug-toolbar').getByRole('button', { name: 'Restart' }).click();
    await stoppedAt('b1');
    await press('F10');
    await variables(/fresh = 77/);
    await workbench.stopDebugger();
    await marked('running', []);
  });

  test('a warning with a witness can be debugged', async () => {
    await workbench.execute('workbench.action.closeEditorsInOtherGroups');
    await openExample('assertions');
    await shows(/✓/);
    await workbench.goTo(14, 3);
    await workbench.codeAction('Debug this run');
    await workbench.page.locator('.exception-widget', { hasText: 'the assertion does not hold' }).waitFor();
    await variables(/n = 10/);
    await workbench.screenshot('debug-this-run');
    await workbench.stopDebugger();
  });

  test('a program follows each unsaved edit of its definition', async () => {
    await workbench.execute('workbench.action.closeSidebar');
    await workbench.execute('workbench.action.closePanel');
    await workbench.open('examples/signs.while');
    await shows(/live:/);
    await workbench.page.getByRole('button', { name: 'Show the Graph Beside the Code' }).click();
    await workbench.panel.getByRole('tab', { name: 'Table' }).click();
    await workbench.goTo(1, 1);
    await workbench.command('WHILE Dataflow: New Analysis from a Template');
    await workbench.pick('Parity');
    await workbench.page.locator('.quick-input-title', { hasText: 'The name of your analysis' }).waitFor();
    await workbench.page.locator('.quick-input-box input').press('Enter');
    await shows(/mine: \{/);
    const definition = workbench.page.locator('.monaco-editor[data-uri$="mine.analysis"]');
    await definition.getByText('analysis').first().waitFor();
    await workbench.execute('workbench.action.moveEditorToBelowGroup');
    await workbench.panel.getByLabel('Analysis').locator('option:checked', { hasText: 'mine' }).waitFor({ state: 'attached' });
    await workbench.goTo(9, 1, 'mine.analysis');
    await press('End');
    await press('Control+Backspace');
    await workbench.type('odd');
    const problems = vscode => vscode.languages.getDiagnostics(vscode.window.activeTextEditor.document.uri).map(it => it.message);
    await eventually(async () => assert.match(String(await workbench.withApi(problems)), /1 \+ 1 = 2, which is not/));
    await definition.locator('.squiggly-error').first().waitFor();
    await workbench.execute('hideSuggestWidget');
    await workbench.execute('editor.action.showHover');
    await workbench.page.locator('.monaco-hover:visible', { hasText: '1 + 1 = 2, which is not' }).waitFor();
    await shows(/live:/);
    await workbench.screenshot('definition-refuted');
    await press('Escape');
    await press('Control+Backspace');
    await press('Control+Space');
    await workbench.page.locator('.suggest-widget .monaco-list-row', { hasText: 'top' }).click();
    await shows(/mine: /);
    await workbench.panel.locator('td', { hasText: /:(even|odd)/ }).first().waitFor();
  });

  test('the walkthrough has its pictures, and the extension a page and an icon', async () => {
    await workbench.command('Welcome: Open Walkthrough...');
    await workbench.pick('Get started with WHILE');
    const picture = workbench.page.locator('.getting-started-media img').first();
    await eventually(async () => assert.ok(await picture.evaluate(image => image.naturalWidth > 0)));
    await workbench.screenshot('walkthrough');
    await workbench.execute('workbench.extensions.action.installedExtensions');
    await workbench.page.locator('.extension-list-item', { hasText: /^WHILE/ }).click();
    const page = workbench.page.locator('iframe.webview').last().contentFrame().frameLocator('#active-frame');
    await page.getByRole('heading', { name: 'Why a fact holds' }).waitFor();
    const icon = workbench.page.locator('.extension-editor img.icon');
    await eventually(async () => assert.ok(await icon.evaluate(image => image.naturalWidth > 0)));
  });
});
