// The menu of examples. An example opens as a link does, so it overwrites nothing.
import type { Example } from '../../examples.mjs';
import { element, options } from '../../vscode/src/panel/dom';
import { hasText, readLink, type Work, writeLink } from './link';

/** The build puts the examples here. */
declare const EXAMPLES: [Example, ...Example[]];

/** What the panel shows first, unless that is the graph with live variables. */
const STARTS: Record<string, Pick<Work, 'view' | 'analysis'>> = {
  'available-expressions': { analysis: 'ae' },
  constants: { analysis: 'const' },
  contexts: { analysis: 'const' },
  // The panel goes on to the answers, since this view would give them away.
  exercise: { view: 'equations' },
  'hoare-logic': { view: 'conditions' },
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

/** What a link shows before any edit. Without a text of its own, that is the first example. */
export function startOf(link: string): Work {
  const linked = readLink(link);
  return linked !== undefined && hasText(link) ? linked : { ...linked, ...workOf(EXAMPLES[0]) };
}

/** The name of the example that has this link. */
export function exampleAt(link: string): string | undefined {
  return EXAMPLES.find(example => writeLink(workOf(example)) === link)?.name;
}

export function examplesMenu(): HTMLSelectElement {
  const choices = EXAMPLES.map((example): [string, string] => [writeLink(workOf(example)), example.name]);
  const menu = element('select', { ariaLabel: 'Examples' }, element('option', { value: '', hidden: true }, 'Examples'), ...options(choices));
  const showWhichIsOpen = (): void => {
    menu.value = exampleAt(location.hash) === undefined ? '' : location.hash;
  };
  menu.onchange = () => (location.hash = menu.value);
  window.addEventListener('hashchange', showWhichIsOpen);
  showWhichIsOpen();
  return menu;
}
