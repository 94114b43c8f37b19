// Bundles the extension into dist/, and gathers the licences that go with it.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';

import { build } from 'esbuild';

import { examples } from '../examples.mjs';
import { notices } from './notices.mjs';

const common = /** @type {const} */ ({ bundle: true, minify: true, metafile: true, outdir: 'dist', logLevel: 'warning' });
const bundles = [
  await build({ ...common, entryPoints: ['src/extension.ts'], platform: 'node', target: 'node20', external: ['vscode'], define: { EXAMPLES: JSON.stringify(examples()) } }),
  await build({ ...common, entryPoints: ['src/panel/page.ts'], target: 'es2022' }),
];
for (const language of ['while', 'analysis']) {
  copyFileSync(`../../syntaxes/${language}.tmLanguage.json`, `dist/${language}.tmLanguage.json`);
}

const licences = ['MIT', 'APACHE'].map(name => readFileSync(`../../LICENSE-${name}`, 'utf8'));
writeFileSync('LICENSE.txt', ['You may use this extension under either of these two licences.\n', ...licences].join('\n'));
writeFileSync('ThirdPartyNotices.txt', notices(bundles.flatMap(bundle => Object.keys(bundle.metafile.inputs))));
