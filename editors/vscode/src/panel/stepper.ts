// Steps through a solver's trace with buttons, a slider or the keys.
import type { Canvas } from './canvas';
import { button, element, row, setOf } from './dom';
import type { Step, Trace, View, Work } from './messages';

function named(work: Work): string {
  return typeof work === 'string' ? work : `(${work.join(',')})`;
}

function effectOf({ changed, widened = [], narrowed = [], starts }: Step, side: string): string {
  if (starts !== undefined) return `starts ${starts}`;
  const others = changed.filter(label => !widened.includes(label) && !narrowed.includes(label));
  const done = Object.entries({ widens: widened, narrows: narrowed, changes: others }).filter(([, labels]) => labels.length > 0);
  return done.map(([verb, labels]) => `${verb} ${side} of ${labels.join(', ')}`).join(' and ') || 'changes nothing';
}

export class Stepper {
  private readonly slider = element('input', { type: 'range', min: '0', value: '0', ariaLabel: 'Step', oninput: () => this.show() });
  private readonly status = element('p', { role: 'status' });
  private readonly details = element('div', { className: 'details', tabIndex: 0 });
  readonly root = element(
    'div',
    { className: 'stepper' },
    element(
      'div',
      { className: 'bar' },
      button('|<', 'First step (Home)', () => this.go(-Infinity)),
      button('<', 'Previous step (←)', () => this.go(-1)),
      button('>', 'Next step (→)', () => this.go(1)),
      button('>|', 'Last step (End)', () => this.go(Infinity)),
      this.slider,
    ),
    this.status,
    this.details,
  );
  private trace: View<Trace> | undefined;

  constructor(private readonly canvas: Canvas) {
    const distances: Record<string, number> = { Home: -Infinity, ArrowLeft: -1, ArrowRight: 1, End: Infinity };
    window.addEventListener('keydown', event => {
      const distance = distances[event.key];
      if (distance !== undefined && this.root.isConnected && !(event.target instanceof HTMLSelectElement)) {
        event.preventDefault();
        this.go(distance);
      }
    });
  }

  load(trace: View<Trace>, startsAfresh: boolean): void {
    this.trace = trace;
    this.slider.max = String(trace.data.steps.length - 1);
    this.go(startsAfresh ? -Infinity : 0);
  }

  private go(distance: number): void {
    this.slider.valueAsNumber = Math.max(0, Math.min(Number(this.slider.max), this.slider.valueAsNumber + distance));
    this.show();
  }

  private show(): void {
    const number = this.slider.valueAsNumber;
    const [trace, step] = [this.trace?.data, this.trace?.data.steps[number]];
    if (trace === undefined || step === undefined) return;
    const side = trace.side.toUpperCase();
    const taking = step.taken === undefined ? '' : `takes ${named(step.taken)} and `;
    const heading = `${step.worklist ? 'Step' : 'Round'} ${number} of ${this.slider.max} ${number === 0 ? 'is the start' : taking + effectOf(step, side)}.`;

    const rows = trace.labels.map(label => {
      const text = this.trace?.blocks.find(block => block.label === label)?.text ?? '';
      const made = row('td', [label, text, setOf(step.values[label], fact => fact)]);
      made.classList.toggle('changed', step.changed.includes(label));
      return made;
    });
    const worklist = step.worklist?.map(work => element('span', { className: 'chip' }, named(work)));
    const summaries = trace.summaryRounds.flatMap((round, index) => round.map(summary => row('td', [String(index), summary])));
    this.status.textContent = heading;
    this.details.replaceChildren(
      worklist ? element('p', { className: 'worklist' }, 'Worklist: ', ...(worklist.length > 0 ? worklist : ['empty'])) : '',
      element('table', { className: 'blocks' }, row('th', ['', 'block', side]), ...rows),
      summaries.length > 0 ? element('table', {}, row('th', ['round', 'new summary']), ...summaries) : '',
      ...(trace.notes ?? []).map(note => element('p', {}, note)),
    );

    // A backward analysis takes the edges of the graph against their arrows.
    const taken = [step.taken ?? []].flat();
    this.canvas.mark('changed', step.changed);
    this.canvas.mark('taken', typeof step.taken === 'string' ? taken : [], trace.side === 'in' ? taken : taken.reverse());
    this.canvas.follow(step.changed[0] ?? taken[0]);
    this.details.querySelector('tr.changed')?.scrollIntoView({ block: 'nearest' });
  }
}
