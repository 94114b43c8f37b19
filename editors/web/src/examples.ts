// The menu of examples. An example opens as a link does, so it overwrites nothing.
import type { Example } from '../../examples.mjs';
import { element, options } from '../../vscode/src/panel/dom';
import { type Work, writeLink } from './link';

/** The build puts the examples here. */
declare const EXAMPLES: [Example, ...Example[]];

/** What the panel shows first, unless that is the graph with live variables. */
const STARTS: Record<string, Pick<Work, 'view' | 'analysis'>> = {
  'available-expressions': { analysis: 'ae' },
  constants: { analysis: 'const' },
  contexts: { analysis: 'const' },
  // The graph and the table would give the answers away.
  exercise: { view: 'equations' },
  pointers: { analysis: 'pt' },
  procedures: { analysis: 'const' },
  'reaching-definitions': { analysis: 'rd' },
  signs: { analysis: 'signs' },
  'very-busy-expressions': { analysis: 'vb' },
  widening: { analysis: 'intervals' },
};

function workOf(example: Example): Work {
  return { code: example.program, definition: example.definition?.text, ...STARTS[example.name] };
}

export const FIRST_WORK = workOf(EXAMPLES[0]);

export function examplesMenu(): HTMLSelectElement {
  const choices = EXAMPLES.map((example): [string, string] => [writeLink(workOf(example)), example.name]);
  const menu = element('select', { ariaLabel: 'Examples' }, element('option', { value: '', hidden: true }, 'Examples'), ...options(choices));
  const showWhichIsOpen = (): void => {
    menu.value = choices.some(([link]) => link === location.hash) ? location.hash : '';
  };
  menu.onchange = () => (location.hash = menu.value);
  window.addEventListener('hashchange', showWhichIsOpen);
  showWhichIsOpen();
  return menu;
}
