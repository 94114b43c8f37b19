// Keeps work in the browser.
//
// `localStorage` has a list of versions. Each visit that edits a text adds one, and writes to no other. So two tabs
// cannot overwrite each other, and what one visit has deleted is still in the version before.
// `sessionStorage` has what a tab shows, so that a reload brings back just that.
import { hasSameTexts, readLink, type Work, writeLink } from './link';
import { isSamePlace, type Place } from './place';

export interface Version {
  key: string;
  place: Place;
  work: Work;
  /** The last edit, in milliseconds since 1970. It is 0 if that is not known. */
  time: number;
}

export type Saved = 'saved' | 'saved in place of old versions' | 'refused';

const VERSION_PREFIX = 'while-lsp/version/';
const TAB_PREFIX = 'while-lsp/tab/';
/** The first format has the own work under this key, and a tab's edits to a link under this key and the link. */
const FIRST_FORMAT_KEY = 'while-lsp';

/** The versions that the browser has refused to store. They last as long as the page. */
const unsaved = new Map<string, Version>();

/** A browser can refuse any use of its storage, as to an embedded page. */
function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export function newVersionKey(): string {
  return VERSION_PREFIX + crypto.getRandomValues(new Uint32Array(2)).join('-');
}

/** The newest first. */
export function versions(): Version[] {
  const all = [...unsaved.values()];
  for (const key of attempt(() => Object.keys(localStorage)) ?? []) {
    const version = unsaved.has(key) ? undefined : attempt(() => readVersion(key));
    if (version !== undefined) all.push(version);
  }
  return all.sort((one, other) => other.time - one.time);
}

function readVersion(key: string): Version | undefined {
  if (key === FIRST_FORMAT_KEY) {
    const work = readLink(localStorage.getItem(key) ?? '');
    return work && { key, place: { link: '', frame: '' }, work, time: 0 };
  }
  if (!key.startsWith(VERSION_PREFIX)) return undefined;
  const { place, work, time } = JSON.parse(localStorage.getItem(key) ?? '') as Version;
  return typeof work.code === 'string' && typeof place.link === 'string' ? { key, place, work, time } : undefined;
}

export function newestVersion(place: Place): Version | undefined {
  const all = versions();
  // In the first format, a frame without a link shows the own work.
  const ofFirstFormat = place.link === '' ? all.find(({ key }) => key === FIRST_FORMAT_KEY) : undefined;
  return all.find(version => isSamePlace(version.place, place)) ?? ofFirstFormat;
}

export function saveVersion(version: Version): Saved {
  unsaved.delete(version.key);
  if (write(version)) return 'saved';
  if (writeInPlaceOfOldVersions(version)) return 'saved in place of old versions';
  unsaved.set(version.key, version);
  return 'refused';
}

function write({ key, place, work, time }: Version): boolean {
  return attempt(() => (localStorage.setItem(key, JSON.stringify({ place, work, time })), true)) ?? false;
}

/** The oldest go first, and the newest of each place stays. If that does not make enough room, all stay. */
function writeInPlaceOfOldVersions(version: Version): boolean {
  const all = versions().filter(({ key }) => key !== version.key && key !== FIRST_FORMAT_KEY && !unsaved.has(key));
  const isOutdated = (old: Version): boolean => all.find(({ place }) => isSamePlace(place, old.place)) !== old;
  const outdated = all.filter(isOutdated).reverse();
  for (const { key } of outdated) {
    localStorage.removeItem(key);
    if (write(version)) return true;
  }
  outdated.forEach(write);
  return false;
}

export function hasUnsavedVersions(): boolean {
  return unsaved.size > 0;
}

export function isInSomeVersion(work: Work): boolean {
  return versions().some(version => hasSameTexts(version.work, work));
}

export function shownInTab({ frame, link }: Place): Work | undefined {
  const stored = attempt(() => sessionStorage.getItem(TAB_PREFIX + frame + link) ?? sessionStorage.getItem(FIRST_FORMAT_KEY + link));
  return readLink(stored ?? '');
}

export function rememberInTab({ frame, link }: Place, work: Work): void {
  // If the new text does not fit, the old one must not come back in its place.
  attempt(() => sessionStorage.removeItem(TAB_PREFIX + frame + link));
  attempt(() => sessionStorage.setItem(TAB_PREFIX + frame + link, writeLink(work)));
}

export function onVersionSavedElsewhere(listener: () => void): void {
  window.addEventListener('storage', ({ key }) => key?.startsWith(VERSION_PREFIX) && listener());
  // A page that Back brings out of the browser's cache has missed those events.
  window.addEventListener('pageshow', ({ persisted }) => persisted && listener());
}
