// The views that are read and not drawn: the table, pages such as the equations, and the verification conditions.
import { element, paragraphOf, row, sentenceOf, setOf } from './dom';
import type { Condition, Part, Side, Table, View } from './messages';
import { treeOf } from './tree';

export interface BlockEvents {
  onBlock(label: string): void;
  onFact(label: string, side: Side, fact: string): void;
}

export function sheet(name: string, ...children: Node[]): HTMLElement {
  return element('div', { className: 'details', tabIndex: 0, role: 'group', ariaLabel: name }, ...children);
}

/** A row that names the procedure, if another one starts at this block and the program has any. */
export function procedureHeading(blocks: { procedure: string }[], index: number, columns: number): HTMLElement[] {
  const name = blocks[index]?.procedure ?? '';
  const isNamed = name !== blocks[index - 1]?.procedure && blocks.some(it => it.procedure !== 'main');
  return isNamed ? [element('tr', { className: 'procedure' }, element('th', { colSpan: columns }, name))] : [];
}

export function tableOf({ data: table, names }: View<Table>, events: BlockEvents): HTMLElement {
  const rows = table.blocks.flatMap((block, index) => {
    const cell = (side: Side): HTMLElement => {
      const set = setOf(block[side], fact => element('button', { className: 'fact', onclick: () => events.onFact(block.label, side, fact) }, fact));
      set.append(block.morePrecise?.includes(side) ? ' *' : '');
      return set;
    };
    const label = element('button', { className: 'fact', title: 'Select this block in the program' }, block.label);
    const made = row('td', [label, block.text, cell('in'), cell('out')]);
    made.dataset['label'] = block.label;
    made.onclick = (): void => events.onBlock(block.label);
    const contexts = (block.contexts ?? []).map(it => row('td', ['', it.context, setOf(it.in, String), setOf(it.out, String)]));
    contexts.forEach(it => it.classList.add('context'));
    return [...procedureHeading(table.blocks, index, 4), made, ...contexts];
  });
  const header = row('th', ['', 'block', names?.in ?? '', names?.out ?? '']);
  return sheet('Table', element('table', { className: 'blocks' }, header, ...rows), ...(table.notes ?? []).map(paragraphOf));
}

/** An equation that takes several lines goes on under its right side. */
function cellOf(text: string): Node | string {
  const [, left, right] = /^(\S+\(\d+\) = )(.*)$/.exec(text) ?? [];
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
    return 'code' in part ? element('code', {}, part.code) : paragraphOf(part.sentence);
  });
}

const SIGNS = { valid: '✓', invalid: '✗', unknown: '?' };

/** The summary comes first, so that it stays in sight. */
export function conditionsOf(conditions: Condition[], notes: string[], onLine: (line: number) => void): HTMLElement {
  const entries = conditions.map(({ kind, line, formula, verdict, by, message }) => {
    const place = element('button', { className: 'fact', title: 'Go to this line', onclick: () => onLine(line) }, `line ${line}`);
    const outcome = element('strong', {}, `${SIGNS[verdict]} ${verdict}${by === 'built-in' ? '' : ` by ${by}`}`);
    const sentence = paragraphOf(`${message.charAt(0).toUpperCase()}${message.slice(1)}.`);
    const made = element('section', { className: `condition ${verdict}` }, element('div', {}, outcome, ` · ${kind} · `, place), element('pre', {}, formula), sentence);
    made.dataset['line'] = String(line);
    return made;
  });
  const summary = [...notes].reverse().map(paragraphOf);
  return sheet('Conditions', ...summary, ...entries);
}
