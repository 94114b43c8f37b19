// The VS Code that all test files of one process share, and the steps that they take in it.
//
// What is tested goes through the keyboard, the mouse and the page. What only prepares a test goes through VS Code's API.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { after, afterEach, before, describe } from 'node:test';

import { chromium } from 'playwright-core';

import { eventually, launchOptions, root, screenshot, TIMEOUT, withoutLabels } from '../../test/browser.mjs';
import { CodeServer } from './code-server.mjs';
import { DriverLink } from './driver/link.mjs';

export { eventually, root };

/** WHILE_PACKAGE is `native`, `universal`, or `browser` for the universal package in the browser's own extension host. */
export const kind = process.env.WHILE_PACKAGE ?? 'native';
const vsix = path.join(root, kind === 'native' ? 'target/while-lsp.vsix' : 'target/while-lsp-universal.vsix');

const USER_SETTINGS = {
  'chat.disableAIFeatures': true,
  'editor.cursorBlinking': 'solid',
  'editor.experimental.asyncTokenization': false,
  'editor.minimap.enabled': false,
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'git.enabled': false,
  'remote.autoForwardPorts': false,
  'telemetry.telemetryLevel': 'off',
  'workbench.enableExperiments': false,
  // Round corners and shadows are slow to draw without a graphics card.
  'workbench.experimental.modernUI': false,
  'workbench.shadows': false,
  // Otherwise a panel that takes the focus as it loads would close the list.
  'workbench.quickOpen.closeOnFocusLost': false,
  'workbench.reduceMotion': 'on',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.startupEditor': 'none',
  ...(kind === 'browser' && { 'remote.extensionKind': { 'while-lsp.while-lsp': ['web', '-workspace'] } }),
};
const THEMES = {
  light: { name: 'Light Modern', className: 'vs' },
  dark: { name: 'Dark Modern', className: 'vs-dark' },
  'high-contrast': { name: 'Default High Contrast', className: 'hc-black' },
};
const KEYBINDINGS = [{ key: 'f4', command: 'editor.action.forceRetokenize' }];

