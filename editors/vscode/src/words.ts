// Tells which words of a line open or close a body. Neovim's `words.lua` follows the same rules.
//
// Words such as `loop` and `repeat` are variables too, so they count only where they cannot be one.

const COMMENT = /\/\/.*|#.*|(^|\s)--(\s.*|$)|^\s*%.*|\/\*.*?\*\/|\(\*\s.*?\*\)|\{-.*?-\}/g;

/** After a word, this shows that the word is not being assigned or used as a label. */
export const NOT_ASSIGNED = String.raw`(?!\s*(\[[^\]]*\]\s*)?([:=←≔]|<-|[-+*/%]=|(\+\+|--)\s*($|;)))`;
export const ELSE_IF = String.raw`^(elif|elsif|elseif)(?=\s|[(\[].*\bthen\b)${NOT_ASSIGNED}`;

const NAME = String.raw`[\p{L}_][\p{L}\p{Nd}_']*`;
const STATEMENT_START = String.raw`(?<=(^|[;{]|\b(then|else|do|begin)\s)\s*)`;
const FUNCTION_WORD = '(proc|procedure|function|func|fun|fn|def|void|int|integer|bool|boolean|nat)';
const PARAMETERS_AND_RESULT = String.raw`\s*\([^)]*\)(\s*(:|->)\s*${NAME}|\s*returns\s*\([^)]*\))?`;

/** Stands for a `repeat` that `until` closes. A variable cannot be taken for it, because code is in lower case. */
export const REPEAT = 'REPEAT';

interface Translation {
  pattern: RegExp;
  words: string;
}

function translation(pattern: string, words: string): Translation {
  return { pattern: new RegExp(pattern, 'gu'), words: ` ${words} ` };
}

/** Each construct with such words, and the plain keywords that open or close a body in the same way. */
const TRANSLATIONS: Translation[] = [
  translation(String.raw`\bend\s+if(?=\s*($|;))`, 'fi'),
  translation(String.raw`\bend\s+(while|for|loop|repeat)(?=\s*($|;))`, 'od'),
  translation(ELSE_IF, 'else if'),
  translation(String.raw`${STATEMENT_START}repeat\b${NOT_ASSIGNED}[^;]*[\s)]times(?=$|[\s({])${NOT_ASSIGNED}`, 'while do'),
  translation(String.raw`${STATEMENT_START}(for(?=[\s(])|loop(?=\s))${NOT_ASSIGNED}`, 'while'),
  translation(String.raw`(${STATEMENT_START}|(?<=\(\s*))repeat(?=$|[\s({])${NOT_ASSIGNED}`, REPEAT),
  translation(String.raw`${STATEMENT_START}(var|let|local)\s[^;]*[^;,\s]\s+in(?=$|\s)`, 'begin'),
  translation(String.raw`^module\s+${NAME}`, 'begin'),
  translation(String.raw`^(?!.*\{)${FUNCTION_WORD}\s+${NAME}${PARAMETERS_AND_RESULT}`, 'begin'),
  translation(String.raw`^${NAME}${PARAMETERS_AND_RESULT}\s*[=:]$`, 'begin'),
];

/** A line without its indentation, its comments and the content of its strings, in lower case. */
export function codeOf(line: string): string {
  return line.replace(/"[^"]*"/g, '""').replace(COMMENT, ' ').trim().toLowerCase();
}

/** The words of some code, in which `for i := 1 to n do` counts as `while … do`, and so on. */
export function wordsOf(code: string): string[] {
  let plain = code;
  for (const { pattern, words } of TRANSLATIONS) {
    plain = plain.replace(pattern, words);
  }
  return plain.match(/[\p{L}\p{Nd}_']+/gu) ?? [];
}
