// Builds elements. Text always goes in as text, never as markup.
import type { Facts } from './messages';

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(text: string, title: string, onclick: () => void): HTMLButtonElement {
  return element('button', { title, onclick, ...(/\w/.test(text) ? {} : { ariaLabel: title }) }, text);
}

export function options(choices: [value: string, text: string][]): HTMLOptionElement[] {
  return choices.map(([value, text]) => element('option', { value }, text));
}

export function row(tag: 'td' | 'th', cells: (Node | string)[]): HTMLTableRowElement {
  return element('tr', {}, ...cells.map(cell => element(tag, {}, cell)));
}

export function setOf(facts: Facts | undefined, show: (fact: string) => Node | string): HTMLElement {
  if (!facts?.length) {
    return element('span', {}, facts ? '∅' : 'unreachable');
  }
  // A line would break inside `x:[0,9]` otherwise.
  const unbroken = (fact: string): HTMLElement => element('span', { className: 'unbroken' }, show(fact));
  return element('span', {}, '{', ...facts.flatMap((fact, index) => (index === 0 ? [unbroken(fact)] : [', ', unbroken(fact)])), '}');
}

/** What stands between backticks is code. */
export function sentenceOf(text: string): (Node | string)[] {
  return text.split('`').map((piece, index) => (index % 2 === 1 ? element('code', {}, piece) : piece));
}

export function paragraphOf(text: string): HTMLElement {
  return element('p', {}, ...sentenceOf(text));
}

/** Scrolls a row into the sight of its sheet. `scrollIntoView` would also scroll the page around the panel. */
export function scrollToRow(wanted: Element | null): void {
  const sheet = wanted?.closest('.details');
  if (!wanted || !sheet) return;
  const [box, window] = [wanted.getBoundingClientRect(), sheet.getBoundingClientRect()];
  sheet.scrollTop += Math.min(box.top - window.top, Math.max(0, box.bottom - window.bottom));
}
