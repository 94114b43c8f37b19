// An editor for one of the two texts.
import * as completion from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, indentWithTab, isolateHistory } from '@codemirror/commands';
import { lintGutter, lintKeymap } from '@codemirror/lint';
import * as lsp from '@codemirror/lsp-client';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';

import { complain } from '../notice';
import { PROGRAM, type Server } from '../server';
import { steadyCaret } from './caret';
import { colours } from './colours';
import { hints } from './hints';
import { hover } from './hover';
import { indentation } from './indentation';

const LANGUAGE = { commentTokens: { line: '//' }, wordChars: "'" };

function takeCompletion(view: EditorView): boolean {
  if (completion.selectedCompletionIndex(view.state) === null) completion.moveCompletionSelection(true)(view);
  return completion.acceptCompletion(view);
}

export class Editor {
  readonly view = new EditorView();

  constructor(
    private readonly server: Server,
    private readonly uri: string,
    private readonly extensions: Extension,
  ) {}

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Like an edit, so that it can be undone. */
  replace(text: string): void {
    if (text === this.text) return;
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text }, annotations: isolateHistory.of('full') });
  }

  /** Starts afresh, with nothing to undo. */
  load(text: string): void {
    const isProgram = this.uri === PROGRAM;
    const keys = [lsp.formatKeymap, lsp.renameKeymap, lsp.jumpToDefinitionKeymap, defaultKeymap, historyKeymap, lintKeymap];
    const extensions = [
      this.extensions,
      hover,
      isProgram ? [indentation(this.server), hints(this.server), lsp.signatureHelp()] : [],
      this.server.client.plugin(this.uri, isProgram ? 'while' : 'while-analysis'),
      [colours(this.server, this.uri), steadyCaret],
      // With nothing selected, Enter starts a new line and does not make `read n` into `read num`.
      [lsp.serverCompletion(), completion.autocompletion({ selectOnOpen: false })],
      [lintGutter(), lineNumbers(), history(), keymap.of([...keys.flat(), { key: 'Tab', run: takeCompletion }, indentWithTab])],
      EditorState.languageData.of(() => [LANGUAGE]),
      EditorView.contentAttributes.of({ 'aria-label': isProgram ? 'Program' : 'Definition' }),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
    // The library's own boxes speak of requests, and stay until each is closed.
    const plugin = lsp.LSPPlugin.get(this.view);
    if (plugin !== null) plugin.reportError = (_, error: { message: string }) => complain(error.message);
  }
}
