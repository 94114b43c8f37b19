// Finds the indentation that a closer such as `od` or `else` should have. Neovim's `closers.lua` follows the same rules.
//
// Indentation can decide where a body ends, so in any doubt a closer stays where it is.

interface Closer {
  /** Matches the code of a finished line that starts with the closer, and never one that starts with a variable. */
  line: RegExp;
  /** The words that begin what it closes. */
  openers: string[];
  /** The words that end such a construct. */
  enders: string[];
}

const CLOSERS: Closer[] = [
  { line: /^else(?=$|[\s({])(?!\s*(\[[^\]]*\]\s*)?(:|=|<-|←|[-+*]=))/, openers: ['if', 'then'], enders: ['else', 'fi', 'endif', 'end'] },
  { line: /^(fi|endif)\s*($|;$|\selse\b)/, openers: ['if', 'then', 'else'], enders: ['fi', 'endif', 'end'] },
  { line: /^(od|done|enddo|endwhile)\s*($|;$|\selse\b)/, openers: ['while', 'do'], enders: ['od', 'done', 'enddo', 'endwhile', 'end'] },
  { line: /^end\s*($|[;.]$|\selse\b)/, openers: ['if', 'then', 'else', 'while', 'do', 'begin', 'is', 'program'], enders: ['end', 'fi', 'endif', 'od', 'done', 'enddo', 'endwhile'] },
];
const COMMENT = /\/\/.*|#.*|(^|\s)--(\s.*|$)|^\s*%.*|\/\*.*?\*\/|\(\*\s.*?\*\)|\{-.*?-\}/g;
const LABEL = /^[\p{L}\d_]+[.:](?!=)/u;
const BODY_FOLLOWS = ['then', 'else', 'do', 'begin', 'is'];

export function indentationOf(line: string): string {
  return line.slice(0, line.length - line.trimStart().length);
}

/** A line without its indentation, its comments and the content of its strings, in lower case. */
function codeOf(line: string): string {
  return line.replace(/"[^"]*"/g, '""').replace(COMMENT, ' ').trim().toLowerCase();
}

function wordsOf(code: string): string[] {
  return code.match(/[\p{L}\p{Nd}_']+/gu) ?? [];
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
      const headers = words.filter(word => word === 'if' || word === 'while');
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
