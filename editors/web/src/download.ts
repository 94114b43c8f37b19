// Downloads the large files, with a line that shows the progress, or else the cause of a failure and a way to try again.
import { button, element } from '../../vscode/src/panel/dom';

/** A download that brings nothing for so long is given up. */
const PATIENCE_SECONDS = 30;

export const downloadStatus = element('p', { className: 'bar download', hidden: true });

/** Tries until it succeeds. `unpack` fails too if the bytes are not the file, as a login page in its place would not be. */
export async function download<T>(file: string, unpack: (bytes: Blob) => Promise<T>): Promise<T> {
  for (let cache: RequestCache = 'default'; ; cache = 'reload') {
    try {
      const result = await unpack(await fetchWithProgress(file, cache));
      downloadStatus.hidden = true;
      return result;
    } catch (error) {
      await offerRetry(`${file} could not be loaded: ${error instanceof Error ? error.message : String(error)}.`);
    }
  }
}

/** Waits until the user wants to. */
export function offerRetry(sentence: string): Promise<void> {
  return new Promise(resolve => {
    const retry = button('Try again', 'Download it again', () => {
      downloadStatus.hidden = true;
      resolve();
    });
    downloadStatus.replaceChildren(element('span', { role: 'alert' }, `${sentence} Your text is safe.`), retry);
    downloadStatus.hidden = false;
  });
}

async function fetchWithProgress(file: string, cache: RequestCache): Promise<Blob> {
  const [controller, progress] = [new AbortController(), element('progress', { ariaLabel: 'Download' })];
  downloadStatus.replaceChildren('Loading the analyses…', progress);
  downloadStatus.hidden = false;
  const startClock = (): number => window.setTimeout(() => controller.abort(new Error(`nothing has come for ${PATIENCE_SECONDS} seconds`)), PATIENCE_SECONDS * 1000);
  let clock = startClock();
  try {
    const { ok, status, headers, body } = await fetch(file, { cache, signal: controller.signal });
    if (!ok || body === null) throw new Error(`the web server answers with the status ${status}`);
    const [reader, pieces, size] = [body.getReader(), [] as BlobPart[], Number(headers.get('content-length'))];
    for (let piece = await reader.read(), received = 0; !piece.done; piece = await reader.read()) {
      pieces.push(piece.value);
      received += piece.value.length;
      if (size > 0) progress.value = received / size;
      clearTimeout(clock);
      clock = startClock();
    }
    return new Blob(pieces);
  } finally {
    clearTimeout(clock);
  }
}
