// The panel's page. It computes nothing: every graph, set and step comes from the server.
import './page.css';

import { Canvas } from './canvas';
import { button, element, options, scrollToRow, sentenceOf } from './dom';
import { listen, request, tell } from './link';
import type { Analysis, Block, Chosen, Condition, Path, Position, Side, Table, Trace, View } from './messages';
import { Reason } from './reason';
import { pathsOf, SemanticsControls } from './semantics';
import { conditionsOf, elementsOf, sheet, tableOf } from './sheets';
import { Stepper } from './stepper';
import { Tabs, TITLES } from './tabs';

const OF_DEPENDENCE = {
  dominance: { view: 'dominance' },
  'dominator tree': { view: 'dominators' },
  'post-dominator tree': { view: 'post-dominators' },
  'dependence graph': { view: 'dependence' },
  'information flow': { view: 'flows' },
  'minimal SSA': { view: 'ssa' },
  'pruned SSA': { view: 'ssa', pruned: true },
  'what affects the statement': { view: 'slice' },
  'what the statement affects': { view: 'slice', forward: true },
};
const WITH_FACTS = ['cfg', 'super', 'table'];
const WITH_ANALYSIS = [...WITH_FACTS, 'trace', 'equations', 'lattice'];
/** How the server starts its refusal of a view that would answer an open question. */
const WITHHELD = 'This would give away';

let view = 'cfg';
/** Until the user chooses an analysis here, the panel shows the hinted one. */
let chosenAnalysis: string | undefined;
let blocks: Block[] = [];
let cursor: Position | undefined;
/** The block at which the debugger stands. */
let running: string | undefined;
/** The names of the analyses at the last redraw. */
let knownAnalyses: string[] | undefined;
/** The user has asked to see this view although it answers an open question. */
let isRevealed = false;
/** The page still has the view before the chosen one. */
let isViewPending = true;
/** The host has chosen the view, as a link does. */
let isChosenByHost = true;
/** The position of the path that is lit. */
let openPath: number | undefined;
/** Counts redraws, so that a slow one cannot overwrite a later one. */
let drawing = 0;

const events = { onBlock: select, onFact: ask };
const tabs = new Tabs(chooseTab);
const analysis = element('select', { ariaLabel: 'Analysis', onchange: () => choose({ analysis: analysis.value }) });
const solver = choice('Solver', ['worklist', 'nodes', 'chaotic', 'jacobi'].map(it => [it, it]));
const solution = choice('Solution', [['mfp', 'fixed point (MFP)'], ['mop', 'all paths (MOP)']]);
const nodes = choice('Nodes', [['cfg', 'single blocks'], ['basic-blocks', 'basic blocks']]);
const dependence = choice('Dependence', Object.keys(OF_DEPENDENCE).map(it => [it, it]));
const semantics = new SemanticsControls(() => void redraw(true));
const exporter = button('Export SVG', 'Save the graph as an SVG file', () => void exportGraph());
const problem = element('p', { className: 'problem', role: 'alert', hidden: true });
const main = element('main', { role: 'tabpanel', tabIndex: -1 });
const canvas = new Canvas(events);
const reason = new Reason((labels, path) => mark('witness', labels, path));
const stepper = new Stepper(canvas);
document.body.append(tabs.root, element('div', { className: 'bar' }, analysis, solver, solution, nodes, dependence, ...semantics.parts, exporter), problem, main, reason.root);

function choice(name: string, choices: [value: string, text: string][]): HTMLSelectElement {
  return element('select', { ariaLabel: name, onchange: () => choose({}) }, ...options(choices));
}

function show<Data>(given: object): Promise<View<Data>> {
  return request('while.show', { analysis: analysis.value, reveal: isRevealed, ...given });
}

/** What is not named stays. */
function choose(change: Chosen): void {
  if (change.view !== undefined && Object.hasOwn(TITLES, change.view)) view = change.view;
  chosenAnalysis = change.analysis ?? chosenAnalysis;
  [isRevealed, isChosenByHost] = [false, false];
  tellChoice();
  void redraw(true);
}

/** The first option of a list is its default, and goes without saying. */
function tellChoice(): void {
  const unusual = (list: HTMLSelectElement): string | undefined => (list.selectedIndex > 0 ? list.value : undefined);
  tell({ type: 'chosen', chosen: { view, analysis: chosenAnalysis, solution: unusual(solution), solver: unusual(solver) } });
}

function takeChoiceOfHost(chosen: Chosen): void {
  solution.value = chosen.solution ?? 'mfp';
  solver.value = chosen.solver ?? 'worklist';
  [chosenAnalysis, knownAnalyses] = [chosen.analysis, undefined];
  reason.ask(undefined);
  choose(chosen);
  isChosenByHost = true;
}

