// Shows a slice in the editor: the rest of the program fades, until the next edit or Escape.
import * as vscode from 'vscode';

import type { Fading } from './panel/messages';
import { rangeOf } from './ranges';
import type { Server } from './server';

export class Slices implements vscode.Disposable {
  private readonly faded = vscode.window.createTextEditorDecorationType({ opacity: '0.3' });
  private readonly status = vscode.window.createStatusBarItem(vscode.StatusBarAlignment.Left);
  private shown: { document: vscode.TextDocument; ranges: vscode.Range[] } | undefined;
  private readonly listeners = [
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (document === this.shown?.document && contentChanges.length > 0) this.end();
    }),
    vscode.workspace.onDidCloseTextDocument(document => document === this.shown?.document && this.end()),
    vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
  ];

  constructor(private readonly server: Server) {
    this.status.command = 'while.endSlice';
  }

  async show(uri: string, options: object): Promise<void> {
    const document = vscode.workspace.textDocuments.find(it => it.uri.toString() === uri);
    const version = document?.version;
    const { text, faded } = await this.server.execute<Fading>('while.slice', uri, options);
    if (document === undefined || document.version !== version) return;
    this.shown = { document, ranges: faded.map(rangeOf) };
    // `$(` would start an icon.
    this.status.text = `${text.replaceAll('`', '').replaceAll('$(', '\\$(')} Escape shows all.`;
    this.status.show();
    this.draw();
  }

  end(): void {
    this.shown = undefined;
    this.status.hide();
    this.draw();
  }

  dispose(): void {
    vscode.Disposable.from(this.faded, this.status, ...this.listeners).dispose();
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.faded, editor.document === this.shown?.document ? this.shown.ranges : []);
    }
    void vscode.commands.executeCommand('setContext', 'while.showsSlice', this.shown !== undefined);
  }
}