class Workbench {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), 'while-'));
  server = new CodeServer();
  /** The extension writes the first of these. */
  changedSettings = new Set(['while.hints.analysis', 'workbench.colorTheme']);

  async start() {
    this.write('profile/User/settings.json', JSON.stringify(USER_SETTINGS));
    this.write('profile/User/keybindings.json', JSON.stringify(KEYBINDINGS));
    fs.mkdirSync(path.join(this.folder, 'examples'));
    const socket = path.join(this.folder, 'driver.socket');
    this.driver = new DriverLink(socket);
    this.address = await this.server.start(this.folder, vsix, socket);
    this.browser = await chromium.launch(launchOptions());
    this.page = await this.browser.newPage({ viewport: { width: 1280, height: 720 } });
    this.page.setDefaultTimeout(TIMEOUT);
    this.devTools = await this.page.context().newCDPSession(this.page);
    // A busy machine is never idle. Without this function, VS Code does its background work at once, as it does in Safari.
    await this.page.addInitScript(() => delete window.requestIdleCallback);
  }

  async stop() {
    await this.browser?.close();
    await this.server.stop();
    this.driver?.close();
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 10 });
  }

  /** Loads the page with a folder or a `.code-workspace` file of the temporary folder. */
  async load(workspace) {
    const url = new URL(this.address);
    url.searchParams.set(workspace.endsWith('.code-workspace') ? 'workspace' : 'folder', path.join(this.folder, workspace));
    await Promise.all([this.driver.accept(), this.page.goto(url.href)]);
    // VS Code makes many of its parts only when it is idle after the start, such as formatting on save. This mark follows the last.
    await this.page.waitForFunction(() => performance.getEntriesByName('code/didCreateWorkbenchContributions/3').length > 0);
    this.workspace = workspace;
    await this.execute('workbench.action.closeSidebar');
  }

  /** Undoes what earlier tests did, and opens a file among fresh examples, with a fresh server. See `visit` for the options. */
  async startOver({ file, files = {}, userSettings = {}, needsNewPage = false }) {
    if (this.workspace !== undefined) await this.closeEverything();
    const examples = path.join(this.folder, 'examples');
    // The folder itself stays, because VS Code watches it.
    for (const name of fs.readdirSync(examples)) {
      if (name !== '.vscode') fs.rmSync(path.join(examples, name), { recursive: true });
    }
    fs.cpSync(path.join(root, 'examples'), examples, { recursive: true });
    for (const [name, text] of Object.entries(files)) this.write(`examples/${name}`, text);

    const keepsPage = this.workspace === 'examples' && !needsNewPage;
    if (!keepsPage) await this.load('examples');
    await this.configure(userSettings, 'Global');
    await this.configure({});
    if (keepsPage) await this.execute('while.restart');
    await this.open(`examples/${file}`);
  }

  closeEverything() {
    return this.withApi(async vscode => {
      const { commands, debug, window, workspace } = vscode;
      if (debug.activeDebugSession) await debug.stopDebugging();
      debug.removeBreakpoints(debug.breakpoints);
      for (const document of workspace.textDocuments.filter(it => it.isDirty)) {
        await window.showTextDocument(document);
        await commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
      }
      for (const part of ['QuickOpen', 'AllEditors', 'Panel', 'Sidebar']) await commands.executeCommand(`workbench.action.close${part}`);
      await commands.executeCommand('notifications.clearAll');
    });
  }

  /** Runs `work(vscode, ...values)` in an extension host. It sees no variable of the test, and its values and result pass as JSON. */
  withApi(work, ...values) {
    return this.driver.call(work, values);
  }

  /** Runs a command by its id, to its end. */
  execute(...command) {
    return this.withApi(async (vscode, ...given) => void (await vscode.commands.executeCommand(...given)), ...command);
  }

  /** Replaces the settings that tests have made, in the workspace or, with `Global`, in the profile. */
  configure(settings, scope = 'Workspace') {
    for (const name of Object.keys(settings)) this.changedSettings.add(name);
    const update = async (vscode, names, settings, scope) => {
      for (const name of names) {
        const all = vscode.workspace.getConfiguration();
        const present = all.inspect(name)[`${scope.toLowerCase()}Value`];
        if (present !== settings[name]) await all.update(name, settings[name], vscode.ConfigurationTarget[scope]);
      }
    };
    const names = [...this.changedSettings].filter(name => scope === 'Workspace' || !(name in USER_SETTINGS));
    return this.withApi(update, names, settings, scope);
  }

  /** Opens a file below the temporary folder. */
  open(file) {
    const show = async (vscode, file) => void (await vscode.window.showTextDocument(vscode.Uri.file(file), { preview: false }));
    return this.withApi(show, path.join(this.folder, file));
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

  /** The visible lines with their hints, in order. */
  async text() {
    const lines = await this.editor.locator('.view-line').evaluateAll(all => all.map(line => [line.offsetTop, line.textContent]));
    return lines.sort((a, b) => a[0] - b[0]).map(([, text]) => text.replace(/\s+/g, ' ').trim()).join('\n');
  }

  /** The whole text of the active editor, without hints. */
  source() {
    return this.withApi(vscode => vscode.window.activeTextEditor.document.getText());
  }

  /** Types keys, where `\b` is Backspace. Without a `delay` between them, a line's keys arrive faster than VS Code can draw. */
  async type(keys, { delay } = {}) {
    for (const piece of keys.split(/([\n\b])/)) {
      if (piece === '\n') {
        // VS Code indents a new line only if it has coloured the lines above. It does that in the background, or at our key F4.
        await press('F4');
        await this.page.keyboard.press('Enter', { delay });
      } else if (piece === '\b') {
        await this.page.keyboard.press('Backspace', { delay });
      } else if (delay === undefined) {
        await Promise.all([...piece].map(key => this.devTools.send('Input.dispatchKeyEvent', { type: 'keyDown', key, text: key })));
      } else {
        await this.page.keyboard.type(piece, { delay });
      }
    }
  }

  /** Types into the quick pick once it has opened, and takes the entry with that text. */
  async pick(typed, entry = typed) {
    await this.page.locator('.quick-input-box input').fill(typed);
    await this.choose(entry);
  }

  choose(entry) {
    return this.page.locator('.quick-input-list .monaco-list-row', { hasText: entry }).first().click();
  }

  /** Takes a command from the palette. */
  async command(title) {
    await this.execute('workbench.action.quickOpen', `>${title}`);
    await this.choose(title);
  }

  /** Answers the input box that is open. */
  async answer(text) {
    const input = this.page.locator('.quick-input-box input');
    await input.fill(text);
    await input.press('Enter');
  }

  async useTheme(theme) {
    const { name, className } = THEMES[theme];
    await this.withApi((vscode, name) => vscode.workspace.getConfiguration().update('workbench.colorTheme', name, true), name);
    await this.page.locator(`.monaco-workbench.${className}`).waitFor();
  }

  /** Puts the focus and the cursor into the first editor, or into the one that shows `file`. Both numbers count from 1. */
  goTo(line, column, file = null) {
    const move = async (vscode, line, column, file) => {
      const isWanted = editor => (file === null ? editor.viewColumn === 1 : editor.document.fileName.endsWith(file));
      const { document, viewColumn } = vscode.window.visibleTextEditors.find(isWanted);
      await vscode.window.showTextDocument(document, { viewColumn, selection: new vscode.Range(line, column, line, column) });
    };
    return this.withApi(move, line - 1, column - 1, file);
  }

  save() {
    return this.execute('workbench.action.files.save');
  }

  async setBreakpoint() {
    await press('F9');
    await this.editor.locator('[class*=codicon-debug-breakpoint]').waitFor();
  }

  async stopDebugger() {
    await press('Shift+F5');
    await this.page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
  }

  /** Opens the menu of code actions, and takes one. */
  async codeAction(title) {
    // An open menu takes no further actions, so this waits until the server offers the one.
    const offered = async vscode => {
      const { document, selection } = vscode.window.activeTextEditor;
      const actions = await vscode.commands.executeCommand('vscode.executeCodeActionProvider', document.uri, selection);
      return actions.map(action => action.title).join('\n');
    };
    await eventually(async () => assert.ok((await this.withApi(offered)).includes(title), `"${title}" is not offered`));
    await this.withApi(async vscode => {
      // A move of the cursor starts a timer for the light bulb, whose request would cancel the menu's. A change of providers stops it.
      vscode.languages.registerCodeActionsProvider('*', { provideCodeActions: () => [] }).dispose();
      await vscode.commands.executeCommand('editor.action.quickFix');
    });
    // The menu ignores the mouse until it has moved.
    const box = await this.page.locator('.action-widget .monaco-list-row', { hasText: title }).first().boundingBox();
    await this.page.mouse.move(box.x + 40, box.y + 8, { steps: 2 });
    await this.page.mouse.click(box.x + 44, box.y + 10);
  }

  screenshot(name, hasFailed) {
    return screenshot(this.page, `${kind}/${name}`, hasFailed);
  }
}