function chooseTab(name: string, isByPointer: boolean): void {
  // The arrow keys should then step, and not go on to the next tab.
  if (name === 'trace' && isByPointer) main.focus({ preventScroll: true });
  choose({ view: name });
}

async function exportGraph(): Promise<void> {
  const isStep = view === 'trace';
  const parts = [ofDependence().view ?? TITLES[view], WITH_ANALYSIS.includes(view) && analysis.value, isStep && `step-${stepper.number}`];
  const name = parts.filter(Boolean).join('-').toLowerCase().replaceAll(' ', '-');
  tell({ type: 'export', name, svg: await canvas.asFile(isStep ? stepper.caption() : []) });
}

function select(label: string): void {
  const block = blocks.find(it => it.label === label);
  if (block) tell({ type: 'select', range: block.range });
}

function selectLine(line: number): void {
  const start = { line: line - 1, character: 0 };
  tell({ type: 'select', range: { start, end: start } });
}

function ask(label: string, side: Side, fact: string): void {
  reason.ask({ analysis: analysis.value, label, side, fact });
  void explain();
}

function explain(): Promise<void> | void {
  if (!WITH_FACTS.includes(view)) return reason.hide();
  return reason.update({ analysis: analysis.value, solution: view === 'table' ? solution.value : 'mfp', reveal: isRevealed }, blocks);
}

function mark(name: string, labels: string[], path?: string[]): void {
  canvas.mark(name, labels, path);
  main.querySelectorAll<HTMLElement>('tr[data-label]').forEach(it => it.classList.toggle(name, labels.includes(it.dataset['label'] ?? '')));
}

/** The block that the cursor is in, or else the nearest on its line. */
function currentBlock(): Block | undefined {
  const at = cursor;
  const onLine = at ? blocks.filter(({ range }) => range.start.line <= at.line && at.line <= range.end.line) : [];
  return onLine.filter(({ range }) => range.start.character <= (at?.character ?? 0)).pop() ?? onLine[0];
}

/** Marks the blocks of the cursor and the debugger, and brings the one with this class into sight. */
function follow(name: 'current' | 'running'): void {
  const labels = { current: currentBlock()?.label, running };
  mark('current', [labels.current ?? []].flat());
  mark('running', [labels.running ?? []].flat());
  if (view !== 'trace') canvas.follow(labels[name]);
  if (view === 'table') scrollToRow(main.querySelector(`tr.${name}`));
  main.querySelectorAll<HTMLElement>('.condition').forEach(it => it.classList.toggle('current', Number(it.dataset['line']) - 1 === cursor?.line));
}

/** A program's definitions can add analyses at any time, and a new one is what the user wants to see. */
async function offerAnalyses(): Promise<void> {
  const all = await request<Analysis[]>('while/analyses', {});
  if (all.map(it => it.name + it.title).join() !== [...analysis.options].map(it => it.value + it.text).join()) {
    analysis.replaceChildren(...options(all.map(({ name, title }) => [name, title])));
  }
  const added = all.find(it => knownAnalyses?.includes(it.name) === false);
  knownAnalyses = all.map(it => it.name);
  if (added !== undefined && chosenAnalysis !== undefined) {
    chosenAnalysis = added.name;
    tellChoice();
  }
  const chosen = all.find(it => [it.name, it.short].includes(chosenAnalysis ?? '')) ?? all.find(it => it.isHinted);
  analysis.value = chosen?.name ?? 'live-variables';
}

function ofDependence(): { view?: string } {
  return view === 'dominance' ? OF_DEPENDENCE[dependence.value as keyof typeof OF_DEPENDENCE] : {};
}

function sheetOf(shown: View): HTMLElement {
  if (shown.notes) return conditionsOf(shown.data as Condition[], shown.notes, selectLine);
  if (shown.sections) return pathsOf(shown as View<Path[]>, openPath, lightPath);
  if (!shown.page) return tableOf(shown as View<Table>, events);
  const selectPlace = (place: number): void => {
    const range = shown.places?.[place];
    if (range) tell({ type: 'select', range });
  };
  return sheet(TITLES[view] ?? '', ...elementsOf(shown.page, selectPlace));
}

function lightPath(index: number | undefined, labels: string[]): void {
  openPath = index;
  canvas.mark('taken', labels, labels);
}

/** It goes after the `others`, and keeps the place to which its forerunner was scrolled. */
function showSheet(made: HTMLElement, others: HTMLElement[], startsAfresh: boolean): void {
  const scrolled = startsAfresh ? 0 : (main.lastElementChild?.scrollTop ?? 0);
  main.replaceChildren(...others, made);
  made.scrollTo(0, scrolled);
}

