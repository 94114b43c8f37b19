// Starts a real VS Code (code-server) on the loopback interface, with a new profile that holds only our .vsix.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

import { chromium } from 'playwright-core';

import { eventually, launchOptions, root, screenshot } from '../../test/browser.mjs';

export { eventually, root };

/** WHILE_PACKAGE is `native`, `universal`, or `browser` for the universal package in the browser's own extension host. */
export const kind = process.env.WHILE_PACKAGE ?? 'native';
const vsix = path.join(root, kind === 'native' ? 'target/while-lsp.vsix' : 'target/while-lsp-universal.vsix');
const codeServer = path.join(root, 'target/tools/bin/code-server');

const QUIET = {
  'chat.disableAIFeatures': true,
  'editor.minimap.enabled': false,
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'git.enabled': false,
  'json.schemaDownload.enable': false,
  'remote.autoForwardPorts': false,
  'telemetry.telemetryLevel': 'off',
  'workbench.enableExperiments': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.startupEditor': 'none',
  ...(kind === 'browser' && { 'remote.extensionKind': { 'while-lsp.while-lsp': ['web', '-workspace'] } }),
};

export class Workbench {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), 'while-'));

  /** `firstOnPath` has entries to put in front of PATH. */
  async start(example, firstOnPath = []) {
    fs.cpSync(path.join(root, 'examples'), path.join(this.folder, 'examples'), { recursive: true });
    fs.mkdirSync(path.join(this.folder, 'profile/User'), { recursive: true });
    this.configure({});
    const homes = ['CONFIG', 'DATA', 'CACHE', 'STATE'].map(kind => [`XDG_${kind}_HOME`, this.folder]);
    const withoutServer = process.env.PATH.split(path.delimiter).filter(folder => !fs.existsSync(path.join(folder, 'while-lsp')));
    // Without VSCODE_CLI, VS Code would take PATH from a login shell.
    const env = { ...process.env, VSCODE_CLI: '1', ...Object.fromEntries(homes), PATH: [...firstOnPath, ...withoutServer].join(path.delimiter) };
    const profile = [`--user-data-dir=${this.folder}/profile`, `--extensions-dir=${this.folder}/extensions`];
    execFileSync(codeServer, [...profile, '--install-extension', vsix], { env });

    const offline = ['--disable-telemetry', '--disable-update-check', '--disable-proxy', '--disable-workspace-trust'];
    this.server = spawn(codeServer, [...profile, ...offline, '--bind-addr=127.0.0.1:0', '--auth=none'], { env, detached: true });
    let log = '';
    for (const stream of [this.server.stdout, this.server.stderr]) stream.on('data', chunk => (log += chunk));
    const url = new URL(await eventually(() => /listening on (http:\S+)/.exec(log)[1]));

    this.browser = await chromium.launch(launchOptions());
    this.page = await this.browser.newPage({ viewport: { width: 1280, height: 720 } });
    url.searchParams.set('folder', path.join(this.folder, 'examples'));
    url.searchParams.set('payload', JSON.stringify([['openFile', `vscode-remote://${url.host}${this.folder}/examples/${example}`]]));
    await this.page.goto(url.href);
    await this.editor.locator('.view-line').first().waitFor({ timeout: 90_000 });
    await this.page.keyboard.press('Control+B');
  }

  async stop() {
    await this.browser?.close();
    if (this.server) {
      process.kill(-this.server.pid);
      await once(this.server, 'exit');
    }
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 10 });
  }

  configure(settings) {
    fs.writeFileSync(path.join(this.folder, 'profile/User/settings.json'), JSON.stringify({ ...QUIET, ...settings }));
  }

  async reloadWith(settings) {
    this.configure(settings);
    await this.page.reload();
  }

  /** Opens a `.code-workspace` file of the temporary folder, and a file in it. */
  async openWorkspace(workspace, file) {
    const url = new URL(this.page.url());
    url.search = '';
    url.searchParams.set('workspace', path.join(this.folder, workspace));
    url.searchParams.set('payload', JSON.stringify([['openFile', `vscode-remote://${url.host}${this.folder}/${file}`]]));
    await this.page.goto(url.href);
    await this.editor.locator('.view-line').first().waitFor({ timeout: 90_000 });
  }

  /** Writes a file below the temporary folder. */
  write(file, text, mode = 0o644) {
    const target = path.join(this.folder, file);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.writeFileSync(target, text, { mode });
  }

  read(file) {
    return fs.readFileSync(path.join(this.folder, file), 'utf8');
  }

  get editor() {
    return this.page.locator('.editor-group-container').first().locator('.monaco-editor').first();
  }

  get panel() {
    return this.page.frameLocator('iframe.webview').frameLocator('#active-frame');
  }

  /** The ids of the panel's nodes and edges that have a class. */
  marked(name) {
    return this.panel.locator(`svg g.${name}`).evaluateAll(all => all.map(part => part.id).sort());
  }

  /** The visible lines with their hints, in order. */
  async text() {
    const lines = await this.editor.locator('.view-line').evaluateAll(all => all.map(line => [line.offsetTop, line.textContent]));
    return lines.sort((a, b) => a[0] - b[0]).map(([, text]) => text.replace(/\s+/g, ' ').trim()).join('\n');
  }

  /** Types into the open quick pick, and takes the entry with that text. */
  async pick(typed, entry = typed, timeout = 30_000) {
    const row = this.page.locator('.quick-input-list .monaco-list-row', { hasText: entry }).first();
    await this.page.locator('.quick-input-box input').fill(typed, { timeout });
    await row.click({ timeout });
  }

  /** A page that is still loading can take the focus, which closes the palette, so this opens it again. */
  async command(title) {
    await eventually(async () => {
      await this.page.keyboard.press('F1');
      await this.pick(`>${title}`, title, 10_000);
    });
  }

  async useTheme(name) {
    await this.command('Preferences: Color Theme');
    await this.page.getByPlaceholder('Select Color Theme').waitFor();
    await this.pick(name);
  }

  async goTo(line, column) {
    const { height } = await this.editor.boundingBox();
    await this.editor.click({ position: { x: 300, y: Math.min(480, height - 30) } });
    await this.page.keyboard.press('Control+G');
    await this.page.locator('.quick-input-box input').fill(`:${line}:${column}`);
    await this.page.keyboard.press('Enter');
  }

  /** Opens the menu of code actions, and takes one. */
  async codeAction(title) {
    const row = this.page.locator('.action-widget .monaco-list-row', { hasText: title }).first();
    await eventually(async () => {
      await this.page.keyboard.press('Escape');
      await this.page.keyboard.press('Control+.');
      await row.waitFor({ timeout: 2000 });
    });
    // The menu ignores the mouse until it has moved.
    const box = await row.boundingBox();
    await this.page.mouse.move(box.x + 40, box.y + 8, { steps: 4 });
    await this.page.mouse.click(box.x + 44, box.y + 10);
  }

  screenshot(name) {
    return screenshot(this.page, `${kind}/${name}`);
  }
}
