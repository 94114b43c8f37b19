// Squiggles. Their tooltips have the quick fixes, which the client library would leave out.
import { type Diagnostic, setDiagnostics } from '@codemirror/lint';
import type { LSPClient, LSPClientExtension } from '@codemirror/lsp-client';
import type { EditorView } from '@codemirror/view';
import type * as lsp from 'vscode-languageserver-protocol';

import { element, sentenceOf } from '../../../vscode/src/panel/dom';
import { spanOf } from './places';

const SEVERITIES = { 1: 'error', 2: 'warning', 3: 'info', 4: 'hint' } as const;

/** `fixesOf` gives a button for each fix. */
export function diagnostics(fixesOf: (uri: string, diagnostic: lsp.Diagnostic) => Promise<HTMLElement[]>): LSPClientExtension {
  function convert(uri: string, view: EditorView, diagnostic: lsp.Diagnostic): Diagnostic {
    const message = typeof diagnostic.message === 'string' ? diagnostic.message : diagnostic.message.value;
    const renderMessage = (): HTMLElement => {
      const fixes = element('div');
      fixesOf(uri, diagnostic).then(buttons => fixes.append(...buttons), () => undefined);
      return element('div', {}, ...sentenceOf(message), fixes);
    };
    return { ...spanOf(view.state.doc, diagnostic.range), severity: SEVERITIES[diagnostic.severity ?? 1], message, renderMessage };
  }

  function publish(client: LSPClient, { uri, version, diagnostics: all }: lsp.PublishDiagnosticsParams): boolean {
    const file = client.workspace.getFile(uri);
    const view = file?.getView();
    // Those of a newer text are on their way.
    if (file && view && file.version === version && file.doc.eq(view.state.doc)) {
      // A blank definition counts as none, and so has no mistake.
      const shown = /\S/.test(view.state.doc.toString()) ? all : [];
      view.dispatch(setDiagnostics(view.state, shown.map(diagnostic => convert(uri, view, diagnostic))));
    }
    return true;
  }

  return { notificationHandlers: { 'textDocument/publishDiagnostics': publish } };
}
