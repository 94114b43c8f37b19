// The choice of a subject, and the row of its tabs. Tab stops at the chosen one, and the arrow keys go to its neighbours.
import { element, options } from './dom';

const SUBJECTS: Record<string, Record<string, string>> = {
  Dataflow: {
    cfg: 'Flow graph',
    table: 'Table',
    trace: 'Solver',
    equations: 'Equations',
    lattice: 'Lattice',
    super: 'Supergraph',
    calls: 'Calls',
    interference: 'Registers',
    'points-to': 'Pointers',
  },
  Proofs: { conditions: 'Conditions' },
  Semantics: { derivation: 'Derivation', paths: 'Paths' },
  Dependence: { dominance: 'Dependence' },
  Exercise: { answers: 'Answers' },
};

/** The title of each view. */
export const TITLES = Object.fromEntries(Object.values(SUBJECTS).flatMap(Object.entries<string>));

function subjectOf(view: string): string {
  return Object.keys(SUBJECTS).find(subject => Object.hasOwn(SUBJECTS[subject] ?? {}, view)) ?? '';
}

export class Tabs {
  private readonly subject = element('select', { ariaLabel: 'Subject', onchange: () => this.changeSubject() });
  private readonly tabs = Object.entries(TITLES).map(([name, title]) =>
    element('button', { role: 'tab', value: name, onclick: ({ detail }) => this.onChoice(name, detail > 0) }, title),
  );
  private readonly list = element('div', { role: 'tablist', ariaLabel: 'Views', onkeydown: event => this.move(event) }, ...this.tabs);
  readonly root = element('nav', {}, this.subject, this.list);
  private chosen = 'cfg';
  private offered = ['cfg', 'table', 'trace', 'equations'];
  /** The view that each subject has shown last. */
  private readonly lastViews = new Map<string, string>();

  constructor(private readonly onChoice: (view: string, isByPointer: boolean) => void) {
    this.update();
  }

  select(view: string): void {
    this.chosen = view;
    this.lastViews.set(subjectOf(view), view);
    this.update();
  }

  /** The chosen tab stays, even if an edit has left it with nothing to show. */
  offer(views: string[]): void {
    this.offered = views;
    this.update();
  }

  private available(): string[] {
    return Object.keys(TITLES).filter(view => view === this.chosen || this.offered.includes(view));
  }

  private update(): void {
    const subjects = [...new Set(this.available().map(subjectOf))];
    if (subjects.join() !== [...this.subject.options].map(it => it.value).join()) {
      this.subject.replaceChildren(...options(subjects.map(it => [it, it])));
    }
    this.subject.value = subjectOf(this.chosen);
    for (const tab of this.tabs) {
      tab.ariaSelected = String(tab.value === this.chosen);
      tab.tabIndex = tab.value === this.chosen ? 0 : -1;
      tab.hidden = subjectOf(tab.value) !== this.subject.value || !this.available().includes(tab.value);
    }
  }

  private changeSubject(): void {
    const views = this.available().filter(view => subjectOf(view) === this.subject.value);
    this.onChoice(views.find(view => view === this.lastViews.get(this.subject.value)) ?? views[0] ?? this.chosen, false);
  }

  private move(event: KeyboardEvent): void {
    const shown = this.tabs.filter(tab => !tab.hidden);
    const index = shown.findIndex(tab => tab === event.target);
    const target = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
    const tab = target === undefined ? undefined : shown.at(target % shown.length);
    if (tab === undefined) return;
    event.preventDefault();
    event.stopPropagation();
    tab.focus();
    this.onChoice(tab.value, false);
  }
}
