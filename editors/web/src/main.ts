// The playground: puts its parts on the page, and connects them.
import './playground.css';

import { formatDocument } from '@codemirror/lsp-client';
import { EditorView, keymap, type ViewUpdate } from '@codemirror/view';

import { button, element } from '../../vscode/src/panel/dom';
import { TITLES } from '../../vscode/src/panel/tabs';
import { type Given, runWithInput } from '../../vscode/src/running';
import { Actions } from './actions';
import { Address } from './address';
import { DefinitionTab } from './definition';
import { refreshDecorations } from './editor/decorations';
import { diagnostics } from './editor/diagnostics';
import { Editor } from './editor/editor';
import { fading, showSlice } from './editor/fading';
import { examplesMenu } from './examples';
import type { Work } from './link';
import { complain, notice, report, tell, withdrawComplaint } from './notice';
import { Output } from './output';
import { Panel } from './panel';
import { DEFINITION, PROGRAM, Server } from './server';

/** What the panel shows. The hints show the same analysis. */
let chosen: Pick<Work, 'view' | 'analysis'> = {};
/** A text that has stopped two servers is not given to a third, until it changes or the user asks. */
let hasFailedOnThisText = false;

const server: Server = new Server({
  extensions: [diagnostics(async (uri, diagnostic) => (uri === PROGRAM ? actions.fixButtons(diagnostic) : []))],
  definition: () => definitionTab.text,
  onOutdated,
  onFailure,
});
const keys = keymap.of([
  { key: 'Mod-Enter', run: () => press(() => run({})) },
  { key: 'Mod-.', run: () => press(() => actions.offer()) },
]);
const program = new Editor(server, PROGRAM, [keys, fading, EditorView.updateListener.of(onUpdate)]);
const definition = new Editor(server, DEFINITION, EditorView.updateListener.of(onUpdate));
const definitionTab = new DefinitionTab(server, definition, program);
const panel = new Panel(server, program.view, onChosen);
const output = new Output();
const address = new Address({ show, replaceTexts, shown: currentWork });
const actions: Actions = new Actions(server, program.view, {
  'while.run': run,
  'while.explain': options => panel.explain(options),
  'while.slice': options => showSlice(server, program.view, options),
  'while.reveal': options => server.execute('while.reveal', options),
});

function press(work: () => Promise<void>): true {
  report(work());
  return true;
}

function run(given: Given): Promise<void> {
  output.close();
  return runWithInput(options => server.execute('while.run', options), output, given);
}

function currentWork(): Work {
  return { code: program.text, definition: definitionTab.text, ...chosen };
}

function show(work: Work): void {
  chosen = { view: work.view ?? 'cfg', analysis: work.analysis };
  definition.load(work.definition ?? '');
  program.load(work.code);
  definitionTab.setOpen(work.definition !== undefined);
  output.close();
  showHints();
  panel.send({ type: 'choose', view: work.view ?? 'cfg', analysis: work.analysis });
  onNewText();
  if (work.view !== undefined && !Object.hasOwn(TITLES, work.view)) {
    complain(`The link's view is ignored: the views are ${Object.keys(TITLES).join(', ')}.`);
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
  hasFailedOnThisText = false;
  definitionTab.update();
  server.definitionChanged();
  report(server.start());
}

function onUpdate({ view, docChanged, selectionSet }: ViewUpdate): void {
  if (docChanged) {
    onNewText();
    address.keepEdit();
  }
  if (view === program.view && docChanged) panel.send({ type: 'changed' });
  if (view === program.view && (docChanged || selectionSet)) panel.sendCursor();
}

function onChosen(view: string, analysis: string | undefined): void {
  if (view === chosen.view && analysis === chosen.analysis) return;
  chosen = { view, analysis };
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
  button('Run', 'Run the program (Ctrl+Enter)', () => report(run({}))),
  button('Actions', 'Fixes, refactorings and explanations at the cursor (Ctrl+.)', () => report(actions.offer())),
  button('Format', 'Lay the program out (Shift+Alt+F)', () => formatDocument(program.view)),
  button('Share', 'Make a link to this program, definition and view', () => report(address.share())),
  button('History', 'All that has been typed in this browser', () => report(address.offerVersions())),
  element('a', { href: 'licences.txt', target: '_blank' }, 'Licences'),
);
const texts = element('section', {}, definitionTab.tabs, definitionTab.root, program.view.dom, output.root);
document.body.append(toolbar, address.banner, notice, element('main', {}, texts, panel.root));
address.open();
void server.client.initializing.then(() => panel.load());
