// The playground in a real Chromium.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import { gzipSync } from 'node:zlib';

import { eventually, screenshot, withoutLabels } from '../../test/browser.mjs';
import { folder, linkTo, Site, write } from './site.mjs';

const site = new Site();
const PROGRAM = 'read n;\nx := 1;\nx := n + 1;\nprint x\n';
let page;

const visit = async (fragment, options) => (page = await site.visit(fragment, options));
const editor = (name = 'Program') => page.getByRole('textbox', { name });
const panel = () => page.frameLocator('iframe');
const click = name => page.getByRole('button', { name, exact: true }).click();
const textOf = async locator => withoutLabels((await locator.locator('.cm-line').allTextContents()).join('\n')).replace(/ +/g, ' ');
const shows = (pattern, name) => eventually(async () => assert.match(await textOf(editor(name)), pattern));

async function hover(locator, words) {
  const tooltip = page.locator('.cm-tooltip-hover', { hasText: words });
  // The first hints would move the code from under the mouse.
  await page.locator('.hint').first().waitFor({ state: 'attached' });
  await page.mouse.move(0, 0);
  await locator.hover();
  await tooltip.waitFor();
  return tooltip;
}

async function typeAtEnd(text, name) {
  await editor(name).focus();
  await page.keyboard.press('Control+End');
  await page.keyboard.type(text);
}

before(() => site.start());
afterEach(async context => {
  await screenshot(page, `web/${context.name}`, !context.passed);
  assert.deepEqual(site.faults.splice(0), []);
});
after(() => site.stop());

test('a link leads to hints, a hover, a warning and its fix', async () => {
  await visit(linkTo(PROGRAM));
  await shows(/x := n \+ 1; ?live: \{x\}/);
  const sets = await hover(page.locator('.token-keyword', { hasText: 'print' }), 'Block 4');
  assert.match(await sets.locator('tbody tr').first().innerText(), /^live\s+\{x\}\s+∅/);
  await screenshot(page, 'web/hover');
  const warning = await hover(page.locator('.cm-lintRange-warning').first(), 'is overwritten');
  await warning.getByRole('button', { name: 'Remove the dead assignment' }).waitFor();
  await screenshot(page, 'web/fix');
  await warning.getByRole('button', { name: 'Remove the dead assignment' }).click();
  await shows(/read n; ?live: \{n\}\nx := n \+ 1/);
  await eventually(async () => assert.equal(await page.locator('.cm-lintRange').count(), 0));
});

test('the panel follows the text and explains a fact', async () => {
  await panel().locator('#b3', { hasText: 'print x' }).waitFor();
  await panel().getByRole('tab', { name: 'Table' }).click();
  await panel().getByLabel('Analysis').selectOption('reaching-definitions');
  await shows(/\(x,2\)/);
  await panel().locator('tr[data-label="3"]').getByRole('button', { name: '(n,1)' }).first().click();
  await panel().locator('.reason', { hasText: 'block 3' }).waitFor();
  assert.ok((await panel().locator('tr.witness').count()) > 0);
});

test('a shared link has the program and the view', async () => {
  await click('Share');
  await visit(new URL(await page.getByLabel('Link', { exact: true }).inputValue()).hash);
  await shows(/\(x,2\)/);
  await panel().locator('tr[data-label="3"]', { hasText: '(n,1)' }).waitFor();
});

