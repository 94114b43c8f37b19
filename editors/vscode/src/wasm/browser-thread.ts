// Starts the worker in a browser.
import type { FromWorker, StartThread } from './messages';

export function browserThread(script: string): StartThread {
  return receive => {
    const worker = new Worker(script);
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => receive(data);
    worker.onerror = ({ message }) => receive({ type: 'crash', cause: message || 'its script cannot be loaded' });
    return worker;
  };
}
