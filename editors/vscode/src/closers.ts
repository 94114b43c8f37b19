// Finds the indentation that a closer such as `od` or `else` should have. Neovim's `closers.lua` follows the same rules.
//
// Indentation can decide where a body ends, so in any doubt a closer stays where it is.
import { codeOf, ELSE_IF, NOT_ASSIGNED, REPEAT, wordsOf } from './words';

interface Closer {
  /** Matches the code of a finished line that starts with the closer, and never one that starts with a variable. */
  line: RegExp;
  /** The words that begin what it closes. */
  openers: string[];
  /** The words that end such a construct. */
  enders: string[];
}

const BRANCH_ENDERS = ['fi', 'endif', 'end'];
const LOOP_ENDERS = ['od', 'done', 'enddo', 'endwhile', 'endwh', 'endfor', 'rof', 'endloop', 'endrepeat', 'end'];

const CLOSERS: Closer[] = [
  { line: new RegExp(String.raw`^else(?=$|[\s({])${NOT_ASSIGNED}|${ELSE_IF}`), openers: ['if', 'then'], enders: ['else', ...BRANCH_ENDERS] },
  { line: /^((fi|endif)|end\s+if)\s*($|;$|\selse\b)/, openers: ['if', 'then', 'else'], enders: BRANCH_ENDERS },
  {
    line: /^((od|done|enddo|endwhile|endwh|endfor|rof|endloop|endrepeat)|end\s+(while|for|loop|repeat))\s*($|;$|\selse\b)/,
    openers: ['while', 'do'],
    enders: LOOP_ENDERS,
  },
  { line: new RegExp(String.raw`^until(?=[\s(\[])${NOT_ASSIGNED}`), openers: [REPEAT], enders: ['until'] },
  { line: /^end\s*($|[;.]$|\selse\b)/, openers: ['if', 'then', 'else', 'while', 'do', 'begin', 'is', 'program'], enders: [...BRANCH_ENDERS, ...LOOP_ENDERS] },
];
const LABEL = /^[\p{L}\d_]+[.:](?!=)/u;
const BODY_FOLLOWS = ['then', 'else', 'do', 'begin', 'is', REPEAT];

export function indentationOf(line: string): string {
  return line.slice(0, line.length - line.trimStart().length);
}

function closerOf(line: string): Closer | undefined {
  const code = codeOf(line);
  return CLOSERS.find(closer => closer.line.test(code));
}

export function startsWithCloser(line: string): boolean {
  return closerOf(line) !== undefined;
}

/** Whether a line with these words begins what the closer closes, and does not end it too. */
function leavesOpen(words: string[], closer: Closer): boolean {
  let isOpen = false;
  for (const word of words) {
    if (closer.openers.includes(word)) {
      isOpen = true;
    } else if (closer.enders.includes(word)) {
      isOpen = false;
    }
  }
  return isOpen;
}

/** The indentation of the line that opens what the closer on line `number` closes. */
function indentationOfOpener(lines: string[], number: number, closer: Closer): string | undefined {
  let depth = indentationOf(lines[number] ?? '');
  let below: string | undefined;
  for (const line of lines.slice(0, number).reverse()) {
    const code = codeOf(line);
    if (code === '') continue;
    const indentation = indentationOf(line);
    const words = wordsOf(code);
    const isFirst = below === undefined;
    const hasFlatBody = indentation === below && BODY_FOLLOWS.includes(words.at(-1) ?? '');
    below = indentation;

    if (indentation.length > depth.length) {
      // A closer that is left of the line above it was put there by the user.
      if (isFirst) return undefined;
      continue;
    }
    // A label or a mix of tabs and spaces hides how deep a line is, and a flat body hides where it ends.
    if (LABEL.test(code) || !depth.startsWith(indentation) || hasFlatBody) return undefined;
    if (isFirst || indentation !== depth) {
      const headers = words.filter(word => word === 'if' || word === 'while' || word === REPEAT);
      if (leavesOpen(words, closer)) return indentation;
      if (headers.length > 1) return undefined;
    }
    depth = indentation;
  }
  return undefined;
}

/**
 * Where the finished line `number` belongs, if it starts with a closer that is too deep.
 * The lines after it up to `last` are to move with it.
 */
export function homeOfCloser(lines: string[], number: number, last: number): string | undefined {
  const line = lines[number] ?? '';
  const closer = closerOf(line);
  const home = closer === undefined ? undefined : indentationOfOpener(lines, number, closer);
  if (home === undefined || home === indentationOf(line)) {
    return undefined;
  }
  // A line that stays behind, deeper than the closer's new place, could fall into another body.
  const next = lines.slice(last + 1).find(other => codeOf(other) !== '') ?? '';
  return indentationOf(next).length > home.length ? undefined : home;
}
