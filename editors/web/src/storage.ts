// Keeps work in the browser, in the format of a link.
//
// The user's own work is in `localStorage`. Edits to what a link has opened are in `sessionStorage`, under that link.
// So they survive a reload, the own work stays untouched, and the link opens as it was sent in any new tab.
import { readLink, type Work, writeLink } from './link';

const KEY = 'while-lsp';

/** `link` is a fragment, or empty for the user's own work. A browser can refuse storage, as to an embedded page. */
function storageFor(link: string): Storage {
  return link === '' ? localStorage : sessionStorage;
}

export function load(link: string): Work | undefined {
  try {
    return readLink(storageFor(link).getItem(KEY + link) ?? link);
  } catch {
    return readLink(link);
  }
}

/** Tells whether the work has been kept. */
export function save(link: string, work: Work): boolean {
  try {
    storageFor(link).setItem(KEY + link, writeLink(work));
    return true;
  } catch {
    return false;
  }
}

/** Without this, two tabs would overwrite each other's work. */
export function onOwnWorkChangedElsewhere(listener: () => void): void {
  window.addEventListener('storage', ({ key }) => key === KEY && listener());
  // A page that Back brings out of the browser's cache has missed those events.
  window.addEventListener('pageshow', ({ persisted }) => persisted && listener());
}