test('the hints and the panel follow each edit of a definition', async () => {
  await visit(`${linkTo(PROGRAM)}&view=table`);
  await shows(/live:/);
  await click('Definition');
  await click('Start from a template');
  await page.getByRole('dialog').getByRole('button', { name: 'Parity' }).click();
  await shows(/x := 1; ?mine: \{.*x:odd/);
  await panel().locator('td', { hasText: 'x:odd' }).first().waitFor();
  await page.locator('.definition .cm-line', { hasText: /^odd \+ odd\s+=> even/ }).click();
  await page.keyboard.press('End');
  // This is one edit, so that the first squiggle is not that of a half-typed word.
  await page.keyboard.press('Control+Shift+ArrowLeft');
  await page.keyboard.insertText('odd ');
  await hover(page.locator('.definition .cm-lintRange').first(), '1 + 1 = 2');
  await shows(/live:/);
  await screenshot(page, 'web/refuted');
  await page.keyboard.press('Control+Backspace');
  await page.keyboard.type('top ');
  await shows(/mine: /);
});

test('a proof is verified in the browser', async () => {
  await visit(`${linkTo('{ n >= 0 }\ni := 0;\nwhile i < n inv i <= n do\n  i := i + 1\nod\n')}&view=conditions`);
  await shows(/inv i <= n ?✓/);
  await shows(/i := i \+ 1 ?wp: /);
  await typeAtEnd('{ i > n }');
  await panel().locator('.condition.invalid', { hasText: 'the postcondition' }).waitFor();
});

test('a deep derivation and the paths are shown in the browser', async () => {
  await visit(`${linkTo('i := 0;\nwhile i < n do\n  i := i + 1\nod\n')}&view=derivation`);
  await panel().getByLabel('Start').fill('n=490');
  await panel().getByLabel('Start').press('Enter');
  await panel().getByText('s₄₉₂ = [i ↦ 490, n ↦ 490]').waitFor();
  await panel().getByRole('button', { name: '⋮' }).waitFor();
  await screenshot(page, 'web/derivation');
  await panel().getByRole('tab', { name: 'Paths' }).click();
  await panel().getByLabel('Start').fill('');
  await panel().getByLabel('Start').press('Enter');
  await panel().locator('summary', { hasText: 'Path 2: ends' }).click();
  await panel().getByText('The run with n = 2 at the start takes this path.').waitFor();
  await screenshot(page, 'web/paths');
  assert.equal(await panel().getByRole('button', { name: 'Debug this path' }).count(), 0);
});

test('a program is typed, formatted and run', async () => {
  await visit('#code=');
  await typeAtEnd('read n;\nwhile n>0 do\nprint n;\nn:=n-1\nod\n');
  await shows(/\n print n.*\n.*\nod\n/);
  await click('Format');
  await shows(/n := n - 1/);
  await click('Run');
  await page.getByLabel('Input').fill('2');
  await page.keyboard.press('Enter');
  await eventually(async () => assert.match(await page.getByRole('log').innerText(), /^2\n1\n/));
});

test('Enter starts a line and Tab takes a completion', async () => {
  await visit(linkTo('number := 3;\n'));
  await shows(/live:/);
  await page.clock.install();
  for (const [typed, key] of [['read n', 'Enter'], ['print nu', 'Tab']]) {
    await typeAtEnd(typed);
    await page.locator('.cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)').getByRole('option', { name: 'number' }).waitFor();
    // CodeMirror ignores keys for a moment after its list opens.
    await page.clock.runFor(300);
    await page.keyboard.press(key);
  }
  await shows(/read n\b.*\nprint number/);
});

test('mistakes in a link and refused commands get one notice, until the next edit', async () => {
  const notice = words => page.locator('.notice', { hasText: words });
  for (const [fragment, words] of [['#program=skip', 'has no code='], ['#code=skip&view=tabel', 'the views are cfg'], ['#code=print 1 +&analysis=nope', "link's analysis is ignored"]]) {
    await visit(fragment);
    await notice(words).waitFor();
  }
  await click('Format');
  await notice('not formatted').waitFor();
  await typeAtEnd(' 1');
  await notice('not formatted').waitFor({ state: 'hidden' });
});

test('an example opens with its analysis, can be shared when edited, and can start over', async () => {
  await visit();
  await page.getByLabel('Examples').selectOption({ label: 'available-expressions' });
  await shows(/available: /);
  await write(page, 'print 444');
  await click('Share');
  await eventually(() => assert.match(page.url(), /#code=print%20444&/));
  await click('Start over');
  await shows(/available: \{a \+ b\}/);
});

test('the menu of actions has refactorings', async () => {
  await visit(linkTo('x := 2;\ny := x + 1;\nprint y\n'));
  await shows(/live:/);
  await page.locator('.token-variable', { hasText: 'x' }).last().click();
  await page.keyboard.press('Control+.');
  await page.getByRole('dialog').getByRole('button', { name: 'Replace x + 1 by 3' }).click();
  await shows(/y := 3/);
});

test('a slice fades the rest, until Escape or an edit', async () => {
  const faded = async () => (await page.locator('.faded').allTextContents()).join('');
  await visit(linkTo('a := 1;\nb := 2;\nprint a\n'));
  await shows(/live:/);
  for (const key of ['Escape', 'Space']) {
    await page.locator('.token-keyword', { hasText: 'print' }).click();
    await page.keyboard.press('Control+.');
    await page.getByRole('dialog').getByRole('button', { name: 'Show what affects this' }).click();
    await eventually(async () => assert.equal(await faded(), 'b := 2'));
    await screenshot(page, 'web/slice');
    await page.keyboard.press(key);
    await eventually(async () => assert.equal(await faded(), ''));
  }
});

test('work survives a reload, a link and an example', async () => {
  await visit();
  await shows(/print sum/);
  await typeAtEnd('; print 111');
  await click('Share');
  await typeAtEnd('1');
  await page.reload();
  await shows(/print 1111/);

  await page.goto(site.address + linkTo('print 222'));
  await shows(/^print 222/);
  await typeAtEnd('2');
  await page.reload();
  await shows(/^print 2222/);
  await page.getByLabel('Examples').selectOption({ label: 'own-analysis' });
  await shows(/from-input: \{a, b\}/);
  await click('Back to my work');
  await shows(/print 1111/);
});

test('links of the first format open', async () => {
  const definition = 'analysis%20seen%0Adirection%20forward%0Afacts%20variables%0Ajoin%20union%0A%5Bx%20%3A%3D%20a%5D%20%3D%3E%20S%20union%20%7Bx%7D';
  await visit(`#code=%2F%2F%20while%3A%20use%20%3D%20a.analysis%0A%C3%A4%20%3A%3D%201&definition=${definition}&view=table&analysis=seen`);
  await shows(/ä := 1 ?seen: \{ä\}/);
  await panel().locator('td', { hasText: '{ä}' }).waitFor();
  await visit('#code=read a;%0Aif a % 2 == 0 && a+1 > 0 then print a&analysis=rd');
  await shows(/a % 2 == 0 && a\+1 > 0.* then .*print a.*\(a,1\)/);
});

test('what a link holds stays text', async () => {
  const markup = '<img src=//example.invalid/a onerror=document.title=1> ![](//example.invalid/b) [a](javascript:1)';
  const definition = `analysis mine "${markup}"\ndirection forward\nfacts variables\njoin union\n`;
  await visit(`${linkTo(`// while: use = a.analysis\nx := 1; // ${markup}\nprint x`)}&definition=${encodeURIComponent(definition)}&view=${markup}`);
  await shows(/mine: /);
  await hover(editor().locator('.token-keyword', { hasText: 'print' }), 'Block 2');
  await panel().getByLabel('Analysis').locator('option:checked', { hasText: '<img' }).waitFor({ state: 'attached' });
  assert.equal(await page.locator('main :is(img[src], a)').count(), 0);
  assert.equal(await page.title(), 'WHILE playground');
});

test('programs at the limits and past them do not overflow the stack', async () => {
  const nested = depth => `read x; ${'while x > 0 do '.repeat(depth)} x := x - 1 ${'od '.repeat(depth)}`;
  const calls = depth => `read x; print ${'f('.repeat(depth)}x${')'.repeat(depth)}; function f(a) { return a; }`;
  const sum = length => `read x; print x${' + x'.repeat(length)}`;
  for (const [shape, size] of [[nested, 495], [calls, 200], [sum, 2000]]) {
    await visit(`${linkTo(shape(size))}&view=table`);
    await hover(page.locator('.token-keyword', { hasText: 'read' }), 'Block 1');
    await page.mouse.move(0, 0);
    await panel().locator('tr[data-label="1"]').waitFor();
    await click('Format');
    await editor().locator('.cm-line').nth(1).waitFor();
    await click('Run');
    await page.getByLabel('Input').fill('1');
    await page.keyboard.press('Enter');
    await page.getByLabel('Input').waitFor({ state: 'hidden' });
    await page.goto(site.address + linkTo(shape(5000)));
    await panel().locator('.problem', { hasText: 'Line 1 has an error' }).waitFor();
    assert.ok(await page.locator('.notice').isHidden());
  }
});

test('a server that crashes or hangs is replaced, and the text stays', async () => {
  await visit(linkTo(PROGRAM));
  await shows(/live:/);
  await page.clock.install();
  await page.workers()[0].evaluate(() => void (TextEncoder.prototype.encode = () => [].at(0).crash));
  await typeAtEnd('; read k; print k');
  await page.locator('.notice', { hasText: 'restarted' }).waitFor();
  await shows(/print k ?live: ∅/);

  await page.workers()[0].evaluate(() => void setTimeout(() => { for (;;); }));
  await typeAtEnd('\n; read m;\nprint m');
  await page.clock.runFor(21_000);
  await page.locator('.notice', { hasText: 'busy for more than' }).waitFor();
  await shows(/read m; ?live: \{m\}/);
});

test('the page fits a phone, in the dark', async () => {
  await visit('', { viewport: { width: 375, height: 700 }, colorScheme: 'dark' });
  await shows(/live:/);
  await panel().locator('#b1').waitFor({ state: 'attached' });
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});

test('a teacher can embed a link', async () => {
  site.pages.set('/lecture', `<link rel="icon" href="data:,"><iframe width="900" height="400" src="${site.address}${linkTo(PROGRAM)}"></iframe>`);
  await visit('', { colorScheme: 'dark' });
  await page.goto(`${site.origin}/lecture`);
  await panel().locator('.hint', { hasText: 'live: {x}' }).waitFor();
  await panel().frameLocator('iframe').locator('#b1').waitFor();
});

test('all of it is under 2.5 MB when compressed', () => {
  const sizes = fs.readdirSync(folder).map(name => gzipSync(fs.readFileSync(path.join(folder, name))).length);
  assert.ok(sizes.reduce((sum, size) => sum + size) < 2_500_000, String(sizes));
});
