// Follows docs/tutorial.md in both browsers. With WHILE_SCREENSHOTS, it also takes the pictures of the manual.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';

import { eventually, root, screenshot } from '../../test/browser.mjs';
import { hasText, linkTo, programIn, Site, write } from './site.mjs';

const tutorial = readFileSync(`${root}/docs/tutorial.md`, 'utf8');
const [SUM, WEAK_PROOF, PROOF] = Array.from(tutorial.matchAll(/```while \S+\n([^`]*)\n```/g), match => match[1]);

async function follow(page, picture) {
  const panel = page.frameLocator('iframe');
  await page.locator('.hint').first().waitFor();
  await programIn(page).click();
  await page.keyboard.press('Control+a');
  await page.keyboard.press('Delete');
  await page.keyboard.type(SUM.replace(/^ +/gm, ''));
  await hasText(page, SUM);
  await page.keyboard.press('Escape');
  await page.locator('.cm-line', { hasText: /^\[sum := 0\]³; +live: \{n, sum\}$/ }).waitFor();
  await panel.locator('#b7').waitFor({ state: 'attached' });
  await picture('hints');

  await page.locator('.token-keyword', { hasText: 'while' }).click();
  await page.keyboard.press('Control+i');
  const hover = page.locator('.cm-tooltip-hover', { hasText: 'Block 4' });
  await hover.waitFor();
  const [toolbar, box] = [await page.locator('header').boundingBox(), await hover.boundingBox()];
  assert.ok(box.y >= toolbar.y + toolbar.height);
  await picture('hover');

  await page.keyboard.press('Control+Home');
  await hover.waitFor({ state: 'hidden' });
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Control+.');
  const fix = page.getByRole('dialog').getByRole('button', { name: 'Remove the dead assignment' });
  await fix.waitFor();
  await picture('fix');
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
  await picture('solver');

  await write(page, WEAK_PROOF);
  await page.locator('.cm-lintRange-info').first().waitFor();
  await write(page, PROOF);
  await panel.getByLabel('Subject').selectOption('Proofs');
  await eventually(async () => assert.equal(await panel.locator('.condition.valid').count(), 3));
  await eventually(async () => assert.equal(await page.locator('.hint', { hasText: '✓' }).count(), 2));
  await picture('proof');
}

for (const browser of ['chromium', 'firefox']) {
  test(`the tutorial can be followed in ${browser}, and a page from another origin can embed a program`, async context => {
    const [site, course] = [new Site(), new Site()];
    context.after(() => Promise.all([site.stop(), course.stop()]));
    await site.start(browser);
    // Firefox cannot emulate these.
    const asTheyAre = { colorScheme: null, reducedMotion: null, forcedColors: null, contrast: null };
    const page = await site.visit('', { viewport: { width: 1100, height: 470 }, ...asTheyAre });
    await follow(page, name => screenshot(page, `${browser}/${name}`)).catch(async error => {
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
