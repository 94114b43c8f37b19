// Starts a real VS Code (code-server) on the loopback interface, with a new profile that holds our .vsix and the tests' driver.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';

import { eventually, root } from '../../test/browser.mjs';

const launcher = path.join(root, 'target/tools/bin/code-server');

/** The tests need only these of VS Code's own extensions. The others would slow each start. */
const BUILT_IN = ['git', 'git-base', 'theme-defaults'];

function environment(folder) {
  const homes = ['CONFIG', 'DATA', 'CACHE', 'STATE'].map(kind => [`XDG_${kind}_HOME`, folder]);
  const withoutServer = process.env.PATH.split(path.delimiter).filter(entry => !fs.existsSync(path.join(entry, 'while-lsp')));
  // The first three entries stand for the current folder, in which the extension must not look for a server.
  const PATH = ['', '.', 'tools', path.join(folder, 'bin'), ...withoutServer].join(path.delimiter);
  // Without VSCODE_CLI, VS Code would take PATH from a login shell.
  return { ...process.env, ...Object.fromEntries(homes), PATH, VSCODE_CLI: '1' };
}

export class CodeServer {
  /** Keeps the profile in `folder`, and gives the address of the page. */
  async start(folder, vsix, driverSocket) {
    fs.cpSync(path.join(import.meta.dirname, 'driver'), path.join(folder, 'extensions/driver'), { recursive: true });
    fs.mkdirSync(path.join(folder, 'built-in'));
    for (const name of BUILT_IN) {
      fs.symlinkSync(path.join(root, 'target/tools/vscode/code-server/lib/vscode/extensions', name), path.join(folder, 'built-in', name));
    }
    const env = { ...environment(folder), WHILE_DRIVER_SOCKET: driverSocket };
    const profile = [`--user-data-dir=${folder}/profile`, `--extensions-dir=${folder}/extensions`, `--vscode-option=builtin-extensions-dir=${folder}/built-in`];
    await promisify(execFile)(launcher, [...profile, '--install-extension', vsix], { env });

    const offline = ['--disable-telemetry', '--disable-update-check', '--disable-proxy', '--disable-workspace-trust'];
    this.process = spawn(launcher, [...profile, ...offline, '--bind-addr=127.0.0.1:0', '--auth=none'], { env, detached: true });
    let log = '';
    for (const stream of [this.process.stdout, this.process.stderr]) stream.on('data', chunk => (log += chunk));
    return eventually(() => /listening on (http:\S+)/.exec(log)[1]);
  }

  async stop() {
    if (this.process === undefined) return;
    process.kill(-this.process.pid);
    await once(this.process, 'exit');
  }
}
