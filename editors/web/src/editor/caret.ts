// Keeps the browser's caret where the editor's cursor is.
//
// A new colour, squiggle or hint can move the piece of text that holds the caret into another element. Chromium then
// reports the caret in the right place, so CodeMirror leaves it alone, and yet puts the next key somewhere else.
// Setting the selection to what it is said to be makes the two agree again.
import { EditorView } from '@codemirror/view';

export const steadyCaret = EditorView.updateListener.of(({ view }) => {
  const selection = document.getSelection();
  // A change of the selection would end a character that is being composed.
  if (!view.hasFocus || view.compositionStarted || !selection?.anchorNode || !selection.focusNode) return;
  selection.setBaseAndExtent(selection.anchorNode, selection.anchorOffset, selection.focusNode, selection.focusOffset);
});
