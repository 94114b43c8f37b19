// The example programs, as the extension and the playground offer them.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

const folder = path.resolve(import.meta.dirname, '../examples');
const FIRST = 'tour.while';

/** @typedef {{ name: string, about: string, program: string, definition?: { file: string, text: string } }} Example */

/** @returns {Example[]} */
export function examples() {
  const read = (/** @type {string} */ file) => readFileSync(path.join(folder, file), 'utf8');
  const files = readdirSync(folder).filter(file => file.endsWith('.while') && file !== FIRST);
  return [FIRST, ...files.sort()].map(file => {
    const program = read(file);
    const used = /while: use = (\S+)/.exec(program)?.[1];
    const about = /^(?:\/\/|#) (?!while:)(.*?)(?:\.\s|$)/m.exec(program)?.[1] ?? '';
    return { name: file.replace('.while', ''), about, program, ...(used && { definition: { file: used, text: read(used) } }) };
  });
}
