// Runs, editing, links, downloads, touch and the panel, at the places where each can go wrong.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, afterEach, before, test } from 'node:test';

import { eventually, screenshot } from '../../test/browser.mjs';
import { hasText, linkTo, programIn, Site, write } from './site.mjs';

const site = new Site();
const CALLS = 'proc f(val a, res r) is r := a + 1 end;\ncall f(1, x);\ncall f(2, y);\nprint x + y';
const BRANCHES = 'if n > 0 then (a := 1; b := 2) else (a := 2; b := 1);\nc := a + b;\nprint c';
let page;

const panel = () => page.frameLocator('iframe');
const click = name => page.getByRole('button', { name, exact: true }).click();
const tab = name => panel().getByRole('tab', { name }).click();
const output = () => page.getByRole('log').innerText();

async function open(code, rest = '', options = {}) {
  page = await site.visit(linkTo(code) + rest, options);
  await page.locator('.hint').first().waitFor();
}

async function sharedLink() {
  await click('Share');
  return new URL(await page.getByLabel('Link', { exact: true }).inputValue()).hash;
}

before(() => site.start());
afterEach(async context => {
  await screenshot(page, `web/${context.name}`, !context.passed);
  assert.deepEqual(site.faults.splice(0), []);
});
after(() => site.stop());

