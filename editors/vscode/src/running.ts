// Runs a program, and asks for input whenever it needs more. The playground shares this.

/** The answer to `while.run`. */
export interface Outcome {
  text: string;
  output: string[];
  needsInput: boolean;
  wantedVariable?: string;
}

/** An action that repeats a failing run gives these. */
export interface Given {
  input?: string;
}

export interface RunConsole {
  show(text: string): void;
  /** `undefined` if the user gives up. */
  ask(variable: string | undefined): PromiseLike<string | undefined>;
}

export const NUMBERS = /^[\s,]*([-+]?\d+([\s,]+|$))*$/;

export function questionFor(variable: string | undefined): string {
  return variable === undefined ? 'The program asks for input' : `The value of ${variable}`;
}

/** A run is repeatable, so the server runs the program again with each new piece of input. */
export async function runWithInput(execute: (options: object) => Promise<Outcome>, console: RunConsole, given: Given): Promise<void> {
  let input = given.input === undefined ? '' : `${given.input}\n`;
  // Each run draws other numbers, but not each repetition within it.
  const seed = given.input === undefined ? Math.floor(Math.random() * 2 ** 32) : 0;
  for (;;) {
    const outcome = await execute({ readsInputs: true, ...given, input, seed });
    if (!outcome.needsInput) return console.show(outcome.text);
    console.show(outcome.output.join('\n'));
    const more = await console.ask(outcome.wantedVariable);
    if (more === undefined) return console.show(outcome.text);
    input += `${more}\n`;
  }
}
