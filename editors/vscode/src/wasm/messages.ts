// What the worker that runs the WebAssembly server and its owner say to each other.
export type FrontName = 'server' | 'debugAdapter';

/** What has been found at a path. */
export type Found = { kind: 'file'; bytes: Uint8Array } | { kind: 'folder' | 'missing' } | { kind: 'unreachable'; cause: string };

export type ToWorker =
  | { type: 'start'; front: FrontName; wasm: Uint8Array }
  | { type: 'message'; json: string }
  | { type: 'found'; path: string; found: Found }
  | { type: 'filesChanged' }
  | { type: 'tick' };

export type FromWorker =
  | { type: 'message'; json: string }
  | { type: 'fetch'; path: string }
  | { type: 'tock' }
  | { type: 'crash'; cause: string };

/** A worker of a browser or of Node. */
export interface Thread {
  postMessage(message: ToWorker): void;
  terminate(): void;
}

export type StartThread = (receive: (message: FromWorker) => void) => Thread;
