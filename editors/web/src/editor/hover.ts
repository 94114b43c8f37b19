// Hovers, by mouse and by keyboard.
import { hoverTooltips } from '@codemirror/lsp-client';
import type { Extension } from '@codemirror/state';
import { activateHover, closeHoverTooltips, type EditorView, keymap, tooltips } from '@codemirror/view';

/** It stays until the cursor moves. */
export function showHover(view: EditorView): true {
  const { head } = view.state.selection.main;
  view.focus();
  activateHover(view, head, head === view.state.doc.lineAt(head).to ? -1 : 1, { until: ({ docChanged, selection }) => docChanged || selection !== undefined });
  return true;
}

function closeHover(view: EditorView): false {
  view.dispatch({ effects: closeHoverTooltips });
  // Escape has other jobs too.
  return false;
}

export const hover: Extension = [
  hoverTooltips(),
  keymap.of([
    { key: 'Mod-i', run: showHover },
    { key: 'Escape', run: closeHover },
  ]),
  // None may cover the toolbar.
  tooltips({ tooltipSpace: view => ({ top: Math.max(0, view.dom.getBoundingClientRect().top), left: 0, bottom: innerHeight, right: innerWidth }) }),
];
