// The row of tabs. Tab stops at the chosen one, and the arrow keys go to its neighbours.
import { element } from './dom';

export const TITLES = {
  cfg: 'Flow graph',
  table: 'Table',
  trace: 'Solver',
  equations: 'Equations',
  super: 'Supergraph',
  calls: 'Calls',
  lattice: 'Lattice',
  interference: 'Registers',
  'points-to': 'Pointers',
  conditions: 'Conditions',
  dominance: 'Dependence',
  derivation: 'Semantics',
  paths: 'Paths',
};

export class Tabs {
  private readonly tabs = Object.entries(TITLES).map(([name, title]) =>
    element('button', { role: 'tab', value: name, onclick: () => this.onChoice(name) }, title),
  );
  readonly root = element('nav', { role: 'tablist', ariaLabel: 'Views', onkeydown: event => this.move(event) }, ...this.tabs);

  constructor(private readonly onChoice: (view: string) => void) {
    this.offer(['cfg', 'table', 'trace', 'equations']);
  }

  has(view: string): boolean {
    return this.tabs.some(tab => tab.value === view);
  }

  select(view: string): void {
    for (const tab of this.tabs) {
      [tab.ariaSelected, tab.tabIndex] = [String(tab.value === view), tab.value === view ? 0 : -1];
    }
  }

  /** The chosen tab stays, even if an edit has left it with nothing to show. */
  offer(views: string[]): void {
    for (const tab of this.tabs) tab.hidden = !views.includes(tab.value) && tab.ariaSelected !== 'true';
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
    this.onChoice(tab.value);
  }
}