export const workbench = new Workbench();
after(() => workbench.stop());
let started;

/**
 * A group of tests, each of which starts where the one before ended. The options say where the first starts:
 * - `file` is the example that is open;
 * - `files` has the texts of further examples, by their names;
 * - `userSettings` go into the profile;
 * - `needsNewPage` is for tests of how the extension starts, or that count the problems of all documents.
 *   VS Code keeps a document that an extension has opened for minutes after its tab has closed.
 */
export function visit(name, options, tests) {
  describe(`${name} (${kind})`, () => {
    before(async () => {
      await (started ??= workbench.start());
      await workbench.startOver(options);
    });
    afterEach(context => workbench.screenshot(context.name, !context.passed));
    tests();
  });
}

export async function screenshotsInBothThemes(name) {
  if (!process.env.WHILE_SCREENSHOTS) return;
  for (const theme of ['dark', 'light']) {
    await workbench.useTheme(theme);
    await workbench.screenshot(`${name}-${theme}`);
  }
}

export const press = key => workbench.page.keyboard.press(key);

export const shows = pattern => eventually(async () => assert.match(withoutLabels(await workbench.text()), pattern));

export const warnings = count => eventually(async () => assert.equal(await workbench.editor.locator('.squiggly-warning').count(), count));

export const warningsInAllFiles = count => workbench.page.locator(`[id="status.problems"] [aria-label*="Warnings: ${count}"]`).waitFor();

/** Waits until exactly these nodes and edges of the panel have a class. */
export function marked(className, ids) {
  const parts = workbench.panel.locator(`svg g.${className}`);
  return eventually(async () => assert.deepEqual(await parts.evaluateAll(all => all.map(part => part.id).sort()), ids));
}

export function variables(pattern) {
  return eventually(async () => assert.match((await workbench.page.locator('.debug-variables').innerText()).replace(/\s+/g, ' '), pattern));
}
