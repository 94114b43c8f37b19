// Inside the worker: gives the WebAssembly server its messages, its files and its turns.
import { Front, initSync } from '../../../../target/wasm/server.js';
import { FileCopies } from './files';
import type { FromWorker, ToWorker } from './messages';

/** After this long, the worker looks for new messages before it goes on. */
const TURN_MILLISECONDS = 10;
const TICKS_BETWEEN_FETCHES = 4;
const FILES_CHANGED = JSON.stringify({ jsonrpc: '2.0', method: 'workspace/didChangeWatchedFiles', params: { changes: [] } });

/** What the server calls. `src/platform/web/host.rs` declares the same methods. */
class Host {
  panic: string | undefined;

  constructor(
    private readonly post: (message: FromWorker) => void,
    private readonly files: FileCopies,
  ) {}

  send(json: string): void {
    this.post({ type: 'message', json });
  }

  reportPanic(message: string): void {
    this.panic = message;
  }

  milliseconds(): number {
    return performance.now();
  }

  kindOf(path: string): string {
    return this.files.get(path).kind;
  }

  read(path: string): Uint8Array {
    const found = this.files.get(path);
    if (found.kind === 'file') return found.bytes;
    throw found.kind === 'unreachable' ? found.cause : 'there is no such file';
  }

  isFetching(): boolean {
    return this.files.isFetching();
  }
}

export class Runner {
  private readonly files = new FileCopies(path => this.post({ type: 'fetch', path }));
  private readonly host: Host;
  private readonly waiting: string[] = [];
  private front: Front | undefined;
  private isServer = false;
  private isScheduled = false;
  private ticks = 0;

  constructor(private readonly post: (message: FromWorker) => void) {
    this.host = new Host(post, this.files);
  }

  receive(message: ToWorker): void {
    switch (message.type) {
      case 'start':
        this.isServer = message.front === 'server';
        this.guarded(() => {
          initSync({ module: message.wasm });
          this.front = Front[message.front](this.host);
        });
        break;
      case 'message':
        this.waiting.push(message.json);
        break;
      case 'found':
        this.files.set(message.path, message.found);
        if (this.isServer && this.waiting[0] !== FILES_CHANGED) this.waiting.unshift(FILES_CHANGED);
        break;
      case 'filesChanged':
        this.files.fetchAgain();
        break;
      case 'tick':
        this.post({ type: 'tock' });
        if (this.isServer && ++this.ticks % TICKS_BETWEEN_FETCHES === 0) {
          this.files.forgetUnused();
          this.files.fetchAgain();
        }
        break;
    }
    this.schedule();
  }

  private schedule(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    setTimeout(() => {
      this.isScheduled = false;
      this.guarded(() => this.takeTurn());
    });
  }

  private takeTurn(): void {
    const end = performance.now() + TURN_MILLISECONDS;
    while (this.front !== undefined && this.advance(this.front)) {
      if (performance.now() > end) return this.schedule();
    }
  }

  /** Tells whether there may be more to do. While a file is on its way, no answer is started that could depend on it. */
  private advance(front: Front): boolean {
    const json = this.files.isFetching() ? undefined : this.waiting.shift();
    if (json !== undefined) front.receive(new TextEncoder().encode(json));
    if (front.step() || json !== undefined) return true;
    return !this.files.isFetching() && front.stepWhenIdle();
  }

  /** After a panic or an overflow of the stack, the server's memory is in no known state. */
  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.front = undefined;
      this.post({ type: 'crash', cause: this.host.panic ?? String(error) });
    }
  }
}
