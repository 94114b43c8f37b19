// The page's address, which decides whose work is shown: the user's own, or that of a link.
import { button, element } from '../../vscode/src/panel/dom';
import { startOf } from './examples';
import { hasSameTexts, isPacked, readLink, shortestLink, type Work } from './link';
import { complain, tell, withdrawComplaint } from './notice';
import { type Place, thisFrame } from './place';
import * as storage from './storage';
import { chooseVersion } from './versions';

export interface Editors {
  /** Starts afresh, with nothing to undo. */
  show: (work: Work) => void;
  /** Changes the texts as an edit does. */
  replaceTexts: (work: Work) => void;
  shown: () => Work;
}

/** Share puts a new link into the address. The entry in the browser's history tells a reload whose work that is. */
interface SharedFrom {
  link: string;
}

export class Address {
  /** Shown while a link is open. */
  readonly banner = element('p', { className: 'bar' });
  private readonly state = element('span');
  private readonly startOverButton = button('Start over', 'Go back to the text as it came. History keeps your edits', () => this.startOver());
  private place: Place = { link: '', frame: thisFrame() };
  /** The version that edits are saved to. */
  private versionKey = storage.newVersionKey();
  /** While the texts are being replaced, one is new and the other still old. */
  private isReplacing = false;
  private hasWarned = false;

  constructor(private readonly editors: Editors) {
    this.banner.append(this.state, this.startOverButton);
    if (this.place.frame === '') this.banner.append(button('Back to my work', 'Your own program is untouched', () => (location.hash = '')));
    window.addEventListener('hashchange', () => this.open());
    window.addEventListener('beforeunload', event => storage.hasUnsavedVersions() && event.preventDefault());
    storage.onVersionSavedElsewhere(() => this.offerNewerVersion());
  }

  open(): void {
    const linked = readLink(location.hash);
    const sharedFrom = history.state as SharedFrom | null;
    this.place = { ...this.place, link: sharedFrom?.link ?? (linked === undefined ? '' : location.hash) };
    this.versionKey = storage.newVersionKey();

    const inTab = storage.shownInTab(this.place);
    const start = startOf(this.place.link);
    const stored = inTab ?? storage.newestVersion(this.place)?.work;
    this.editors.show(stored ?? start);
    // A tab can have the only copy of an edit, as it does in the first format.
    if (inTab !== undefined && !hasSameTexts(inTab, start) && !storage.isInSomeVersion(inTab)) this.saveVersion();
    this.updateBanner();
    this.offerNewerVersion();
    if (linked === undefined && location.hash.includes('=')) {
      complain(`This link ${isPacked(location.hash) ? 'is cut off or damaged' : 'has no `code=`'}, so the page shows your own work.`);
    }
  }

  keepEdit(): void {
    if (this.isReplacing) return;
    this.saveVersion();
    this.keepView();
    this.updateBanner();
  }

  /** A mere look makes no version, or else an old text in a forgotten tab would become the newest. */
  keepView(): void {
    const work = this.editors.shown();
    storage.rememberInTab(this.place, work);
    // The address must not go on showing a shared link that lacks this change.
    if (location.hash !== this.place.link && location.hash !== shortestLink(work)) {
      history.replaceState(null, '', addressWith(this.place.link));
      withdrawComplaint();
    }
  }

  async share(): Promise<void> {
    const sharedFrom: SharedFrom = { link: this.place.link };
    this.keepView();
    history.replaceState(sharedFrom, '', addressWith(shortestLink(this.editors.shown())));
    const field = element('input', { value: location.href, readOnly: true, ariaLabel: 'Link' });
    complain((await copy(location.href)) ? 'The link has been copied.' : 'Copy this link:', field);
    field.select();
  }

  async offerVersions(): Promise<void> {
    const version = await chooseVersion();
    if (version === undefined) return;
    // In a teacher's page, the frame stays with its own link.
    if (this.place.frame === '' && version.place.link !== this.place.link) {
      history.pushState(null, '', addressWith(version.place.link));
      window.dispatchEvent(new HashChangeEvent('hashchange'));
    }
    this.replaceTexts(version.work);
  }

  private startOver(): void {
    const edited = this.editors.shown();
    this.replaceTexts(startOf(this.place.link));
    complain('This is the text as it came. History still has your edits.', button('Undo', 'Bring your edits back', () => this.replaceTexts(edited)));
  }

  /** The old texts stay in their version. */
  private replaceTexts(work: Work): void {
    this.isReplacing = true;
    this.editors.replaceTexts(work);
    this.isReplacing = false;
    this.versionKey = storage.newVersionKey();
    this.keepEdit();
    // Ctrl+Z or further typing must not overwrite what was asked for.
    this.versionKey = storage.newVersionKey();
  }

  private saveVersion(): void {
    const saved = storage.saveVersion({ key: this.versionKey, place: this.place, work: this.editors.shown(), time: Date.now() });
    if (saved === 'saved in place of old versions') {
      tell('The browser has no room left, so History has lost its oldest entry. The last text of each program stays.');
    } else if (saved === 'refused' && !this.hasWarned) {
      this.hasWarned = true;
      tell('This browser does not let the page store your work. To keep it, use Share.');
    }
  }

  /** Another tab never changes this one's text. */
  private offerNewerVersion(): void {
    const newest = storage.newestVersion(this.place);
    if (newest === undefined || hasSameTexts(newest.work, this.editors.shown())) return;
    const take = button('Show that text', 'History keeps the text of this tab', () => this.replaceTexts(newest.work));
    complain('This program has been edited in another tab. History has both texts.', take);
  }

  private updateBanner(): void {
    const { link, frame } = this.place;
    const isEdited = !hasSameTexts(this.editors.shown(), startOf(link));
    this.state.textContent = isEdited ? 'This has your edits, which the browser keeps.' : 'This is a link or an example. The browser keeps your edits to it.';
    this.startOverButton.disabled = !isEdited;
    // In a teacher's page, the link is all that the visitor has come for.
    this.banner.hidden = link === '' || (frame !== '' && !isEdited);
  }
}

function addressWith(fragment: string): string {
  return location.pathname + location.search + fragment;
}

/** A page without HTTPS has no clipboard, and an embedded one may not use it. */
async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}
