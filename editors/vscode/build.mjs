// Bundles the extension into dist/.
import { copyFileSync } from 'node:fs';

import { build } from 'esbuild';

const common = { bundle: true, minify: true, outdir: 'dist', logLevel: 'warning' };
await build({ ...common, entryPoints: ['src/extension.ts'], platform: 'node', target: 'node20', external: ['vscode'] });
await build({ ...common, entryPoints: ['src/panel/page.ts'], target: 'es2022' });
copyFileSync('../../syntaxes/while.tmLanguage.json', 'dist/while.tmLanguage.json');