function isWithheld(error: unknown): boolean {
  return error instanceof Error && error.message.startsWith(WITHHELD);
}

/** Fetches what the view needs, and gives the step that puts it on the page. */
async function fetchView(startsAfresh: boolean): Promise<() => Promise<void> | void> {
  await offerAnalyses();
  const settings = { solver: solver.value, solution: solution.value, label: currentBlock()?.label, side: 'out', ...semantics.options() };
  const asked = { view: view === 'cfg' ? nodes.value : view, ...settings, ...ofDependence() };
  let hasSets = ['cfg', 'super'].includes(view);
  const shown = await show(asked).catch((error: unknown) => {
    if (!hasSets || !isWithheld(error)) throw error;
    // The graph itself helps with the exercise.
    hasSets = false;
    return show({ ...asked, analysis: 'none' });
  });
  const plain = ['trace', 'paths'].includes(view) ? await show({ view: 'cfg', analysis: 'none' }).catch(() => undefined) : undefined;
  const table = hasSets ? await show<Table>({ view: 'table' }) : undefined;
  return async () => {
    blocks = shown.blocks;
    tabs.offer(shown.views);
    const dot = (plain ?? shown).dot;
    const parts = [...(dot === undefined ? [] : [canvas.root]), ...(view === 'trace' ? [stepper.root] : [])];
    if (startsAfresh) openPath = undefined;
    if (parts.length === 0 || view === 'paths') {
      showSheet(sheetOf(shown), parts, startsAfresh);
    } else if (main.children.length !== parts.length || !parts.every(part => part.isConnected)) {
      main.replaceChildren(...parts);
    }
    if (dot !== undefined) await canvas.draw(dot, table?.data, startsAfresh);
    if (view === 'paths') lightPath(openPath, (shown.data as Path[])[openPath ?? -1]?.labels ?? []);
    if (view === 'trace') stepper.load(shown as View<Trace>, `${analysis.value} ${solver.value}`);
    reason.root.hidden = !hasSets && view !== 'table';
    exporter.hidden = dot === undefined || view === 'paths';
  };
}

async function redraw(isNewView: boolean): Promise<void> {
  // An edit can overtake the first redraw of a view.
  const startsAfresh = (isViewPending ||= isNewView);
  const own = ++drawing;
  tabs.select(view);
  analysis.hidden = !WITH_ANALYSIS.includes(view);
  dependence.hidden = view !== 'dominance';
  semantics.offer(view);
  solver.hidden = view !== 'trace';
  solution.hidden = view !== 'table';
  nodes.hidden = view !== 'cfg';
  exporter.disabled = true;
  exporter.hidden ||= startsAfresh;
  try {
    const apply = await fetchView(startsAfresh);
    if (own !== drawing) return;
    await apply();
    if (own !== drawing) return;
    isViewPending = exporter.disabled = false;
    problem.hidden = true;
    main.classList.remove('stale');
    follow(running === undefined ? 'current' : 'running');
    await explain();
  } catch (error) {
    if (own === drawing) showProblem(error, startsAfresh);
  }
}

function showProblem(error: unknown, startsAfresh: boolean): void {
  if (isWithheld(error) && isChosenByHost) return choose({ view: 'answers' });
  const reveal = button('Show it anyway', 'Show this view, and with it the answer', () => {
    isRevealed = true;
    void redraw(true);
  });
  problem.replaceChildren(...sentenceOf(error instanceof Error ? error.message : String(error)), ...(isWithheld(error) ? [' ', reveal] : []));
  problem.hidden = false;
  // While a line is half typed, the last good picture stays, faded.
  if (startsAfresh || isWithheld(error)) main.replaceChildren();
  main.classList.add('stale');
  reason.hide();
}

let pause: ReturnType<typeof setTimeout> | undefined;

listen(message => {
  switch (message.type) {
    case 'choose':
      return takeChoiceOfHost(message.chosen);
    case 'changed':
      // Laying a graph out takes far longer than analyzing it, so that waits for a pause in typing.
      drawing++;
      exporter.disabled = true;
      clearTimeout(pause);
      pause = setTimeout(() => void redraw(false), 120);
      return;
    case 'cursor':
      cursor = message.position;
      if (['points-to', 'lattice'].includes(view) || ofDependence().view === 'slice') void redraw(false);
      return follow('current');
    case 'running':
      running = message.label;
      return follow('running');
    case 'explain':
      reason.ask(message.question);
      return choose({ view: view === 'super' ? view : 'cfg', analysis: message.question.analysis });
  }
});
