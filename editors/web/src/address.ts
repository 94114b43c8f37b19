// The page's address, which decides whose work is shown: the user's own, or that of a link.
import { button, element } from '../../vscode/src/panel/dom';
import { readLink, type Work, writeLink } from './link';
import { complain, tell } from './notice';
import { load, onOwnWorkChangedElsewhere, save } from './storage';

export class Address {
  /** Shown while a link is open. */
  readonly banner = element('p', { className: 'bar' }, 'Edits to a link or an example last while this tab is open.');
  /** The fragment that the work was opened from. It is empty for the user's own. */
  private link = '';
  private hasWarned = false;

  /** `first` is for a user who has no work yet. */
  constructor(
    private readonly first: Work,
    private readonly show: (work: Work) => void,
    private readonly shown: () => Work,
  ) {
    this.banner.append(button('Start over', 'Drop your edits to this link or example', () => this.startOver()));
    this.banner.append(button('Back to my work', 'Your own program is untouched', () => (location.hash = '')));
    window.addEventListener('hashchange', () => this.open());
    onOwnWorkChangedElsewhere(() => this.followOtherTab());
  }

  open(): void {
    this.link = readLink(location.hash) === undefined ? '' : location.hash;
    // In a teacher's page, the link is all that the visitor has come for.
    this.banner.hidden = this.link === '' || window.top !== window;
    this.show(load(this.link) ?? this.first);
    if (this.link === '' && location.hash.includes('=')) complain('This link has no `code=`, so the page shows your own work.');
  }

  keep(work: Work): void {
    // A shared fragment would bring back the older text after a reload.
    if (location.hash !== this.link && location.hash !== writeLink(work)) this.setFragment(this.link);
    if (!save(this.link, work) && !this.hasWarned) {
      this.hasWarned = true;
      tell('This browser does not let the page store anything. To keep your work, use Share.');
    }
  }

  async share(work: Work): Promise<void> {
    const fragment = writeLink(work);
    // Earlier edits of the same link must not show in its place.
    save(fragment, work);
    this.setFragment(fragment);
    const field = element('input', { value: location.href, readOnly: true, ariaLabel: 'Link' });
    tell((await copy(location.href)) ? 'The link has been copied.' : 'Copy this link:', field);
    field.select();
  }

  private startOver(): void {
    save(this.link, readLink(this.link) ?? this.first);
    this.setFragment(this.link);
    this.open();
  }

  /** Each tab keeps its own view, and its history of edits for as long as the texts are the same. */
  private followOtherTab(): void {
    if (this.link !== '') return;
    const stored = load('');
    const shown = this.shown();
    if (stored === undefined || (stored.code === shown.code && stored.definition === shown.definition)) return;
    this.setFragment('');
    this.show({ ...shown, code: stored.code, definition: stored.definition });
  }

  private setFragment(fragment: string): void {
    history.replaceState(null, '', location.pathname + location.search + fragment);
  }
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
