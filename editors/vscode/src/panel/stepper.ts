// Steps through a solver's trace with buttons, a slider or the keys.
import type { Canvas } from './canvas';
import { button, element, paragraphOf, row, scrollToRow, sentenceOf, setOf } from './dom';
import type { Step, Trace, View, Work } from './messages';
import { procedureHeading } from './sheets';

function named(work: Work): string {
  return typeof work === 'string' ? work : `(${work.join(',')})`;
}

function effectOf({ changed, widened = [], narrowed = [], starts }: Step, side: string): string {
  if (starts !== undefined) return `starts ${starts}`;
  const others = changed.filter(label => !widened.includes(label) && !narrowed.includes(label));
  const done = Object.entries({ widens: widened, narrows: narrowed, changes: others }).filter(([, labels]) => labels.length > 0);
  return done.map(([verb, labels]) => `${verb} ${side} of ${labels.join(', ')}`).join(' and ') || 'changes nothing';
}

/** A solver takes a call and its return in one step, when it leaves the block of the call. */
function headingOf({ data, blocks, sideName = '' }: View<Trace>, number: number, step: Step): string {
  const start = `${step.worklist ? 'Step' : 'Round'} ${number} of ${data.steps.length - 1}`;
  if (number === 0) return `${start} is the start.`;
  if (step.taken === undefined) return `${start} ${effectOf(step, sideName)}.`;
  const source = [step.taken].flat()[0];
  const callees = blocks.find(block => block.label === source)?.calls?.map(name => `\`${name}\``);
  const call = callees ? `, through the call of ${callees.join(' and ')} and its return,` : '';
  return `${start} takes ${named(step.taken)}${call} and ${effectOf(step, sideName)}.`;
}

export class Stepper {
  private readonly slider = element('input', { type: 'range', min: '0', ariaLabel: 'Step', oninput: () => this.goTo(this.slider.valueAsNumber) });
  private readonly status = element('p', { role: 'status' });
  private readonly worklist = element('p', { className: 'worklist' });
  private readonly details = element('div', { className: 'details', tabIndex: 0 });
  readonly root = element(
    'div',
    { className: 'stepper', tabIndex: -1 },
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
    this.worklist,
    this.details,
  );
  private trace: View<Trace> | undefined;
  /** The analysis and the solver. */
  private subject = '';
  /** The step that the user has gone to. It is kept while an edit makes the trace shorter. */
  private wanted = 0;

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

  get number(): number {
    return Math.min(this.wanted, Number(this.slider.max));
  }

  /** It starts from the first step only if the subject is another. */
  load(trace: View<Trace>, subject: string): void {
    if (subject !== this.subject) this.wanted = 0;
    [this.trace, this.subject] = [trace, subject];
    this.slider.max = String(trace.data.steps.length - 1);
    this.show();
  }

  /** The step as lines of text. */
  caption(): string[] {
    const values = Object.entries(this.trace?.data.steps[this.number]?.values ?? {});
    const sets = values.map(([label, facts]) => `${this.trace?.sideName ?? ''}(${label}) = ${setOf(facts, String).textContent}`);
    return [this.status.textContent, this.worklist.textContent, ...sets].filter(line => line !== '');
  }

  private go(distance: number): void {
    this.goTo(Math.max(0, Math.min(Number(this.slider.max), this.number + distance)));
  }

  private goTo(number: number): void {
    this.wanted = number;
    this.show();
  }

  private show(): void {
    const [trace, step] = [this.trace, this.trace?.data.steps[this.number]];
    if (trace === undefined || step === undefined) return;
    this.slider.valueAsNumber = this.number;
    this.status.replaceChildren(...sentenceOf(headingOf(trace, this.number, step)));
    const chips = step.worklist?.flatMap(work => [' ', element('span', { className: 'chip' }, named(work))]);
    this.worklist.hidden = chips === undefined;
    this.worklist.replaceChildren(...(chips ? ['Worklist:', ...(chips.length > 0 ? chips : [' empty'])] : []));

    const blocks = trace.blocks.filter(block => block.label in step.values);
    const rows = blocks.flatMap(({ label, text }, index) => {
      const made = row('td', [element('span', { title: text }, `${label}: ${text}`), setOf(step.values[label], String)]);
      made.classList.toggle('changed', step.changed.includes(label));
      return [...procedureHeading(blocks, index, 2), made];
    });
    const summaries = trace.data.summaryRounds.flatMap((round, index) => round.map(summary => row('td', [String(index), summary])));
    this.details.replaceChildren(
      element('table', { className: 'steps' }, row('th', ['block', trace.sideName ?? '']), ...rows),
      summaries.length > 0 ? element('table', {}, row('th', ['round', 'new summary of a procedure']), ...summaries) : '',
      ...(trace.data.notes ?? []).map(paragraphOf),
    );

    // A backward analysis takes the edges of the graph against their arrows.
    const taken = [step.taken ?? []].flat();
    this.canvas.mark('changed', step.changed);
    this.canvas.mark('taken', typeof step.taken === 'string' ? taken : [], trace.data.side === 'in' ? taken : taken.reverse());
    this.canvas.follow(step.changed[0] ?? taken[0]);
    scrollToRow(this.details.querySelector('tr.changed'));
  }
}
