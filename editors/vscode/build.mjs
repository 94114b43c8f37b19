// Bundles the extension into dist/, and gathers the licences that go with it.
import { copyFileSync, writeFileSync } from 'node:fs';

import { build } from 'esbuild';

import { examples } from '../examples.mjs';
import { licence, notices } from '../notices.mjs';

const common = /** @type {const} */ ({ bundle: true, minify: true, metafile: true, outdir: 'dist', logLevel: 'warning' });
const extension = { ...common, format: /** @type {const} */ ('cjs'), external: ['vscode'], define: { EXAMPLES: JSON.stringify(examples()) } };
const bundles = [
  await build({ ...extension, entryPoints: { extension: 'src/extension.ts', 'node-worker': 'src/wasm/node-worker.ts' }, platform: 'node', target: 'node20' }),
  await build({ ...extension, entryPoints: { browser: 'src/extension.ts' }, target: 'es2022' }),
  await build({ ...common, entryPoints: { page: 'src/panel/page.ts', 'browser-worker': 'src/wasm/browser-worker.ts' }, target: 'es2022' }),
];
copyFileSync('../../target/wasm/server_bg.wasm', 'dist/server.wasm');
for (const language of ['while', 'analysis']) {
  copyFileSync(`../../syntaxes/${language}.tmLanguage.json`, `dist/${language}.tmLanguage.json`);
}

writeFileSync('LICENSE.txt', licence());
writeFileSync('ThirdPartyNotices.txt', notices(bundles.flatMap(bundle => Object.keys(bundle.metafile.inputs))));
