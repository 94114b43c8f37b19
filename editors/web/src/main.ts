// The playground: puts its parts on the page, and connects them.
import './playground.css';

import { redo, undo } from '@codemirror/commands';
import { formatDocument } from '@codemirror/lsp-client';
import { EditorView, keymap, type ViewUpdate } from '@codemirror/view';

import { button, element } from '../../vscode/src/panel/dom';
import type { Analysis, Chosen } from '../../vscode/src/panel/messages';
import { TITLES } from '../../vscode/src/panel/tabs';
import { Actions } from './actions';
import { Address } from './address';
import { DefinitionTab } from './definition';
import { downloadStatus } from './download';
import { refreshDecorations } from './editor/decorations';
import { diagnostics } from './editor/diagnostics';
import { Editor } from './editor/editor';
import { fading, showSlice } from './editor/fading';
import { examplesMenu } from './examples';
import type { Work } from './link';
import { complain, notice, report, tell, withdrawComplaint } from './notice';
import { Output } from './output';
import { Panel } from './panel';
import { score, updateScore } from './score';
import { DEFINITION, PROGRAM, Server } from './server';

/** What the panel shows. The hints show the same analysis. */
let chosen: Chosen = {};
/** A text that has stopped two servers is not given to a third, until it changes or the user asks. */
let hasFailedOnThisText = false;

const server: Server = new Server({
  extensions: [diagnostics(async (uri, diagnostic) => (uri === PROGRAM ? actions.fixButtons(diagnostic) : []))],
  definition: () => definitionTab.text,
  onOutdated,
  onFailure,
});
const keys = keymap.of([
  { key: 'Mod-Enter', run: () => press(() => output.run({})) },
  { key: 'Mod-.', run: () => press(() => actions.offer()) },
]);
const program = new Editor(server, PROGRAM, [keys, fading, EditorView.updateListener.of(onUpdate)]);
const definition = new Editor(server, DEFINITION, EditorView.updateListener.of(onUpdate));
const definitionTab = new DefinitionTab(server, definition, program);
const panel = new Panel(server, program.view, onChosen);
const output = new Output(server);
const address = new Address({ show, replaceTexts, shown: currentWork });
const actions: Actions = new Actions(server, program.view, {
  'while.run': options => output.run(options),
  'while.explain': options => panel.explain(options),
  'while.slice': options => showSlice(server, program.view, options),
  'while.reveal': options => server.execute('while.reveal', options),
});

function press(work: () => Promise<void>): true {
  report(work());
  return true;
}

function currentWork(): Work {
  return { code: program.text, definition: definitionTab.text, ...chosen };
}

function show(work: Work): void {
  chosen = { view: work.view ?? 'cfg', analysis: work.analysis, solution: work.solution, solver: work.solver };
  definition.load(work.definition ?? '');
  program.load(work.code);
  definitionTab.setOpen(work.definition !== undefined);
  showHints();
  panel.send({ type: 'choose', chosen });
  panel.sendCursor();
  onNewText();
  checkAnalysis(work).catch(() => undefined);
  if (work.view !== undefined && !Object.hasOwn(TITLES, work.view)) {
    complain(`The link's view is ignored: the views are ${Object.keys(TITLES).join(', ')}.`);
  }
}

async function checkAnalysis({ analysis, definition: text = '' }: Work): Promise<void> {
  if (analysis === undefined || text.includes(analysis)) return;
  await server.start();
  const all = await server.request<Analysis[]>('while/analyses', {});
  if (chosen.analysis === analysis && !['none', 'wp', 'ssa', 'auto', ...all.flatMap(it => [it.name, it.short])].includes(analysis)) {
    complain(`The link's analysis is ignored: the analyses are ${all.map(it => it.name).join(', ')}.`);
  }
}

function replaceTexts(work: Work): void {
  definition.replace(work.definition ?? '');
  program.replace(work.code);
  definitionTab.setOpen(work.definition !== undefined);
  program.view.focus();
}

function onNewText(): void {
  withdrawComplaint();
  output.close();
  hasFailedOnThisText = false;
  definitionTab.update();
  server.definitionChanged();
  report(server.start().then(() => updateScore(server, program.text).catch(() => undefined)));
}

function onUpdate({ view, docChanged, selectionSet }: ViewUpdate): void {
  if (docChanged) {
    onNewText();
    address.keepEdit();
  }
  if (view === program.view && docChanged) panel.send({ type: 'changed' });
  if (view === program.view && (docChanged || selectionSet)) panel.sendCursor();
}

function onChosen(inPanel: Chosen): void {
  if (JSON.stringify(inPanel) === JSON.stringify(chosen)) return;
  chosen = inPanel;
  showHints();
  address.keepView();
}

/** The hints follow the panel. Its view of the conditions has no analysis, and weakest preconditions go with it. */
function showHints(): void {
  server.showHints(chosen.view === 'conditions' ? 'wp' : chosen.analysis);
}

function onOutdated(what: 'hints' | 'all'): void {
  refreshDecorations(program.view);
  if (what === 'all') {
    refreshDecorations(definition.view);
    panel.send({ type: 'changed' });
  }
}

function onFailure(cause: string): void {
  if (hasFailedOnThisText) {
    tell(`The server has stopped again: ${cause}. Your text is safe, and the next edit starts a new server.`);
    return;
  }
  hasFailedOnThisText = true;
  tell(`The server has been restarted: ${cause}. Your text is safe.`);
  report(server.start());
}

const toolbar = element(
  'header',
  {},
  element('h1', {}, 'WHILE'),
  examplesMenu(),
  button('Run', 'Run the program (Ctrl+Enter)', () => report(output.run({}))),
  button('Actions', 'Fixes, refactorings and explanations at the cursor (Ctrl+.)', () => report(actions.offer())),
  button('Format', 'Lay the program out (Shift+Alt+F)', () => formatDocument(program.view)),
  button('Share', 'Make a link to this program, definition and view', () => report(address.share())),
  button('History', 'All that has been typed in this browser', () => report(address.offerVersions())),
  element('a', { href: 'tutorial.html', target: '_blank' }, 'Help'),
);
const focusedEditor = (): EditorView => (definition.view.hasFocus ? definition.view : program.view);
const historyButtons = [button('↶', 'Undo', () => undo(focusedEditor())), button('↷', 'Redo', () => redo(focusedEditor()))];
// A press must not take the focus from the editor, since that would close a phone's keyboard.
definitionTab.tabs.append(score, element('span', { className: 'touch', onmousedown: event => event.preventDefault() }, ...historyButtons));
const texts = element('section', {}, definitionTab.tabs, definitionTab.root, program.view.dom, output.root);
document.body.replaceChildren(toolbar, downloadStatus, address.banner, notice, element('main', {}, texts, panel.root));
address.open();
// A frame must not take the focus from its page, nor a phone open its keyboard unasked.
if (window.parent === window && !matchMedia('(pointer: coarse)').matches) program.view.focus();
void server.client.initializing.then(() => panel.load());
