// The line below the toolbar that tells the user of something.
import { button, element, sentenceOf } from '../../vscode/src/panel/dom';

export const notice = element('p', { className: 'bar notice', role: 'status', hidden: true });

let isComplaint = false;

export function tell(sentence: string, ...more: HTMLElement[]): void {
  const close = button('×', 'Close the notice', () => (notice.hidden = true));
  notice.replaceChildren(element('span', {}, ...sentenceOf(sentence)), ...more, close);
  notice.hidden = false;
  isComplaint = false;
}

/** Tells of something that holds only for the text as it is. The next edit takes the notice away. */
export function complain(sentence: string, ...more: HTMLElement[]): void {
  tell(sentence, ...more);
  isComplaint = true;
}

export function withdrawComplaint(): void {
  if (isComplaint) notice.hidden = true;
}

/** Tells the user if some work fails. */
export function report(work: Promise<unknown>): void {
  work.catch((error: unknown) => complain(error instanceof Error ? error.message : String(error)));
}
