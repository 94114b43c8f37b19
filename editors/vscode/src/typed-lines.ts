// Follows which lines the user has just typed. Only those are given to `while/outdent`, so nothing moves that was there before.
//
// The playground uses this too, so it knows no editor.

/** The lines that one cursor has typed in a row, counted from 0. The cursor is on the last. */
export interface TypedLines {
  first: number;
  last: number;
  /** Until Enter or `;` finishes its line, `fi` may still become `first` or `fi := 1`. */
  isLastFinished: boolean;
}

/** A replacement, at its place in the old text. */
export interface Change {
  line: number;
  column: number;
  isSingleLine: boolean;
  text: string;
}

/** Enter with its indentation, one character, a bracket with its partner, or a deletion. */
const KEYSTROKE = /^((\r?\n[ \t]*)+|.[)\]}"]?|)$/u;
const ONLY_CLOSING_BRACKETS = /^[\s)\]}"]*$/;

/**
 * The typed lines after some changes, for each cursor that has finished one. The changes are in the order of the text.
 * Anything but typing at the end of a line, such as a paste, leaves none.
 */
export function typedAfter(earlier: TypedLines[], changes: Change[], newLine: (number: number) => string): TypedLines[] {
  const typed: TypedLines[] = [];
  let addedLines = 0;
  for (const { line, column, isSingleLine, text } of changes) {
    if (!isSingleLine || !KEYSTROKE.test(text)) return [];
    const pieces = text.split('\n');
    const last = line + addedLines + pieces.length - 1;
    const cursor = (pieces.length === 1 ? column : 0) + (pieces.at(-1) ?? '').length;
    const lastLine = newLine(last);
    const continued = earlier.find(lines => lines.last === line);
    // Backspace that corrects a word is typing. Once the indentation has been changed, the line is where it should be.
    if (text === '' && (continued === undefined || lastLine.slice(0, cursor).trim() === '')) continue;
    if (!ONLY_CLOSING_BRACKETS.test(lastLine.slice(cursor))) return [];

    typed.push({ first: (continued?.first ?? line) + addedLines, last, isLastFinished: lastLine.endsWith(';') });
    addedLines += pieces.length - 1;
  }
  return typed.filter(lines => lines.first < lines.last || lines.isLastFinished);
}
