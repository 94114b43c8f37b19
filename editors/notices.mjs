// The licences of all that the extension and the playground bundle: npm packages in their scripts, and crates in the server.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

/** @typedef {{ name: string, version: string, license: string, folder: string }} Package */

const root = path.resolve(import.meta.dirname, '..');

/** These are compiled into something that no package manager lists them for. */
const EMBEDDED = `Viz.js, Copyright (c) Michael Daines, contains these in object code form:
- Graphviz, under the Eclipse Public License. Its source and licence are at https://www.graphviz.org.
- Expat, under the MIT licence. Its source and licence are at https://libexpat.github.io.

The server contains the Rust standard library, under MIT OR Apache-2.0.`;

/**
 * @param {string[]} inputs The files that went into the bundles.
 * @returns {Package[]}
 */
function npmPackages(inputs) {
  const folders = new Set(inputs.flatMap(input => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  return [...folders].map(folder => ({ ...JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8')), folder }));
}

/** @returns {Package[]} */
function crates() {
  const run = (/** @type {string} */ tool, /** @type {string} */ line) =>
    execFileSync(tool, line.split(' '), { cwd: root, encoding: 'utf8', maxBuffer: 1 << 26 }).trim();
  const targets = [run('rustc', '--print host-tuple'), 'wasm32-unknown-unknown'];
  const each = (/** @type {string} */ flag) => targets.map(target => `${flag} ${target}`).join(' ');
  const linked = run('cargo', `tree --locked --edges normal,no-proc-macro --prefix none ${each('--target')}`).split('\n');
  /** @type {{ packages: (Package & { manifest_path: string })[] }} */
  const { packages } = JSON.parse(run('cargo', `metadata --locked --format-version 1 ${each('--filter-platform')}`));
  return packages
    .filter(({ name, version }) => !name.startsWith('while-lsp') && linked.some(line => `${line} `.startsWith(`${name} v${version} `)))
    .map(crate => ({ ...crate, folder: path.dirname(crate.manifest_path) }));
}

/**
 * Packages with the same licence text share one copy of it.
 * @param {string[]} inputs The files that went into the bundles.
 * @returns {string}
 */
export function notices(inputs) {
  /** @type {Map<string, string[]>} */
  const byText = new Map();
  for (const { name, version, license, folder } of [...npmPackages(inputs), ...crates()]) {
    const files = readdirSync(folder, { withFileTypes: true }).filter(it => it.isFile() && /^(licen[cs]e|copy|notice)/i.test(it.name));
    const texts = files.map(file => readFileSync(path.join(folder, file.name), 'utf8').trim());
    for (const text of texts.length > 0 ? texts : ['These packages name their licence, but include no text of it.']) {
      byText.set(text, [...(byText.get(text) ?? []), `${name} ${version} (${license})`]);
    }
  }
  const sections = [...byText].map(([text, users]) => `${users.join('\n')}\n\n${text}`);
  return `${['while-lsp comes with the following software.', EMBEDDED, ...sections].join(`\n\n${'='.repeat(80)}\n\n`)}\n`;
}

/** @returns {string} */
export function licence() {
  const texts = ['MIT', 'APACHE'].map(name => readFileSync(path.join(root, `LICENSE-${name}`), 'utf8'));
  return ['You may use while-lsp under either of these two licences.\n', ...texts].join('\n');
}
