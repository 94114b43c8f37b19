// What the tests of the extension and of the playground share.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';

export const root = path.resolve(import.meta.dirname, '../..');

/** The server that `cargo build` makes. */
export const serverPath = path.join(root, 'target/debug/while-lsp');

/** How many milliseconds a test waits for a condition before it fails. */
export const TIMEOUT = Number(process.env.WHILE_TIMEOUT ?? 120_000);

/** Waits until a check stops throwing. A check only looks: one that acts would hide a race by repeating the action. */
export async function eventually(check) {
  for (const deadline = Date.now() + TIMEOUT; ; ) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(40);
    }
  }
}

/** Takes the hints `[` and `]¹` out of the text on the screen. */
export const withoutLabels = text => text.replace(/\[(.*?)\][⁰¹²³⁴-⁹]+/g, '$1');

/** For a Chromium that reaches only this machine. The headless shell is quicker, as it draws no window around the page. */
export function launchOptions() {
  const find = 'command -v chromium-headless-shell || command -v chromium';
  return {
    executablePath: process.env.CHROMIUM ?? execFileSync('sh', ['-c', find], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  };
}

/** For an ordinary Firefox, which is driven over WebDriver BiDi. It looks up no names, and so reaches only this machine. */
export function firefoxOptions() {
  return {
    channel: 'moz-firefox',
    executablePath: process.env.FIREFOX ?? execFileSync('sh', ['-c', 'command -v firefox-esr || command -v firefox'], { encoding: 'utf8' }).trim(),
    firefoxUserPrefs: { 'network.proxy.type': 0, 'network.dns.disabled': true },
  };
}

/** A picture is slow to take, so there is one only of a failure, unless WHILE_SCREENSHOTS is set. */
export async function screenshot(page, name, hasFailed = false, clip = undefined) {
  if (hasFailed || process.env.WHILE_SCREENSHOTS) {
    await page.screenshot({ path: path.join(root, 'target/screenshots', `${name.replaceAll(' ', '-')}.png`), animations: 'disabled', clip });
  }
}
