// The panel's page. It computes nothing: every graph, set and step comes from the server.
import './page.css';

import { Canvas } from './canvas';
import { button, element, options, row, setOf } from './dom';
import type { Block, Explanation, FromPage, Position, Question, Side, Table, ToPage, Trace, View } from './messages';
import { Stepper } from './stepper';

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };
const host = acquireVsCodeApi();

const VIEWS = {
  cfg: 'Flow graph',
  table: 'Table',
  trace: 'Solver',
  equations: 'Equations',
  super: 'Supergraph',
  calls: 'Calls',
  lattice: 'Lattice',
  interference: 'Registers',
  'points-to': 'Pointers',
};

let view = 'cfg';
let blocks: Block[] = [];
let cursor: Position | undefined;
/** The fact whose witness is lit. It is asked again after each edit. */
let question: Question | undefined;
/** Counts redraws, so that a slow one cannot overwrite a later one. */
let drawing = 0;
let lastId = 0;
const answers = new Map<number, (answer: { result?: unknown; error?: string }) => void>();

const afresh = (): void => void redraw(true);
const tabs = Object.entries(VIEWS).map(([name, title]) => element('button', { role: 'tab', value: name, onclick: () => choose(name) }, title));
const analysis = element('select', { ariaLabel: 'Analysis', onchange: afresh });
const solver = element('select', { ariaLabel: 'Solver', onchange: afresh }, ...options(['worklist', 'nodes', 'chaotic', 'jacobi'].map(it => [it, it])));
const solution = element('select', { ariaLabel: 'Solution', onchange: afresh }, ...options([['mfp', 'fixed point (MFP)'], ['mop', 'all paths (MOP)']]));
const exporter = button('Export SVG', 'Save the graph as an SVG file', () => void canvas.asFile().then(svg => host.postMessage({ type: 'export', svg })));
const problem = element('p', { className: 'problem', role: 'alert', hidden: true });
const main = element('main');
const reason = element('p', { className: 'reason', role: 'status' });
const canvas = new Canvas({ onBlock: select, onFact: ask });
const stepper = new Stepper(canvas);
document.body.append(element('nav', { role: 'tablist' }, ...tabs), element('div', { className: 'bar' }, analysis, solver, solution, exporter), problem, main, reason);

function request<T>(command: 'while.show' | 'while.explain', given: object): Promise<T> {
  return new Promise((resolve, reject) => {
    answers.set(++lastId, ({ result, error }) => (error === undefined ? resolve(result as T) : reject(new Error(error))));
    host.postMessage({ type: 'ask', id: lastId, command, options: { analysis: analysis.value, ...given } });
  });
}

function choose(name: string): void {
  view = name;
  afresh();
}

function select(label: string): void {
  const block = blocks.find(it => it.label === label);
  if (block) host.postMessage({ type: 'select', block });
}

function ask(label: string, side: Side, fact: string): void {
  question = { analysis: analysis.value, label, side, fact };
  void explain();
}

async function explain(): Promise<void> {
  const asked = question?.analysis === analysis.value && ['cfg', 'super', 'table'].includes(view) ? question : undefined;
  const answer = asked && (await request<Explanation>('while.explain', asked).catch(() => undefined));
  const [path, causes] = [answer?.data.path, answer?.data.blocks].map(places => places?.map(place => place.label) ?? []);
  const lit = [...(path ?? []), ...(causes ?? [])];
  canvas.mark('witness', lit, path);
  markRows('witness', lit);
  const clear = button('Clear', 'Stop showing this path', () => {
    question = undefined;
    void explain();
  });
  const sentence = answer?.text.split('`').map((piece, index) => (index % 2 === 1 ? element('code', {}, piece) : piece));
  reason.replaceChildren(...(sentence ? [...sentence, ' ', clear] : ['Click a fact to see why it holds.']));
}

function markRows(name: string, labels: string[]): void {
  main.querySelectorAll<HTMLElement>('tr[data-label]').forEach(it => it.classList.toggle(name, labels.includes(it.dataset['label'] ?? '')));
}

/** The block that the cursor is in, or else the nearest on its line. */
function currentBlock(): Block | undefined {
  const at = cursor;
  const onLine = at ? blocks.filter(({ range }) => range.start.line <= at.line && at.line <= range.end.line) : [];
  return onLine.filter(({ range }) => range.start.character <= (at?.character ?? 0)).pop() ?? onLine[0];
}

