// What is typed is what the editor has, however the keys fall between the server's answers.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, afterEach, before, test } from 'node:test';

import { eventually, root } from '../../test/browser.mjs';
import { linkTo, programIn, Site, textIn } from './site.mjs';

const site = new Site();
const LINE = 'total := price * 2;';
const MILLISECONDS_A_KEY = [0, 50, 200, 300];

async function open(code) {
  const page = await site.visit(linkTo(code));
  await page.locator('.hint').first().waitFor();
  await programIn(page).click();
  return page;
}

async function press(page, keys, delay) {
  for (const key of keys) await page.keyboard.press(key, { delay });
}

before(() => site.start());
afterEach(() => assert.deepEqual(site.faults.splice(0), []));
after(() => site.stop());

test('a line is typed into a cleared editor, at any speed', async () => {
  const page = await open('x := 1');
  for (const delay of MILLISECONDS_A_KEY) {
    await press(page, ['Control+a', 'Delete']);
    await page.keyboard.type(LINE, { delay });
    assert.equal(await textIn(page), LINE, `at ${delay} ms a key`);
  }
});

test('keys and deletions beside hints land at the cursor', async () => {
  for (const delay of [30, 220]) {
    const page = await open('a := 1;\nprint a');
    await press(page, ['Control+Home', 'End'], delay);
    await page.keyboard.type(' b := cx', { delay });
    await press(page, ['Backspace', 'd', 'Home', 'Delete', 'u', 'v', 'Control+End', 'Backspace', 'Backspace'], delay);
    await page.keyboard.type(' uw + b', { delay });
    assert.equal(await textIn(page), 'uv := 1; b := cd\nprint uw + b', `at ${delay} ms a key`);
  }
});

test('composed characters land at the cursor', async () => {
  for (const delay of [30, 220]) {
    const page = await open('x := 1');
    const browser = await site.context.newCDPSession(page);
    const compose = async (stages, text) => {
      for (const stage of stages) {
        await browser.send('Input.imeSetComposition', { text: stage, selectionStart: stage.length, selectionEnd: stage.length });
        await page.waitForTimeout(delay);
      }
      await browser.send('Input.insertText', { text });
      await page.waitForTimeout(delay);
    };
    await press(page, ['Control+a', 'Delete']);
    await compose(['¨'], 'ä');
    await page.keyboard.type(' := p', { delay });
    await compose(['´'], 'é');
    await page.keyboard.type('r + ', { delay });
    await compose(['k', 'か', 'かz', 'かず'], '数');
    await page.keyboard.type('1;', { delay });
    assert.equal(await textIn(page), 'ä := pér + 数1;', `at ${delay} ms a key`);
  }
});

test('indentation follows the cases that the editor plugins take', async () => {
  const page = await open('x := 1');
  for (const { name, before: start, keys, after: end } of JSON.parse(readFileSync(`${root}/editors/test/typing.json`, 'utf8'))) {
    const [left, right] = start.split('|');
    await press(page, ['Control+a', 'Delete']);
    await page.keyboard.insertText(left + right);
    await press(page, Array.from(right, () => 'ArrowLeft'));
    for (const key of keys) await (key === '\b' ? page.keyboard.press('Backspace') : page.keyboard.type(key));
    await eventually(async () => assert.equal((await textIn(page)).replace(/ +$/gm, ''), end, name));
  }
});

test('typing, composing and deleting over a selection leave no hint in the text', async () => {
  const page = await open('a := 1;\nprint a');
  const browser = await site.context.newCDPSession(page);
  const compose = async () => {
    await browser.send('Input.imeSetComposition', { text: '¨', selectionStart: 1, selectionEnd: 1 });
    await browser.send('Input.insertText', { text: 'ä' });
  };
  for (const [replace, text] of [[() => page.keyboard.type('k'), 'k'], [compose, 'ä'], [() => page.keyboard.press('Control+x'), '']]) {
    await press(page, ['Control+a']);
    await page.keyboard.insertText('a := 1;\nprint a');
    await page.locator('.cm-line', { hasText: /print a\]² *live: ∅/ }).waitFor();
    await press(page, ['Control+a']);
    await replace();
    await eventually(async () => assert.equal(await textIn(page), text));
  }
});
