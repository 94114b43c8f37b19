// The script of the worker in Node.
import { parentPort } from 'node:worker_threads';

import type { ToWorker } from './messages';
import { Runner } from './worker';

const runner = new Runner(message => parentPort?.postMessage(message));
parentPort?.on('message', (message: ToWorker) => runner.receive(message));
