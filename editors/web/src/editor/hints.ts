// Inlay hints: the labels and the sets beside the code.
import type { Extension } from '@codemirror/state';
import { Decoration, EditorView, WidgetType } from '@codemirror/view';
import type { InlayHint } from 'vscode-languageserver-protocol';

import { element } from '../../../vscode/src/panel/dom';
import { PROGRAM, type Server } from '../server';
import { fetchedDecorations } from './decorations';
import { offsetOf, rangeOf } from './places';

/** Our server sends labels and tooltips as plain strings. */
type Hint = InlayHint & { label: string; tooltip?: string };

class HintWidget extends WidgetType {
  constructor(private readonly hint: Hint) {
    super();
  }

  override eq({ hint }: HintWidget): boolean {
    return hint.label === this.hint.label && hint.tooltip === this.hint.tooltip;
  }

  toDOM(): HTMLElement {
    const { label, tooltip, paddingLeft } = this.hint;
    return element('span', { className: paddingLeft === true ? 'hint padded' : 'hint', title: tooltip ?? '' }, label);
  }

  /** A click on a hint places the cursor. */
  override ignoreEvent(): boolean {
    return false;
  }
}

/** When Chromium itself types over a selection with hints at its end, it can copy them into the text. */
const typingOverHints = EditorView.domEventHandlers({
  beforeinput({ inputType, data, isComposing }, view) {
    if (inputType !== 'insertText' || data === null || isComposing || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    return true;
  },
});

export function hints(server: Server): Extension {
  const decorations = fetchedDecorations(async ({ state: { doc }, viewport }) => {
    const all = await server.request<Hint[] | null>('textDocument/inlayHint', { textDocument: { uri: PROGRAM }, range: rangeOf(doc, viewport) });
    // The cursor stays on the side of the code.
    const widgets = (all ?? []).map(hint =>
      Decoration.widget({ widget: new HintWidget(hint), side: hint.label === '[' ? -1 : 1 }).range(offsetOf(doc, hint.position)),
    );
    return Decoration.set(widgets, true);
  });
  return [decorations, typingOverHints];
}
