// Builds the playground into target/web.
import { execFileSync } from 'node:child_process';
import { copyFileSync, cpSync, rmSync, writeFileSync } from 'node:fs';

import { build } from 'esbuild';

import { examples } from '../examples.mjs';
import { licence, notices } from '../notices.mjs';
import { writeManual } from './manual.mjs';

const outdir = '../../target/web';
rmSync(outdir, { recursive: true, force: true });

const { metafile } = await build({
  entryPoints: { playground: 'src/main.ts', panel: 'src/panel-page.ts', manual: 'src/manual.css', worker: '../vscode/src/wasm/browser-worker.ts' },
  define: { EXAMPLES: JSON.stringify(examples()) },
  target: 'es2022',
  bundle: true,
  minify: true,
  metafile: true,
  logLevel: 'warning',
  outdir,
});
cpSync('static', outdir, { recursive: true });
writeManual(outdir);
copyFileSync('../vscode/media/icon.svg', `${outdir}/icon.svg`);
// Many web servers send WebAssembly uncompressed, and xz saves a quarter over gzip.
copyFileSync('../../target/wasm/server_bg.wasm', `${outdir}/server.wasm`);
execFileSync('xz', ['--check=crc32', '--lzma2=preset=9e,dict=8MiB,pb=0,lc=4', `${outdir}/server.wasm`]);
writeFileSync(`${outdir}/licences.txt`, `${licence()}\n${notices(Object.keys(metafile.inputs))}`);
