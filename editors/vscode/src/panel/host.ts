// The panel beside the editor. It passes the page's questions to the server, and tells the page about edits.
import * as vscode from 'vscode';

import { analyses } from '../analyses';
import { debug, witnessOf } from '../debugging';
import { messageOf, showError } from '../notifications';
import { rangeOf } from '../ranges';
import type { Server } from '../server';
import type { Chosen, FromPage, ToPage } from './messages';

function page(webview: vscode.Webview, folder: vscode.Uri): string {
  const nonce = crypto.randomUUID();
  const file = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(folder, name)).toString();
  // Graphviz is WebAssembly, which needs 'wasm-unsafe-eval'. Nothing else is allowed.
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}' 'wasm-unsafe-eval'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="stylesheet" href="${file('page.css')}">
</head>
<body><script nonce="${nonce}" src="${file('page.js')}"></script></body>
</html>`;
}

export class Panel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private uri = '';
  private chosen: Chosen = {};
  /** Messages for a page that is still loading. */
  private waiting: ToPage[] | undefined;
  private running: { uri: string; label: string | undefined } | undefined;
  private readonly listeners = [
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document.uri.toString() === this.uri) this.send({ type: 'changed' });
    }),
    vscode.window.onDidChangeActiveTextEditor(editor => {
      if (editor?.document.languageId === 'while') this.follow(editor.document.uri.toString());
    }),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
      this.sendCursor(textEditor);
    }),
  ];

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    this.listeners.push(server.onDidChange(() => this.send({ type: 'changed' })));
  }

  /** Shows the block at which the debugger stands. */
  markRunning(uri: string, label: string | undefined): void {
    this.running = { uri, label };
    this.sendRunning();
  }

  show(uri: string, view?: string): void {
    if (this.panel === undefined) {
      this.open();
    }
    this.panel?.reveal(undefined, true);
    this.follow(uri);
    if (view !== undefined) {
      this.send({ type: 'choose', chosen: { ...this.chosen, view } });
    }
  }

  send(message: ToPage): void {
    if (this.waiting === undefined) {
      void this.panel?.webview.postMessage(message);
    } else {
      this.waiting.push(message);
    }
  }

  dispose(): void {
    vscode.Disposable.from(...this.listeners).dispose();
    this.panel?.dispose();
  }

  private open(): void {
    const folder = vscode.Uri.joinPath(this.context.extensionUri, 'dist');
    const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [folder] };
    const panel = vscode.window.createWebviewPanel('while', 'WHILE', { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true }, options);
    panel.webview.html = page(panel.webview, folder);
    panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message).catch(showError));
    panel.onDidDispose(() => {
      [this.panel, this.waiting, this.chosen, this.uri] = [undefined, undefined, {}, ''];
    });
    [this.panel, this.waiting] = [panel, []];
  }

  private follow(uri: string): void {
    if (this.panel !== undefined && uri !== this.uri) {
      this.uri = uri;
      this.panel.title = `Analysis of ${vscode.Uri.parse(uri).path.split('/').pop() ?? ''}`;
      this.send({ type: 'changed' });
      this.sendCursor(this.editor());
      this.sendRunning();
    }
  }

  private sendRunning(): void {
    this.send({ type: 'running', label: this.running?.uri === this.uri ? this.running.label : undefined });
  }

  private editor(): vscode.TextEditor | undefined {
    return vscode.window.visibleTextEditors.find(editor => editor.document.uri.toString() === this.uri);
  }

  private sendCursor(editor: vscode.TextEditor | undefined): void {
    if (editor?.document.uri.toString() === this.uri) {
      const { line, character } = editor.selection.start;
      this.send({ type: 'cursor', position: { line, character } });
    }
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.type) {
      case 'ready': {
        const messages = this.waiting ?? [];
        this.waiting = undefined;
        for (const next of messages) this.send(next);
        break;
      }
      case 'ask':
        try {
          const { command, options } = message;
          const result = await (command === 'while/analyses' ? analyses(this.server, this.uri) : this.server.execute(command, this.uri, options));
          this.send({ type: 'answer', id: message.id, result });
        } catch (error) {
          this.send({ type: 'answer', id: message.id, error: messageOf(error) });
        }
        break;
      case 'select': {
        const viewColumn = this.editor()?.viewColumn ?? vscode.ViewColumn.One;
        await vscode.window.showTextDocument(vscode.Uri.parse(this.uri), { viewColumn, selection: rangeOf(message.range), preserveFocus: true });
        break;
      }
      case 'debug':
        await debug(this.uri, { ...witnessOf(message.witness), stopOnEntry: true });
        break;
      case 'export':
        await this.save(message.name, message.svg);
        break;
      case 'chosen':
        this.chosen = message.chosen;
        break;
    }
  }

  private async save(name: string, svg: string): Promise<void> {
    const source = vscode.Uri.parse(this.uri);
    const beside = source.scheme === 'untitled' ? {} : { defaultUri: source.with({ path: `${source.path.replace(/\.while$/, '')}-${name}.svg` }) };
    const target = await vscode.window.showSaveDialog({ ...beside, filters: { SVG: ['svg'] } });
    if (target !== undefined) {
      await vscode.workspace.fs.writeFile(target, new TextEncoder().encode(svg));
    }
  }
}
