// A newcomer's way from the walkthrough to the debugger and a definition. Each step starts where the one before ended.
import assert from 'node:assert/strict';
import { after, afterEach, before, test } from 'node:test';

import { eventually, Workbench } from './workbench.mjs';

const workbench = new Workbench();
const shows = pattern => eventually(async () => assert.match(await workbench.text(), pattern));
const marked = (name, ids) => eventually(async () => assert.deepEqual(await workbench.marked(name), ids));
const variables = pattern =>
  eventually(async () => assert.match((await workbench.page.locator('.debug-variables').innerText()).replace(/\s+/g, ' '), pattern));
const press = key => workbench.page.keyboard.press(key);

async function stoppedAt(block) {
  await marked('running', [block]);
  await workbench.editor.locator('.debug-top-stack-frame-line').first().waitFor({ state: 'attached' });
  await workbench.page.locator('.debug-toolbar .codicon-debug-step-over:not(.disabled)').waitFor();
}

async function openExample(name) {
  await workbench.command('WHILE: New File from Example');
  await workbench.pick(name);
}

async function inBothThemes(name) {
  for (const theme of ['light', 'dark']) {
    await workbench.screenshot(`${name}-${theme}`);
    await workbench.command('Preferences: Toggle between Light/Dark Themes');
    await workbench.page.locator(`.monaco-workbench.${theme === 'light' ? 'vs-dark' : 'vs'}`).waitFor();
  }
}

before(async () => {
  const branches = Array.from({ length: 17 }, (_, n) => `if x > ${n} then\n  y := y + ${n};\n  x := x - 1\nfi;\n`);
  workbench.write('examples/long.while', `read x;\ny := 0;\n${branches.join('')}print y\n`);
  await workbench.start('long.while');
});
afterEach(context => workbench.screenshot(context.name));
after(() => workbench.stop());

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
  await inBothThemes('long-graph');
});

test('the panel works by keyboard and in high contrast', async () => {
  assert.deepEqual(await workbench.panel.getByRole('tab').allInnerTexts(), ['Flow graph', 'Table', 'Solver', 'Equations', 'Lattice', 'Registers']);
  await workbench.panel.getByLabel('Nodes').selectOption('cfg');
  await workbench.panel.locator('#b35').waitFor();
  await workbench.panel.locator('.canvas').focus();
  await press('ArrowDown');
  await marked('current', ['b35']);
  await press('Tab');
  await press('Enter');
  await workbench.panel.locator('.reason', { hasText: 'x is live before block 35' }).waitFor();
  await workbench.useTheme('Dark High Contrast');
  await workbench.panel.locator('body.vscode-high-contrast').waitFor();
  await workbench.screenshot('high-contrast-graph');
  await workbench.panel.getByRole('tab', { name: 'Flow graph' }).focus();
  await press('ArrowRight');
  await workbench.panel.locator('tr.witness').first().waitFor();
  await workbench.screenshot('high-contrast-table');
  await workbench.useTheme('Light Modern');
  await workbench.panel.locator('body.vscode-light').waitFor();
});

test('the equations are a page that fits', async () => {
  await workbench.goTo(1, 1);
  await openExample('tour');
  await shows(/sum := 0; ?live/);
  await workbench.panel.getByRole('tab', { name: 'Equations' }).click();
  await workbench.panel.locator('.equation', { hasText: 'step' }).first().waitFor();
  assert.ok(await workbench.panel.locator('.details').evaluate(page => page.scrollWidth <= page.clientWidth));
  await inBothThemes('equations');
});

test('the hints form a column and the hover fits', async () => {
  await workbench.panel.getByRole('tab', { name: 'Flow graph' }).click();
  const edges = await workbench.editor.locator('.view-line').evaluateAll(lines => lines.map(line => line.textContent.indexOf('live:')));
  assert.equal(new Set(edges.slice(1, 6).filter(edge => edge > 0)).size, 1, String(edges));
  await workbench.goTo(9, 3);
  await workbench.command('Show or Focus Hover');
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
  await workbench.page.keyboard.type('3\n');
  await stoppedAt('b2');
  await workbench.goTo(9, 3);
  await press('F9');
  await press('F5');
  await stoppedAt('b7');
  await variables(/n = 3 \(live, from block 1\).*sum = 0 \(live, from block 3\)/);
  await press('F5');
  await variables(/sum = 6 \(live, from block 7\)/);
  await inBothThemes('debugger');
  await workbench.page.locator('.debug-toolbar').getByRole('button', { name: 'Reverse' }).click();
  await variables(/sum = 0 \(live, from block 3\)/);
  await workbench.page.locator('.debug-toolbar').getByRole('button', { name: 'Step Back' }).click();
  await stoppedAt('b6');
});

test('Restart runs the text as it is now', async () => {
  await workbench.goTo(1, 1);
  await workbench.page.keyboard.type('fresh := 77;\n');
  await workbench.page.locator('.debug-toolbar').getByRole('button', { name: 'Restart' }).click();
  await stoppedAt('b1');
  await press('F10');
  await variables(/fresh = 77/);
  await press('Shift+F5');
  await marked('running', []);
});

test('a warning with a witness can be debugged', async () => {
  await workbench.command('Close Editors in Other Groups');
  await openExample('assertions');
  await shows(/✓/);
  await workbench.goTo(14, 3);
  await workbench.codeAction('Debug this run');
  await workbench.page.locator('.exception-widget', { hasText: 'the assertion does not hold' }).waitFor();
  await variables(/n = 10/);
  await workbench.screenshot('debug-this-run');
  await press('Shift+F5');
});

test('a program follows each unsaved edit of its definition', async () => {
  await press('Control+B');
  await press('Control+J');
  await press('Control+P');
  await workbench.pick('signs.while');
  await shows(/live:/);
  await workbench.page.getByRole('button', { name: 'Show the Graph Beside the Code' }).click();
  await workbench.panel.getByRole('tab', { name: 'Table' }).click();
  await workbench.goTo(1, 1);
  await workbench.command('WHILE: New Analysis from a Template');
  await workbench.pick('Parity');
  await workbench.page.locator('.quick-input-title', { hasText: 'The name of your analysis' }).waitFor();
  await press('Enter');
  await shows(/mine: \{/);
  const definition = workbench.page.locator('.monaco-editor[data-uri$="mine.analysis"]');
  await definition.getByText('analysis').first().waitFor();
  await workbench.command('View: Move Editor into Group Below');
  await workbench.panel.getByLabel('Analysis').locator('option:checked', { hasText: 'mine' }).waitFor({ state: 'attached' });
  await press('Control+G');
  await workbench.page.keyboard.type('9\n');
  await press('End');
  await press('Control+Backspace');
  await workbench.page.keyboard.type('odd');
  await eventually(async () => {
    await press('Escape');
    await workbench.command('Show or Focus Hover');
    await workbench.page.locator('.monaco-hover:visible', { hasText: '1 + 1 = 2, which is not' }).waitFor({ timeout: 3000 });
  });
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
  await workbench.command('Extensions: Show Installed Extensions');
  await workbench.page.locator('.extension-list-item', { hasText: 'WHILE' }).click();
  const page = workbench.page.locator('iframe.webview').last().contentFrame().frameLocator('#active-frame');
  await page.getByRole('heading', { name: 'Why a fact holds' }).waitFor();
  const icon = workbench.page.locator('.extension-editor img.icon');
  await eventually(async () => assert.ok(await icon.evaluate(image => image.naturalWidth > 0)));
});
