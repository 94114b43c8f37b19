// The page's link to its host.
import type { Command, FromPage, ToPage } from './messages';

declare const acquireVsCodeApi: (() => { postMessage(message: FromPage): void }) | undefined;

const vscode = typeof acquireVsCodeApi === 'function' ? acquireVsCodeApi() : undefined;
/** The playground has no debugger. */
export const canDebug = vscode !== undefined;
const answers = new Map<number, (answer: { result?: unknown; error?: string }) => void>();
let lastId = 0;

export function tell(message: FromPage): void {
  if (vscode) vscode.postMessage(message);
  else window.parent.postMessage(message, '/');
}

export function request<T>(command: Command, options: object): Promise<T> {
  return new Promise((resolve, reject) => {
    answers.set(++lastId, ({ result, error }) => (error === undefined ? resolve(result as T) : reject(new Error(error))));
    tell({ type: 'ask', id: lastId, command, options });
  });
}

export function listen(receive: (message: Exclude<ToPage, { type: 'answer' }>) => void): void {
  window.addEventListener('message', ({ data: message, source }: MessageEvent<ToPage>) => {
    // A page that embeds the playground is not the host.
    if (!vscode && source !== window.parent) return;
    if (message.type !== 'answer') return receive(message);
    answers.get(message.id)?.(message);
    answers.delete(message.id);
  });
  tell({ type: 'ready' });
}
