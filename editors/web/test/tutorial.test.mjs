// Follows docs/tutorial.md in both browsers. With WHILE_SCREENSHOTS, it also takes the pictures of the manual.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';

import { eventually, root, screenshot } from '../../test/browser.mjs';
import { hasText, linkTo, programIn, Site } from './site.mjs';

const tutorial = readFileSync(`${root}/docs/tutorial.md`, 'utf8');
const [SUM, WEAK_PROOF, PROOF] = Array.from(tutorial.matchAll(/```while \S+\n([^`]*)\n```/g), match => match[1]);

const EDITOR = { x: 0, y: 71, width: 699, height: 215 };

/** The editor has to do the indenting. */
async function typeOver(page, text) {
  await programIn(page).press('Control+a');
  await page.keyboard.type(text.replace(/^ +/gm, ''));
  await hasText(page, text);
  await page.keyboard.press('Escape');
}

async function follow(page, picture) {
  const panel = page.frameLocator('iframe');
  await page.locator('.hint').first().waitFor();
  assert.ok(await programIn(page).evaluate(editor => editor === document.activeElement));
  await typeOver(page, SUM);
  await page.locator('.cm-line', { hasText: /^\[sum := 0\]³; +live: \{n, sum\}$/ }).waitFor();
  await picture('hints', EDITOR);

  await page.locator('.token-keyword', { hasText: 'while' }).click();
  await page.mouse.move(0, 0);
  await page.keyboard.press('Control+i');
  const hover = page.locator('.cm-tooltip-hover', { hasText: 'Block 4' });
  await hover.waitFor();
  const [toolbar, box] = [await page.locator('header').boundingBox(), await hover.boundingBox()];
  assert.ok(box.y >= toolbar.y + toolbar.height);
  await picture('hover', EDITOR);

  await page.keyboard.press('Control+Home');
  await hover.waitFor({ state: 'hidden' });
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('End');
  await page.keyboard.press('Control+.');
  const fix = page.getByRole('dialog').getByRole('button', { name: 'Remove the dead assignment' });
  await fix.waitFor();
  await picture('fix', { x: 0, y: 40, width: 930, height: 460 });
  await fix.press('Enter');
  await hasText(page, SUM.replace('sum := 1;\n', ''));

  await page.getByRole('button', { name: 'Run', exact: true }).click();
  await page.getByText('The value of n').waitFor();
  await page.keyboard.type('4\n');
  await page.getByRole('log').getByText(/^10\n/).waitFor();
  await page.getByRole('button', { name: 'Close the output' }).click();

  await panel.getByRole('tab', { name: 'Solver' }).click();
  await panel.getByText('Step 0 of').waitFor();
  for (const step of [1, 2]) {
    await page.keyboard.press('ArrowRight');
    await panel.getByText(`Step ${step} of`).waitFor();
  }
  await picture('solver', { x: 701, y: 40, width: 699, height: 440 });

  await typeOver(page, WEAK_PROOF);
  await page.locator('.cm-lintRange-info').first().waitFor();
  await typeOver(page, PROOF);
  await panel.getByLabel('Subject').selectOption('Proofs');
  await eventually(async () => assert.equal(await panel.locator('.condition.valid').count(), 3));
  await eventually(async () => assert.equal(await page.locator('.hint', { hasText: '✓' }).count(), 2));
  await picture('proof', { x: 0, y: 40, width: 1400, height: 400 });
}

for (const browser of ['chromium', 'firefox']) {
  test(`the tutorial can be followed in ${browser}, and a page from another origin can embed a program`, async context => {
    const [site, course] = [new Site(), new Site()];
    context.after(() => Promise.all([site.stop(), course.stop()]));
    await site.start(browser);
    // Firefox cannot emulate these. Playwright 1.65 and 1.66 ask it to all the same, and so cannot start it.
    const asTheyAre = { colorScheme: null, reducedMotion: null, forcedColors: null, contrast: null };
    const page = await site.visit('', { viewport: { width: 1400, height: 620 }, ...asTheyAre });
    await follow(page, (name, clip) => browser === 'chromium' && screenshot(page, `manual/${name}`, false, clip)).catch(async error => {
      await screenshot(page, `${browser}/failure`, true);
      throw error;
    });

    await course.listen();
    const sandbox = 'allow-scripts allow-same-origin allow-forms allow-downloads';
    course.pages.set('/', `<link rel="icon" href="data:,"><iframe sandbox="${sandbox}" width="900" height="400" src="${site.address}${linkTo(SUM)}"></iframe>`);
    await page.goto(course.origin);
    await page.frameLocator('iframe').locator('.hint', { hasText: 'live: {n}' }).first().waitFor();
    await page.frameLocator('iframe').frameLocator('iframe').locator('#b1').waitFor();
    assert.deepEqual(site.faults, []);
  });
}

test('the picture of the README has the whole graph, with the path that explains a fact', async context => {
  const site = new Site();
  context.after(() => site.stop());
  await site.start();
  const program = 'read x;\ny := 0;\ny := 1;\nwhile x > 1 do\n  y := y * x;\n  x := x - 1\nod;\nprint y';
  const page = await site.visit('', { viewport: { width: 1200, height: 800 }, deviceScaleFactor: 1.5 });
  await page.locator('.hint').first().waitFor();
  await typeOver(page, program);
  await page.addStyleTag({ content: 'main .cm-editor { font-size: 27px; } main .cm-editor .cm-scroller { line-height: 2; } header, section > nav { display: none; }' });
  const panel = page.frameLocator('iframe');
  await panel.locator('#b7', { hasText: 'print y' }).waitFor();
  await panel.locator('#b3').getByRole('button', { name: 'y' }).click();
  await panel.locator('.reason', { hasText: 'y is live after block 3' }).waitFor();
  const [graph, window] = [await panel.locator('svg').boundingBox(), await panel.locator('.canvas').boundingBox()];
  assert.ok(graph.y >= window.y && graph.y + graph.height <= window.y + window.height);
  await screenshot(page, 'manual/readme');
});
