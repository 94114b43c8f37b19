// The script of the worker in a browser.
import type { ToWorker } from './messages';
import { Runner } from './worker';

const runner = new Runner(message => self.postMessage(message));
self.onmessage = ({ data }: MessageEvent<ToWorker>) => runner.receive(data);
