// Whatever has been typed can be had again, in any order of links, reloads and tabs.
import assert from 'node:assert/strict';
import { after, afterEach, before, test } from 'node:test';

import { eventually, screenshot } from '../../test/browser.mjs';
import { hasText, linkTo, programIn, Site, textIn, write } from './site.mjs';

const site = new Site();

const click = (page, name) => page.getByRole('button', { name, exact: true }).click();
const notice = (page, words) => page.locator('.notice', { hasText: words }).waitFor();

async function takeFromHistory(page, text) {
  await click(page, 'History');
  await page.getByRole('dialog').getByRole('button', { name: text }).click();
  await hasText(page, text);
}

before(() => site.start());
afterEach(() => assert.deepEqual(site.faults.splice(0), []));
after(() => site.stop());

test('an edit after Share and a reload is there when the page opens again', async () => {
  const page = await site.visit();
  await write(page, 'print 1');
  await click(page, 'Share');
  const link = new URL(page.url()).hash;
  await page.reload();
  await hasText(page, 'print 1');
  await write(page, 'print 2');
  assert.equal(new URL(page.url()).hash, '');
  await page.close();
  await hasText(await site.newTab(), 'print 2');
  await hasText(await site.newTab(link), 'print 1');
});

test('edits to a link outlast their tab, say so, and leave the own work alone', async () => {
  const own = await site.visit();
  await write(own, 'print 1');
  const linked = await site.newTab(linkTo('print 2'));
  await write(linked, 'print 3');
  await Promise.all([own.close(), linked.close()]);

  const again = await site.newTab(linkTo('print 2'));
  await hasText(again, 'print 3');
  await again.getByText('This has your edits').waitFor();
  const page = await site.newTab();
  await hasText(page, 'print 1');
  await takeFromHistory(page, 'print 3');
  assert.equal(new URL(page.url()).hash, linkTo('print 2'));
  await click(page, 'Back to my work');
  await hasText(page, 'print 1');
});

test('a second tab leaves the text and the undo history of the first alone, and both texts last', async () => {
  const first = await site.visit();
  await write(first, 'print 1');
  await programIn(first).press('Home');
  await first.keyboard.type('skip; ');
  const second = await site.newTab();
  await hasText(second, 'skip; print 1');
  await write(second, 'print 2');
  await notice(first, 'edited in another tab');
  await screenshot(first, 'web/other tab');
  assert.equal(await textIn(first), 'skip; print 1');
  await programIn(first).press('Control+z');
  await hasText(first, 'print 1');

  await second.reload();
  await hasText(second, 'print 2');
  await click(second, 'Show that text');
  await hasText(second, 'print 1');
  await Promise.all([first.close(), second.close()]);
  const third = await site.newTab();
  await hasText(third, 'print 1');
  await click(third, 'History');
  await screenshot(third, 'web/history');
  await click(third, 'Close');
  await takeFromHistory(third, 'print 2');
});

test('a mere look in an old tab does not make its text the newest', async () => {
  const old = await site.visit();
  await write(old, 'print 1');
  await write(await site.newTab(), 'print 2');
  await old.frameLocator('iframe').getByRole('tab', { name: 'Table' }).click();
  await old.frameLocator('iframe').locator('tr', { hasText: 'print 1' }).waitFor();
  await hasText(await site.newTab(), 'print 2');
});

test('Start over can be undone, by its button, by the keyboard and on another day', async () => {
  const page = await site.visit(linkTo('print 1'));
  await write(page, 'print 2');
  for (const undo of [() => click(page, 'Undo'), () => page.keyboard.press('Control+z')]) {
    await click(page, 'Start over');
    await hasText(page, 'print 1');
    await undo();
    await hasText(page, 'print 2');
  }
  await click(page, 'Start over');
  await screenshot(page, 'web/start over');
  await page.close();
  const again = await site.newTab(linkTo('print 1'));
  await hasText(again, 'print 1');
  await takeFromHistory(again, 'print 2');
});

test('each embed has its own work, with the same starter or with none', async () => {
  const frames = [linkTo('skip'), linkTo('skip'), '', ''].map(link => `<iframe width="600" height="300" src="${site.address}${link}"></iframe>`);
  for (const path of ['/week1', '/week2']) site.pages.set(path, `<link rel="icon" href="data:,">${frames.join('')}`);
  const embed = (page, index) => page.frameLocator('iframe').nth(index);
  const page = await site.visit();
  await write(page, 'print 9');
  await page.goto(`${site.origin}/week1`);
  for (const index of frames.keys()) await write(embed(page, index), `print ${index}`);
  await screenshot(page, 'web/embeds');
  await page.close();

  const again = await site.newTab();
  await hasText(again, 'print 9');
  await again.goto(`${site.origin}/week1`);
  for (const index of frames.keys()) await hasText(embed(again, index), `print ${index}`);
  await again.goto(`${site.origin}/week2`);
  await hasText(embed(again, 0), 'skip');
});

test('work that is stored in the first format opens, and stays', async () => {
  const page = await site.visit();
  await page.evaluate(() => {
    localStorage.setItem('while-lsp', '#code=print%201&view=table&analysis=reaching-definitions');
    sessionStorage.setItem('while-lsp#code=skip', '#code=print%202&view=cfg');
  });
  await page.reload();
  await hasText(page, 'print 1');
  await page.locator('.hint', { hasText: 'reach' }).waitFor();
  await write(page, 'print 3');
  await page.goto(`${site.address}#code=skip`);
  await hasText(page, 'print 2');
  await page.close();
  const again = await site.newTab();
  for (const text of ['print 1', 'print 2', 'print 3']) await takeFromHistory(again, text);
});

test('a full storage drops only outdated versions, and says so', async () => {
  const page = await site.visit();
  const long = `print 1 // ${'x'.repeat(300)}`;
  for (const text of [long, 'print 2']) {
    await write(page, text);
    await page.reload();
  }
  await page.evaluate(() => {
    for (let size = 1 << 22, count = 0; size >= 1; ) {
      try {
        localStorage.setItem(`other${count++}`, 'x'.repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await write(page, 'print 3');
  await notice(page, 'no room left');
  await write(page, `print 4 // ${'x'.repeat(900)}`);
  await notice(page, 'does not let the page store');
  await takeFromHistory(await site.newTab(), 'print 2');
});

test('without storage, work lasts as long as the page, which asks before it closes', async () => {
  await site.visit();
  await site.context.addInitScript(() => {
    for (const name of ['localStorage', 'sessionStorage']) Object.defineProperty(window, name, { get: () => [].at(0).refused });
  });
  const page = await site.newTab();
  await programIn(page).click();
  await write(page, 'print 1');
  await notice(page, 'does not let the page store');
  await page.getByLabel('Examples').selectOption({ label: 'signs' });
  await click(page, 'Back to my work');
  await hasText(page, 'print 1');
  const asked = [];
  page.on('dialog', dialog => asked.push(dialog.type()) && dialog.dismiss());
  await page.close({ runBeforeUnload: true });
  await eventually(() => assert.deepEqual(asked, ['beforeunload']));
});
