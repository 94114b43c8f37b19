// Serves target/web from a subfolder on the loopback interface, as a plain web server would, and opens it in a browser.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';

import { chromium, firefox } from 'playwright-core';

import { eventually, firefoxOptions, launchOptions, root, TIMEOUT } from '../../test/browser.mjs';

export const folder = path.join(root, 'target/web');
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

export const linkTo = code => `#code=${encodeURIComponent(code)}`;

/** `page` can be a frame too. */
export const programIn = page => page.getByRole('textbox', { name: 'Program' });

/** The program's text, without its hints. */
export function textIn(page) {
  return programIn(page).evaluate(editor => {
    const copy = editor.cloneNode(true);
    copy.querySelectorAll('.hint').forEach(hint => hint.remove());
    return Array.from(copy.querySelectorAll('.cm-line'), line => line.textContent).join('\n');
  });
}

export const hasText = (page, text) => eventually(async () => assert.equal(await textIn(page), text));

/** Replaces the program in one edit. Playwright's `fill` selects behind the editor's back, and hints that arrive then undo the selection. */
export async function write(page, text) {
  const program = programIn(page);
  await program.press('Control+a');
  await program.page().keyboard.insertText(text);
  await hasText(page, text);
}

export class Site {
  /** Pages beside the playground, by their paths. */
  pages = new Map();
  /** Answers that take the place of files, by their names. */
  standIns = new Map();
  /** Errors of scripts, and requests for anything but the playground's files. */
  faults = [];

  async listen() {
    this.server = http.createServer((request, response) => this.serve(request.url, response)).listen(0, '127.0.0.1');
    await once(this.server, 'listening');
    this.origin = `http://127.0.0.1:${this.server.address().port}`;
    this.address = `${this.origin}/course/play/`;
  }

  async start(browser = 'chromium') {
    await this.listen();
    this.browser = await (browser === 'firefox' ? firefox.launch(firefoxOptions()) : chromium.launch(launchOptions()));
  }

  serve(url, response) {
    if (this.pages.has(url)) return response.writeHead(200, { 'content-type': 'text/html' }).end(this.pages.get(url));
    const name = url.replace('/course/play/', '') || 'index.html';
    if (this.standIns.has(name)) return this.standIns.get(name)(response);
    if (!fs.readdirSync(folder).includes(name)) return response.writeHead(404).end();
    response.writeHead(200, { 'content-type': TYPES[path.extname(name)] ?? 'application/octet-stream' }).end(fs.readFileSync(path.join(folder, name)));
  }

  /** A page of a visitor who has never been here. */
  async visit(fragment = '', options = {}) {
    await this.context?.close();
    this.context = await this.browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    this.context.setDefaultTimeout(TIMEOUT);
    this.context.on('weberror', error => this.faults.push(String(error.error())));
    this.context.on('request', request => request.url().includes('//127.0.0.1:') || request.url().startsWith('data:') || this.faults.push(request.url()));
    return this.newTab(fragment);
  }

  /** Another page of the same visitor. */
  async newTab(fragment = '') {
    const page = await this.context.newPage();
    await page.goto(this.address + fragment);
    return page;
  }

  async stop() {
    await this.browser?.close();
    this.server?.close();
  }
}
