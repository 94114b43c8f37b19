// Starts the worker in Node.
import { Worker } from 'node:worker_threads';

import type { StartThread } from './messages';

export function nodeThread(script: string): StartThread {
  return receive => {
    const worker = new Worker(script);
    worker.on('message', receive);
    worker.on('error', error => receive({ type: 'crash', cause: error.message }));
    return worker;
  };
}