function markCursor(): void {
  const labels = [currentBlock()?.label ?? []].flat();
  canvas.mark('current', labels);
  markRows('current', labels);
}

function tableOf(table: Table): HTMLElement {
  const rows = table.blocks.map(block => {
    const cell = (side: Side): HTMLElement => {
      const set = setOf(block[side], fact => element('button', { className: 'fact', onclick: () => ask(block.label, side, fact) }, fact));
      set.append(block.morePrecise?.includes(side) ? ' *' : '');
      return set;
    };
    const made = row('td', [block.label, block.text, cell('in'), cell('out')]);
    made.dataset['label'] = block.label;
    made.onclick = (): void => select(block.label);
    return made;
  });
  const notes = (table.notes ?? []).map(note => element('p', {}, note));
  return element('div', { className: 'details' }, element('table', {}, row('th', ['', 'block', 'IN', 'OUT']), ...rows), ...notes);
}

/** Fetches what the view needs, and gives the step that puts it on the page. */
async function fetchView(startsAfresh: boolean): Promise<() => Promise<void> | void> {
  const shown = await request<View>('while.show', { view, solver: solver.value, solution: solution.value, label: currentBlock()?.label, side: 'out' });
  const plain = view === 'trace' ? await request<View>('while.show', { view: 'cfg', analysis: 'none' }).catch(() => undefined) : undefined;
  const table = ['cfg', 'super'].includes(view) ? await request<View<Table>>('while.show', { view: 'table' }) : undefined;
  return async () => {
    blocks = shown.blocks;
    const dot = (plain ?? shown).dot;
    const text = view === 'table' ? tableOf(shown.data as Table) : element('pre', { className: 'details' }, shown.text);
    const parts = [...(dot === undefined ? [] : [canvas.root]), ...(view === 'trace' ? [stepper.root] : [])];
    if (parts.length === 0 || startsAfresh || !parts.every(part => part.isConnected)) main.replaceChildren(...(parts.length > 0 ? parts : [text]));
    if (dot !== undefined) await canvas.draw(dot, table?.data, startsAfresh);
    if (view === 'trace') stepper.load(shown as View<Trace>, startsAfresh);
  };
}

async function redraw(startsAfresh: boolean): Promise<void> {
  const own = ++drawing;
  tabs.forEach(tab => (tab.ariaSelected = String(tab.value === view)));
  analysis.hidden = ['calls', 'interference', 'points-to'].includes(view);
  [solver.hidden, solution.hidden] = [view !== 'trace', view !== 'table'];
  [exporter.hidden, reason.hidden] = [['table', 'equations'].includes(view), !['cfg', 'super', 'table'].includes(view)];
  let message = '';
  try {
    const apply = await fetchView(startsAfresh);
    if (own !== drawing) return;
    await apply();
    markCursor();
    await explain();
  } catch (error) {
    // While a line is half typed, the last good picture stays, faded.
    message = error instanceof Error ? error.message : String(error);
    if (own === drawing && startsAfresh) main.replaceChildren();
  }
  if (own === drawing) {
    [problem.textContent, problem.hidden] = [message, message === ''];
    main.classList.toggle('stale', message !== '');
  }
}

let pause: ReturnType<typeof setTimeout> | undefined;

function receive(message: ToPage): void {
  switch (message.type) {
    case 'start':
      analysis.append(...options(message.analyses.map(({ name, title }) => [name, title])));
      analysis.value = message.analyses.find(it => [it.name, it.short].includes(message.analysis))?.name ?? 'live-variables';
      break;
    case 'choose':
      choose(message.view);
      break;
    case 'changed':
      // Laying a graph out takes far longer than analyzing it, so that waits for a pause in typing.
      drawing++;
      clearTimeout(pause);
      pause = setTimeout(() => void redraw(false), 120);
      break;
    case 'cursor':
      cursor = message.position;
      if (view === 'points-to') void redraw(false);
      markCursor();
      break;
    case 'explain':
      [question, analysis.value] = [message.question, message.question.analysis];
      choose(view === 'super' ? view : 'cfg');
      break;
    case 'answer':
      answers.get(message.id)?.(message);
      answers.delete(message.id);
  }
}

window.addEventListener('message', (event: MessageEvent<ToPage>) => receive(event.data));
host.postMessage({ type: 'ready' });
