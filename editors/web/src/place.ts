// The place that a piece of work belongs to: the page itself, a link, or a frame in somebody's page.

export interface Place {
  /** The fragment that the work has started from. It is empty for the user's own work. */
  link: string;
  /** Tells one embedded playground from another. It is empty if the playground is the whole page. */
  frame: string;
}

export function isSamePlace(one: Place, other: Place): boolean {
  return one.link === other.link && one.frame === other.frame;
}

/** The page around this frame, and the frame's name or else its position in that page. */
export function thisFrame(): string {
  if (window.parent === window) return '';
  return `${pageAround()} ${window.name === '' ? positionOf(window) : window.name}`;
}

/** Of a page from another site, a browser mostly tells only the site. */
function pageAround(): string {
  try {
    const { origin, pathname, search } = window.parent.location;
    return origin + pathname + search;
  } catch {
    return document.referrer;
  }
}

/** `/1/0` is the first frame inside the page's second frame. */
function positionOf(frame: Window): string {
  const { parent } = frame;
  if (parent === frame) return '';
  let index = 0;
  while (index < parent.length && parent[index] !== frame) index++;
  return `${positionOf(parent)}/${index}`;
}
