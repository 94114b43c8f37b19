// The panel's page. It computes nothing: every graph, set and step comes from the server.
import './page.css';

import { Canvas } from './canvas';
import { button, element, options, sentenceOf } from './dom';
import { listen, request, tell } from './link';
import type { Analysis, Block, Command, Condition, Explanation, Path, Position, Question, Side, Table, Trace, View } from './messages';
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

let view = 'cfg';
/** Until the user chooses an analysis here, the panel shows the hinted one. */
let chosenAnalysis: string | undefined;
let blocks: Block[] = [];
let cursor: Position | undefined;
/** The block at which the debugger stands. */
let running: string | undefined;
/** The fact whose witness is lit. It is asked again after each edit. */
let question: Question | undefined;
/** The position of the path that is lit. */
let openPath: number | undefined;
/** Counts redraws, so that a slow one cannot overwrite a later one. */
let drawing = 0;

const events = { onBlock: select, onFact: ask };
const tabs = new Tabs(name => choose(name, chosenAnalysis));
const analysis = element('select', { ariaLabel: 'Analysis', onchange: () => choose(view, analysis.value) });
const solver = choice('Solver', ['worklist', 'nodes', 'chaotic', 'jacobi'].map(it => [it, it]));
const solution = choice('Solution', [['mfp', 'fixed point (MFP)'], ['mop', 'all paths (MOP)']]);
const nodes = choice('Nodes', [['cfg', 'single blocks'], ['basic-blocks', 'basic blocks']]);
const dependence = choice('Dependence', Object.keys(OF_DEPENDENCE).map(it => [it, it]));
const semantics = new SemanticsControls(() => void redraw(true));
const exporter = button('Export SVG', 'Save the graph as an SVG file', () => void canvas.asFile().then(svg => tell({ type: 'export', svg })));
const problem = element('p', { className: 'problem', role: 'alert', hidden: true });
const main = element('main', { role: 'tabpanel' });
const reason = element('p', { className: 'reason', role: 'status' });
const canvas = new Canvas(events);
const stepper = new Stepper(canvas);
document.body.append(tabs.root, element('div', { className: 'bar' }, analysis, solver, solution, nodes, dependence, ...semantics.parts, exporter), problem, main, reason);

function choice(name: string, choices: [value: string, text: string][]): HTMLSelectElement {
  return element('select', { ariaLabel: name, onchange: () => void redraw(true) }, ...options(choices));
}

function about<T>(command: Command, given: object): Promise<T> {
  return request<T>(command, { analysis: analysis.value, ...given });
}

function choose(name: string, analysisName: string | undefined): void {
  if (tabs.has(name)) view = name;
  chosenAnalysis = analysisName;
  tell({ type: 'chosen', view, analysis: chosenAnalysis });
  void redraw(true);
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
  question = { analysis: analysis.value, label, side, fact };
  void explain();
}

async function explain(): Promise<void> {
  const asked = question?.analysis === analysis.value && WITH_FACTS.includes(view) ? question : undefined;
  const answer = asked && (await about<Explanation>('while.explain', asked).catch(() => undefined));
  const [path, causes] = [answer?.data.path, answer?.data.blocks].map(places => places?.map(place => place.label) ?? []);
  mark('witness', [...(path ?? []), ...(causes ?? [])], path);
  const clear = button('Clear', 'Stop showing this path', () => {
    question = undefined;
    void explain();
  });
  reason.replaceChildren(...(answer ? [...sentenceOf(answer.text), ' ', clear] : ['Choose a fact to see why it holds.']));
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
  if (view === 'table') main.querySelector(`tr.${name}`)?.scrollIntoView({ block: 'nearest' });
  main.querySelectorAll<HTMLElement>('.condition').forEach(it => it.classList.toggle('current', Number(it.dataset['line']) - 1 === cursor?.line));
}

/** A program's definitions can add analyses at any time. */
async function offerAnalyses(): Promise<void> {
  const all = await request<Analysis[]>('while/analyses', {});
  if (all.map(it => it.name + it.title).join() !== [...analysis.options].map(it => it.value + it.text).join()) {
    analysis.replaceChildren(...options(all.map(({ name, title }) => [name, title])));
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
  if (!shown.page) return tableOf(shown.data as Table, events);
  const selectPlace = (place: number): void => {
    const range = shown.places?.[place];
    if (range) tell({ type: 'select', range });
  };
  return sheet(TITLES[view as keyof typeof TITLES], ...elementsOf(shown.page, selectPlace));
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

/** Fetches what the view needs, and gives the step that puts it on the page. */
async function fetchView(startsAfresh: boolean): Promise<() => Promise<void> | void> {
  await offerAnalyses();
  const settings = { solver: solver.value, solution: solution.value, label: currentBlock()?.label, side: 'out', ...semantics.options() };
  const shown = await about<View>('while.show', { view: view === 'cfg' ? nodes.value : view, ...settings, ...ofDependence() });
  const plain = ['trace', 'paths'].includes(view) ? await about<View>('while.show', { view: 'cfg', analysis: 'none' }).catch(() => undefined) : undefined;
  const table = ['cfg', 'super'].includes(view) ? await about<View<Table>>('while.show', { view: 'table' }) : undefined;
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
    if (view === 'trace') stepper.load(shown as View<Trace>, startsAfresh);
  };
}

async function redraw(startsAfresh: boolean): Promise<void> {
  const own = ++drawing;
  tabs.select(view);
  analysis.hidden = ['calls', 'interference', 'points-to', 'conditions', 'dominance', 'derivation', 'paths'].includes(view);
  dependence.hidden = view !== 'dominance';
  semantics.offer(view);
  solver.hidden = view !== 'trace';
  solution.hidden = view !== 'table';
  nodes.hidden = view !== 'cfg';
  exporter.hidden = ['table', 'equations', 'conditions', 'dominance', 'derivation', 'paths', 'ssa', 'slice'].includes(ofDependence().view ?? view);
  reason.hidden = !WITH_FACTS.includes(view);
  let message = '';
  try {
    const apply = await fetchView(startsAfresh);
    if (own !== drawing) return;
    await apply();
    follow(running === undefined ? 'current' : 'running');
    await explain();
  } catch (error) {
    // While a line is half typed, the last good picture stays, faded.
    message = error instanceof Error ? error.message : String(error);
    if (own === drawing && startsAfresh) main.replaceChildren();
  }
  if (own === drawing) {
    problem.replaceChildren(...sentenceOf(message));
    problem.hidden = message === '';
    main.classList.toggle('stale', message !== '');
  }
}

let pause: ReturnType<typeof setTimeout> | undefined;

listen(message => {
  switch (message.type) {
    case 'choose':
      return choose(message.view, message.analysis);
    case 'changed':
      // Laying a graph out takes far longer than analyzing it, so that waits for a pause in typing.
      drawing++;
      clearTimeout(pause);
      pause = setTimeout(() => void redraw(false), 120);
      return;
    case 'cursor':
      cursor = message.position;
      if (view === 'points-to' || ofDependence().view === 'slice') void redraw(false);
      return follow('current');
    case 'running':
      running = message.label;
      return follow('running');
    case 'explain':
      question = message.question;
      return choose(view === 'super' ? view : 'cfg', message.question.analysis);
  }
});
