// A list to choose from, in a dialog.
import { element, sentenceOf } from '../../vscode/src/panel/dom';

/** `undefined` if the user closes the dialog. */
export function choose<T>(title: string, items: T[], nameOf: (item: T) => Node | string): Promise<T | undefined> {
  const dialog = element('dialog', { ariaLabel: title }, element('h2', {}, title));
  const buttons = items.map(nameOf).map((name, index) => element('button', { onclick: () => dialog.close(String(index)) }, ...(typeof name === 'string' ? sentenceOf(name) : [name])));
  dialog.append(...buttons, element('button', { onclick: () => dialog.close() }, 'Close'));
  dialog.onkeydown = ({ key }) => {
    if (key === 'ArrowDown') (document.activeElement?.nextElementSibling as HTMLElement | null)?.focus();
    if (key === 'ArrowUp') (document.activeElement?.previousElementSibling as HTMLElement | null)?.focus();
  };
  document.body.append(dialog);
  dialog.showModal();
  return new Promise(resolve => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === '' ? undefined : items[Number(dialog.returnValue)]);
    };
  });
}