test('an endless run ends with its reason, and a long one can be stopped', async () => {
  await open('x := 2;\nwhile true do x := x * x od');
  await click('Run');
  await eventually(async () => assert.match(await output(), /^x = \d{9,60}…\n\nerror: [^`]*may be endless\.\n$/));
  await write(page, 'x := 3 ^ 100000;\nwhile true do print x od');
  assert.ok(await page.getByRole('log').isHidden());
  await click('Run');
  await page.getByLabel('The program is running').waitFor();
  await click('Stop');
  await page.getByText('You have stopped the run.').waitFor();
  await write(page, 'read k; print k');
  await page.locator('.hint', { hasText: 'live: {k}' }).waitFor();
  assert.ok(await page.locator('.notice').isHidden());
});

test('each run draws other numbers, and keeps them while it asks for input', async () => {
  await open('print rand(1, 1000000000);\nread k');
  const drawn = [];
  for (const input of ['1', '2']) {
    await click('Run');
    await page.getByText('The value of k').waitFor();
    drawn.push((await output()).trim());
    await page.keyboard.type(`${input}\n`);
    await eventually(async () => assert.ok((await output()).startsWith(`${drawn.at(-1)}\n\nFinished`)));
  }
  assert.notEqual(drawn[0], drawn[1]);
});

test('brackets are typed as they are, and indent', async () => {
  await open('skip');
  await programIn(page).press('Control+a');
  await page.keyboard.type('while (A[0] > 0) {\nif a then (\n[x := 1]^7\n)\n}\n');
  await hasText(page, 'while (A[0] > 0) {\n  if a then (\n    [x := 1]^7\n  )\n}\n');
});

test('a name with a prime is renamed, and Enter presses a fix in the list of warnings', async () => {
  await open("x' := 1;\nx' := 2;\nprint x'", '', { colorScheme: 'dark' });
  await programIn(page).press('Control+End');
  await page.keyboard.press('F2');
  await eventually(async () => assert.equal(await page.locator('.cm-panel input').inputValue(), "x'"));
  await page.keyboard.type('y\n');
  await hasText(page, 'y := 1;\ny := 2;\nprint y');
  await page.locator('.cm-lintRange').first().waitFor();
  await programIn(page).press('Control+Shift+M');
  const fix = page.locator('.cm-panel-lint').getByRole('button', { name: 'Remove the dead assignment' });
  await fix.waitFor();
  await screenshot(page, 'web/list');
  await fix.press('Enter');
  await hasText(page, 'y := 2;\nprint y');
});

test('a long link is packed, a cut one says so, and a view alone has a program', async () => {
  const program = Array.from({ length: 1500 }, (_, line) => `print ${line} + 1;`).join('\n');
  await open(program);
  const link = await sharedLink();
  assert.ok(link.startsWith('#packed=') && link.length < 7000, String(link.length));
  await programIn(page).press('Space');
  await page.locator('.notice').waitFor({ state: 'hidden' });
  page = await site.visit(link);
  await programIn(page).press('Control+End');
  await page.locator('.cm-line', { hasText: 'print 1499 + 1' }).waitFor();
  page = await site.visit(link.slice(0, 900));
  await page.getByText('is cut off').waitFor();
  page = await site.visit('#view=table');
  await panel().locator('tr[data-label="2"]').waitFor();
});

test('a failed download tells its cause and can be tried again, and there is help', async () => {
  site.standIns.set('server.wasm.xz', response => response.writeHead(503).end());
  site.standIns.set('panel.js', response => response.writeHead(503).end());
  page = await site.visit(linkTo('read x; print x'));
  await page.getByText('status 503').waitFor();
  site.standIns.delete('server.wasm.xz');
  await click('Try again');
  await page.getByText('The panel could not be loaded').waitFor();
  site.standIns.clear();
  await click('Try again');
  await panel().locator('#b2').waitFor();
  await page.goto(site.address + (await page.getByRole('link', { name: 'Help' }).getAttribute('href')));
  await page.getByRole('link', { name: 'Most notations' }).click();
  await page.getByRole('heading', { name: 'The language' }).waitFor();
});

test('a fact of MOP has its own reason, which goes with its block, and a link keeps MOP', async () => {
  await open(BRANCHES, '&view=table&analysis=const');
  await panel().getByLabel('Solution').selectOption('mop');
  await panel().getByRole('button', { name: 'c=3' }).first().click();
  await panel().locator('.reason', { hasText: 'c=3 is in the join over all paths' }).waitFor();
  const link = await sharedLink();
  await write(page, BRANCHES.replace('a + b', 'b + a'));
  await panel().getByText('Choose a fact').waitFor();
  page = await site.visit(link);
  await panel().getByText('more precise than the fixed point').waitFor();
});

test('procedures and contexts are named, and the solver keeps its step and exports it', async () => {
  await open(CALLS, '&view=table&analysis=const');
  await panel().locator('tr.context').nth(1).waitFor();
  assert.deepEqual(await panel().locator('tr.procedure').allInnerTexts(), ['f', 'main']);
  await screenshot(page, 'web/contexts');
  await tab('Solver');
  await panel().getByTitle('Next step').click();
  const step = panel().getByText('Step 1 of 3 takes (2,3), through the call of f and its return');
  await step.waitFor();
  await panel().getByLabel('Analysis').focus();
  await tab('Lattice');
  await panel().locator('svg', { hasText: /in (f|main): / }).waitFor();
  await tab('Solver');
  await step.waitFor();
  const [file] = await Promise.all([page.waitForEvent('download'), panel().getByRole('button', { name: 'Export SVG' }).click()]);
  assert.equal(file.suggestedFilename(), 'solver-constant-propagation-step-1.svg');
  assert.match(readFileSync(await file.path(), 'utf8'), /Step 1 of 3[^]*IN\(3\) = \{x=2\}/);
  await write(page, 'print +');
  await panel().locator('.problem').waitFor();
  assert.ok(await panel().getByRole('button', { name: 'Export SVG' }).isDisabled());
});

test('a new definition is shown after another analysis, and a blank one is no error', async () => {
  await open('read x;\nprint x', '&view=table&analysis=rd');
  await panel().locator('td', { hasText: '(x,1)' }).first().waitFor();
  await click('Definition');
  assert.equal(await page.locator('.cm-lint-marker').count(), 0);
  await click('Start from a template');
  await page.getByRole('dialog').getByRole('button', { name: 'Live variables' }).click();
  await page.locator('.hint', { hasText: 'mine: {x}' }).waitFor();
  page = await site.visit(await sharedLink());
  await page.locator('.hint', { hasText: 'mine: {x}' }).waitFor();
  assert.ok(await page.locator('.notice').isHidden());
});

test('an exercise counts its answers, and gives none away unasked', async () => {
  await open('read x; // while: expect lv out = ?\nprint x', '&view=table');
  await panel().getByRole('heading', { name: '0 of 1 right' }).waitFor();
  await panel().getByLabel('Subject').selectOption('Dataflow');
  await panel().getByRole('button', { name: 'Show it anyway' }).click();
  await panel().locator('td', { hasText: '{x}' }).first().waitFor();
  await tab('Flow graph');
  assert.doesNotMatch(await panel().locator('#b1').textContent(), /\{x\}/);
  await write(page, 'read x; // while: expect lv out = {x}\nprint x');
  await page.locator('.score', { hasText: '1 of 1 right' }).waitFor();
});

test('dragging the graph selects nothing', async () => {
  await open(BRANCHES);
  await panel().locator('#b1.current').waitFor();
  const { x, y } = await panel().locator('#b2 .code').boundingBox();
  await page.mouse.move(x + 9, y + 5);
  await page.mouse.down();
  await page.mouse.move(x + 49, y + 5, { steps: 4 });
  await page.mouse.up();
  assert.ok(Math.abs((await panel().locator('#b2 .code').boundingBox()).x - x - 40) < 2);
  await tab('Table');
  await panel().locator('tr.current[data-label="1"]').waitFor();
});

test('a phone has large buttons, undo and pinch zoom, and its page stays put', async () => {
  await open(BRANCHES, '', { viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true });
  await write(page, 'skip');
  await page.getByRole('button', { name: 'Undo' }).tap();
  await hasText(page, BRANCHES);
  for (const each of await page.locator('header button, nav button').all()) assert.ok((await each.boundingBox()).height >= 44);
  await screenshot(page, 'web/phone');

  await panel().locator('#b7').waitFor({ state: 'attached' });
  await page.evaluate(() => (document.activeElement.blur(), scrollTo(0, document.querySelector('iframe').offsetTop - 150)));
  const [scrolled, width] = [await page.evaluate(() => scrollY), async () => (await panel().locator('#b1').boundingBox()).width];
  const [before, browser] = [await width(), await site.context.newCDPSession(page)];
  const fingers = distance => [{ x: 180 - distance, y: 450, id: 0 }, { x: 180 + distance, y: 450, id: 1 }];
  // The fingers rest before they lift. Otherwise Chromium sees a fling, and takes the next tap only to stop that.
  let timestamp = Date.now() / 1000 - 1;
  for (const [type, touchPoints] of [['touchStart', fingers(30)], ['touchMove', fingers(45)], ['touchMove', fingers(60)], ['touchEnd', []]]) {
    timestamp += 0.2;
    await browser.send('Input.dispatchTouchEvent', { type, touchPoints, timestamp });
  }
  await eventually(async () => assert.ok((await width()) > 1.8 * before));
  await panel().getByRole('tab', { name: 'Table' }).tap();
  await panel().locator('tr[data-label="2"] button').first().tap();
  await panel().locator('tr.current[data-label="2"]').waitFor();
  assert.equal(await page.evaluate(() => scrollY), scrolled);
});
