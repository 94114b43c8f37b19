// The tests' end of the link to extension.cjs: one line of JSON for each call and each answer.
import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';

import { TIMEOUT } from '../../../test/browser.mjs';

const inTime = () => ({ signal: AbortSignal.timeout(TIMEOUT) });

export class DriverLink {
  answers = new EventEmitter();
  lastId = 0;

  constructor(socketPath) {
    this.listener = createServer().listen(socketPath);
  }

  /** Each load of the page starts the driver anew. */
  async accept() {
    [this.socket] = await once(this.listener, 'connection', inTime());
    createInterface({ input: this.socket }).on('line', line => {
      const answer = JSON.parse(line);
      this.answers.emit(answer.id, answer);
    });
  }

  async call(work, values) {
    const id = String(++this.lastId);
    this.socket.write(`${JSON.stringify({ id, source: `(${work})`, values })}\n`);
    const [{ result, error }] = await once(this.answers, id, inTime());
    if (error !== undefined) throw new Error(error);
    return result;
  }

  close() {
    this.socket?.destroy();
    this.listener.close();
  }
}
