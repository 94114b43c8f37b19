// What the tests of the extension and of the playground share.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';

export const root = path.resolve(import.meta.dirname, '../..');

/** Retries a check until it stops throwing. */
export async function eventually(check) {
  for (const deadline = Date.now() + 60_000; ; ) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(150);
    }
  }
}

/** For a Chromium that reaches only this machine. */
export function launchOptions() {
  return {
    executablePath: process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  };
}

export function screenshot(page, name) {
  return page.screenshot({ path: path.join(root, 'target/screenshots', `${name.replaceAll(' ', '-')}.png`), animations: 'disabled' });
}
