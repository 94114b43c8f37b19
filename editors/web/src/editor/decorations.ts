// Decorations that the server has to be asked for. Until its answer is here, the old ones move with the text.
import { type Extension, StateEffect, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, ViewPlugin, type ViewUpdate } from '@codemirror/view';

const outdated = StateEffect.define();

export function refreshDecorations(view: EditorView): void {
  view.dispatch({ effects: outdated.of(null) });
}

export function fetchedDecorations(fetch: (view: EditorView) => Promise<DecorationSet>): Extension {
  const arrived = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) => effects.find(effect => effect.is(arrived))?.value ?? old.map(changes),
    provide: self => EditorView.decorations.from(self),
  });

  /** One request is under way at a time, so fast typing builds no queue. */
  class Fetcher {
    private isWanted = false;
    private isFetching = false;

    constructor(private readonly view: EditorView) {
      void this.want();
    }

    update({ docChanged, viewportChanged, transactions }: ViewUpdate): void {
      const isOutdated = transactions.some(({ effects }) => effects.some(effect => effect.is(outdated)));
      if (docChanged || viewportChanged || isOutdated) void this.want();
    }

    private async want(): Promise<void> {
      this.isWanted = true;
      if (this.isFetching) return;
      this.isFetching = true;
      // CodeMirror has to finish its update first.
      await Promise.resolve();
      while (this.isWanted) {
        this.isWanted = false;
        const text = this.view.state.doc;
        const decorations = await fetch(this.view).catch(() => Decoration.none);
        if (text === this.view.state.doc) this.view.dispatch({ effects: arrived.of(decorations) });
      }
      this.isFetching = false;
    }
  }
  return [field, ViewPlugin.fromClass(Fetcher)];
}
