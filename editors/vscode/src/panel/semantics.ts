// The views Semantics and Paths: their controls, and the list of paths.
import { button, element, options } from './dom';
import { canDebug, tell } from './link';
import type { Path, View } from './messages';
import { elementsOf, sheet } from './sheets';

const KINDS = {
  natural: { semantics: 'natural' },
  'natural, with expressions': { semantics: 'natural', expressions: true },
  structural: { semantics: 'structural' },
  'structural, direct loops': { semantics: 'structural', unfold: 'direct' },
  axiomatic: { semantics: 'axiomatic' },
};

function labelled(name: string, field: HTMLElement): HTMLElement {
  return element('label', {}, `${name} `, field);
}

function wholeNumber(field: HTMLInputElement): number | undefined {
  return /^\d{1,9}$/.test(field.value) ? Number(field.value) : undefined;
}

export class SemanticsControls {
  private readonly kind = element('select', { ariaLabel: 'Semantics' }, ...options(Object.keys(KINDS).map(it => [it, it])));
  private readonly start = element('input', { placeholder: 'x=3, 7 8', title: 'First values of variables, and the numbers of the input', size: 14 });
  private readonly step = element('input', { type: 'number', min: '1', placeholder: 'all', title: 'Show the tree that justifies one step' });
  private readonly unroll = element('input', { type: 'number', min: '0', value: '2', title: 'How often a loop or a recursion is followed' });
  private readonly labels = { start: labelled('Start', this.start), step: labelled('Step', this.step), unroll: labelled('Unroll', this.unroll) };
  readonly parts = [this.kind, ...Object.values(this.labels)];

  constructor(onChange: () => void) {
    for (const part of this.parts) part.onchange = onChange;
  }

  offer(view: string): void {
    const [isDerivation, isPaths] = [view === 'derivation', view === 'paths'];
    this.kind.hidden = !isDerivation;
    this.labels.start.hidden = !isPaths && !(isDerivation && this.kind.value !== 'axiomatic');
    this.labels.step.hidden = !isDerivation || !this.kind.value.startsWith('structural');
    this.labels.unroll.hidden = !isPaths;
  }

  options(): object {
    const kind = KINDS[this.kind.value as keyof typeof KINDS];
    return { ...kind, start: this.start.value, step: wholeNumber(this.step), unroll: wholeNumber(this.unroll) };
  }
}

/** One path is open at a time. `onPath` is told its position, and its labels. */
export function pathsOf(shown: View<Path[]>, open: number | undefined, onPath: (index: number | undefined, labels: string[]) => void): HTMLElement {
  const entries = (shown.sections ?? []).map(({ title, condition, page }, index) => {
    const { labels = [], status = '', witness } = shown.data[index] ?? {};
    const summary = element('summary', {}, element('strong', {}, title), ' · ', element('code', {}, condition));
    const entry = element('details', { className: `path ${status}`, name: 'path', open: index === open }, summary);
    entry.ontoggle = (): void => {
      const debug = witness && canDebug ? [button('Debug this path', 'Start the debugger with this witness', () => tell({ type: 'debug', witness }))] : [];
      if (entry.open && entry.children.length === 1) entry.append(...elementsOf(page), ...debug);
      if (entry.open) onPath(index, labels);
      else if (!entries.some(it => it.open)) onPath(undefined, []);
    };
    return entry;
  });
  return sheet('Paths', ...elementsOf(shown.page ?? []), ...entries);
}
