// Draws a proof tree: premises over a bar, the conclusion below it, and the rule's name, which folds the premises.
import { element } from './dom';
import type { Inference } from './messages';

/** So many inferences are drawn at once, those nearest to the root first. The others are drawn when they are unfolded. */
const SHOWN_AT_ONCE = 24;

/** A tree that would have to be smaller than this to fit starts with more of it folded. */
const SMALLEST_SCALE = 0.7;

function nearest(tree: Inference[], root: number, count = SHOWN_AT_ONCE): Set<number> {
  const found = new Set([root]);
  for (const index of found) {
    for (const premise of tree[index]?.premises ?? []) {
      if (found.size < count) found.add(premise);
    }
  }
  return found;
}

export function treeOf(tree: Inference[], onPlace?: (place: number) => void): HTMLElement {
  function draw(index: number, shown: Set<number>): HTMLElement {
    const { rule, conclusion, premises, place } = tree[index] ?? { rule: null, conclusion: '', premises: [], place: null };
    if (rule === null) return element('div', { className: 'side' }, conclusion);
    const above = element('div', { className: 'premises' });
    const name = element(premises.length > 0 ? 'button' : 'span', { className: 'rule' }, rule);
    const show = (isOpen: boolean, inside: Set<number>): void => {
      const dots = element('button', { className: 'fact', title: 'Show the premises', onclick: () => show(true, nearest(tree, index)) }, '⋮');
      above.replaceChildren(...(isOpen ? premises.map(it => draw(it, inside)) : [dots]));
      [name.ariaExpanded, name.title] = [String(isOpen), isOpen ? 'Fold the premises' : 'Show the premises'];
      name.onclick = (): void => show(!isOpen, nearest(tree, index));
    };
    if (premises.length > 0) show(premises.some(it => shown.has(it)), shown);
    const onclick = (): void => (place === null ? undefined : onPlace?.(place));
    const below = element('button', { className: 'fact conclusion', title: 'Select this in the program', onclick }, conclusion);
    return element('div', { className: 'inference' }, above, name, below);
  }

  const frame = element('div', { className: 'tree' });
  let width = 0;
  function fit(): void {
    if (frame.clientWidth === width) return;
    width = frame.clientWidth;
    for (let count = Math.min(SHOWN_AT_ONCE, tree.length); count > 0; count--) {
      const drawn = draw(tree.length - 1, nearest(tree, tree.length - 1, count));
      frame.replaceChildren(drawn);
      const scale = (width - 4) / drawn.offsetWidth;
      drawn.style.fontSize = `${Math.min(1, Math.max(SMALLEST_SCALE, scale))}em`;
      if (scale >= SMALLEST_SCALE) return;
    }
  }
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(frame);
  return frame;
}
