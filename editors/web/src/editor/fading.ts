// Shows a slice: the rest of the program fades, until the next edit or Escape.
import { type Extension, StateEffect, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, keymap } from '@codemirror/view';

import { button } from '../../../vscode/src/panel/dom';
import type { Fading } from '../../../vscode/src/panel/messages';
import { complain, withdrawComplaint } from '../notice';
import type { Server } from '../server';
import { spanOf } from './places';

const change = StateEffect.define<DecorationSet>();
const faded = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, docChanged }) => effects.find(effect => effect.is(change))?.value ?? (docChanged ? Decoration.none : old),
  provide: self => EditorView.decorations.from(self),
});

function showAll(view: EditorView): boolean {
  view.dispatch({ effects: change.of(Decoration.none) });
  withdrawComplaint();
  // Escape has other jobs too.
  return false;
}

export const fading: Extension = [faded, keymap.of([{ key: 'Escape', run: showAll }])];

export async function showSlice(server: Server, view: EditorView, options: object): Promise<void> {
  const { doc } = view.state;
  const answer = await server.execute<Fading>('while.slice', options);
  if (view.state.doc !== doc) return;
  const spans = answer.faded.map(range => spanOf(doc, range)).filter(({ from, to }) => from < to);
  view.dispatch({ effects: change.of(Decoration.set(spans.map(({ from, to }) => Decoration.mark({ class: 'faded' }).range(from, to)))) });
  complain(answer.text, button('Show all', 'Show the whole program again (Escape)', () => showAll(view)));
}
