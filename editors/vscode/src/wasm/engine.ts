// Outside the worker: starts the WebAssembly server or debug adapter, and ends it if it crashes or stops answering.
import type { Found, FromWorker, FrontName, StartThread, Thread } from './messages';

const TICK_MILLISECONDS = 250;
/** Nothing can interrupt WebAssembly, so work that takes longer than this costs the worker its life. */
const PATIENCE_SECONDS = 20;

export interface EngineOptions {
  front: FrontName;
  wasm: Uint8Array;
  startThread: StartThread;
  find: (path: string) => Promise<Found>;
  onMessage: (json: string) => void;
  /** The engine has stopped by then. */
  onFailure: (cause: string) => void;
}

export class Engine {
  private thread: Thread | undefined;
  private readonly clock = setInterval(() => this.tick(), TICK_MILLISECONDS);
  /** Ticks are counted, because the time of day also passes while a laptop sleeps. */
  private unansweredTicks = 0;

  constructor(private readonly options: EngineOptions) {
    this.thread = options.startThread(message => void this.receive(message));
    this.thread.postMessage({ type: 'start', front: options.front, wasm: options.wasm });
  }

  send(json: string): void {
    this.thread?.postMessage({ type: 'message', json });
  }

  /** Without this, a change is noticed within a second. */
  filesChanged(): void {
    this.thread?.postMessage({ type: 'filesChanged' });
  }

  stop(): void {
    clearInterval(this.clock);
    this.thread?.terminate();
    this.thread = undefined;
  }

  private tick(): void {
    if (this.unansweredTicks === 0) this.thread?.postMessage({ type: 'tick' });
    this.unansweredTicks++;
    if (this.unansweredTicks * TICK_MILLISECONDS > PATIENCE_SECONDS * 1000) {
      this.fail(`it was busy for more than ${PATIENCE_SECONDS} seconds`);
    }
  }

  private async receive(message: FromWorker): Promise<void> {
    if (this.thread === undefined) return;
    switch (message.type) {
      case 'message':
        return this.options.onMessage(message.json);
      case 'fetch': {
        const found = await this.options.find(message.path);
        return this.thread?.postMessage({ type: 'found', path: message.path, found });
      }
      case 'tock':
        this.unansweredTicks = 0;
        return;
      case 'crash':
        return this.fail(message.cause);
    }
  }

  private fail(cause: string): void {
    this.stop();
    this.options.onFailure(cause);
  }
}
