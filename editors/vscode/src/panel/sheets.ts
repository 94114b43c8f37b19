// The views that are read and not drawn: the table, pages such as the equations, and the verification conditions.
import { element, row, sentenceOf, setOf } from './dom';
import type { Condition, Part, Side, Table } from './messages';
import { treeOf } from './tree';

export interface BlockEvents {
  onBlock(label: string): void;
  onFact(label: string, side: Side, fact: string): void;
}

export function sheet(name: string, ...children: Node[]): HTMLElement {
  return element('div', { className: 'details', tabIndex: 0, role: 'group', ariaLabel: name }, ...children);
}

export function tableOf(table: Table, events: BlockEvents): HTMLElement {
  const rows = table.blocks.map(block => {
    const cell = (side: Side): HTMLElement => {
      const set = setOf(block[side], fact => element('button', { className: 'fact', onclick: () => events.onFact(block.label, side, fact) }, fact));
      set.append(block.morePrecise?.includes(side) ? ' *' : '');
      return set;
    };
    const label = element('button', { className: 'fact', title: 'Select this block in the program' }, block.label);
    const made = row('td', [label, block.text, cell('in'), cell('out')]);
    made.dataset['label'] = block.label;
    made.onclick = (): void => events.onBlock(block.label);
    return made;
  });
  const notes = (table.notes ?? []).map(note => element('p', {}, note));
  return sheet('Table', element('table', { className: 'blocks' }, row('th', ['', 'block', 'IN', 'OUT']), ...rows), ...notes);
}

/** An equation that takes several lines goes on under its right side. */
function cellOf(text: string): Node | string {
  const [, left, right] = /^((?:IN|OUT)\(\d+\) = )(.*)$/.exec(text) ?? [];
  return left === undefined ? text : element('span', { className: 'equation' }, element('span', {}, left), element('span', {}, right ?? ''));
}

function gridOf(header: string[], rows: string[][]): HTMLElement {
  if (header.includes('equation')) {
    const pairs = rows.map(([label = '', ...equations]) => {
      const made = row('td', [label, element('div', {}, ...equations.map(cellOf))]);
      made.dataset['label'] = label;
      return made;
    });
    return element('table', {}, row('th', ['label', 'equations']), ...pairs);
  }
  const heading = header.some(text => text !== '') ? [row('th', header)] : [];
  return element('table', { className: heading.length > 0 ? '' : 'terms' }, ...heading, ...rows.map(cells => row('td', cells)));
}

/** `onPlace` is told of a click on a conclusion in a tree. */
export function elementsOf(parts: Part[], onPlace?: (place: number) => void): HTMLElement[] {
  return parts.map(part => {
    if ('tree' in part) return treeOf(part.tree, onPlace);
    if ('listing' in part) return element('pre', {}, part.listing);
    if ('grid' in part) return gridOf(part.grid.header, part.grid.rows);
    if ('heading' in part) return element('h3', {}, ...sentenceOf(part.heading));
    return 'code' in part ? element('code', {}, part.code) : element('p', {}, ...sentenceOf(part.sentence));
  });
}

const SIGNS = { valid: '✓', invalid: '✗', unknown: '?' };

/** The summary comes first, so that it stays in sight. */
export function conditionsOf(conditions: Condition[], notes: string[], onLine: (line: number) => void): HTMLElement {
  const entries = conditions.map(({ kind, line, formula, verdict, by, message }) => {
    const place = element('button', { className: 'fact', title: 'Go to this line', onclick: () => onLine(line) }, `line ${line}`);
    const outcome = element('strong', {}, `${SIGNS[verdict]} ${verdict}${by === 'built-in' ? '' : ` by ${by}`}`);
    const sentence = element('p', {}, ...sentenceOf(`${message.charAt(0).toUpperCase()}${message.slice(1)}.`));
    const made = element('section', { className: `condition ${verdict}` }, element('div', {}, outcome, ` · ${kind} · `, place), element('pre', {}, formula), sentence);
    made.dataset['line'] = String(line);
    return made;
  });
  const summary = [...notes].reverse().map(note => element('p', {}, ...sentenceOf(note)));
  return sheet('Conditions', ...summary, ...entries);
}
