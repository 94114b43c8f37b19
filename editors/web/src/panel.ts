// The host of the panel, whose page runs in a frame as it does in VS Code.
import type { EditorView } from '@codemirror/view';

import { element } from '../../vscode/src/panel/dom';
import type { Choices, Chosen, FromPage, ToPage } from '../../vscode/src/panel/messages';
import { offerRetry } from './download';
import { positionOf, spanOf } from './editor/places';
import { choose } from './menu';
import { tell } from './notice';
import { PROGRAM, type Server } from './server';

export class Panel {
  readonly root = element('iframe', { title: 'Analysis' });
  /** Messages for a page that is still loading. */
  private waiting: ToPage[] | undefined = [];

  constructor(
    private readonly server: Server,
    private readonly view: EditorView,
    private readonly onChosen: (chosen: Chosen) => void,
  ) {
    window.addEventListener('message', ({ data, source }: MessageEvent<FromPage>) => {
      if (source === this.root.contentWindow) void this.receive(data);
    });
  }

  /** The panel is half of the download, so the editor starts without it. */
  load(): void {
    this.root.onload = (): void => {
      // The page's script makes its `main`.
      if (!this.root.contentDocument?.querySelector('main')) void offerRetry('The panel could not be loaded.').then(() => this.load());
    };
    this.root.src = 'panel.html';
  }

  send(message: ToPage): void {
    if (this.waiting === undefined) this.root.contentWindow?.postMessage(message, '/');
    else this.waiting.push(message);
  }

  sendCursor(): void {
    const { doc, selection } = this.view.state;
    this.send({ type: 'cursor', position: positionOf(doc, selection.main.from) });
  }

  /** Asks which fact of a block to explain. */
  async explain(options: object): Promise<void> {
    const { text, analysis, label, choices } = await this.server.execute<Choices>('while.explain', options);
    if (choices.length === 0) return tell(text);
    const choice = await choose(`Which fact at block ${label}?`, choices, it => `${it.fact} ${it.holds ? 'is' : 'is not'} in ${it.side.toUpperCase()}`);
    if (choice !== undefined) this.send({ type: 'explain', question: { analysis, label, side: choice.side, fact: choice.fact } });
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.type) {
      case 'ready': {
        const messages = this.waiting ?? [];
        this.waiting = undefined;
        return messages.forEach(next => this.send(next));
      }
      case 'ask': {
        const { id, command, options } = message;
        const answer = command === 'while/analyses' ? this.server.request(command, { uri: PROGRAM }) : this.server.execute(command, options);
        return answer.then(
          result => this.send({ type: 'answer', id, result }),
          (error: Error) => this.send({ type: 'answer', id, error: error.message }),
        );
      }
      case 'select': {
        const { from, to } = spanOf(this.view.state.doc, message.range);
        // CodeMirror's own scrolling would also move the page, which on a phone takes the panel out of sight.
        const [{ top, bottom }, scroller] = [this.view.lineBlockAt(from), this.view.scrollDOM];
        if (top < scroller.scrollTop || bottom > scroller.scrollTop + scroller.clientHeight) scroller.scrollTop = top - scroller.clientHeight / 2;
        return this.view.dispatch({ selection: { anchor: from, head: to } });
      }
      case 'export': {
        const href = URL.createObjectURL(new Blob([message.svg], { type: 'image/svg+xml' }));
        element('a', { href, download: `${message.name}.svg` }).click();
        return URL.revokeObjectURL(href);
      }
      case 'chosen':
        return this.onChosen(message.chosen);
    }
  }
}
