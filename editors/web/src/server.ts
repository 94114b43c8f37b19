// The language client, and the WebAssembly server behind it. A server that fails is replaced.
import { LSPClient, type LSPClientExtension, type Transport } from '@codemirror/lsp-client';
import type { Extension } from '@codemirror/state';
import DOMPurify from 'dompurify';
import { XzReadableStream } from 'xz-decompress';

import { browserThread } from '../../vscode/src/wasm/browser-thread';
import { Engine } from '../../vscode/src/wasm/engine';
import type { Found } from '../../vscode/src/wasm/messages';
import { download } from './download';
import { complain } from './notice';

export const PROGRAM = 'file:///program.while';
export const DEFINITION = 'file:///definition.analysis';

/** A hover quotes the program, which may come from anybody's link. So it can have neither links nor pictures. */
const HOVER_TAGS = ['p', 'br', 'hr', 'strong', 'em', 'code', 'pre', 'ul', 'ol', 'li', 'table', 'thead', 'tbody', 'tr', 'th', 'td'];
/** The engine gives up sooner. */
const TIMEOUT_MILLISECONDS = 30_000;

const CAPABILITIES = {
  experimental: { whileShowsResults: true, whileFades: true },
  workspace: { inlayHint: { refreshSupport: true } },
  textDocument: { codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } } },
};

export interface ServerOptions {
  extensions: (LSPClientExtension | Extension)[];
  /** The text of the definition's tab. It stands for whichever `.analysis` file the program uses. */
  definition: () => string | undefined;
  /** Something other than an edit of the program has put the hints, or all views, out of date. */
  onOutdated: (what: 'hints' | 'all') => void;
  onFailure: (cause: string) => void;
}

export class Server {
  readonly client: LSPClient;
  private readonly wasm = download('server.wasm.xz', unpack);
  private engine: Engine | undefined;
  private receive: ((json: string) => void) | undefined;
  private started: Promise<void> | undefined;
  private hinted: string | undefined;
  /** Each rejects a request that is under way. The library would wait for a dead server until its timeout. */
  private readonly unanswered = new Set<(error: Error) => void>();

  constructor(private readonly options: ServerOptions) {
    this.client = new LSPClient({
      timeout: TIMEOUT_MILLISECONDS,
      sanitizeHTML: html => DOMPurify.sanitize(html, { ALLOWED_TAGS: HOVER_TAGS, ALLOWED_ATTR: [] }),
      extensions: [{ clientCapabilities: CAPABILITIES }, ...options.extensions],
    });
  }

  /** Does nothing if a server is running. The client gives a new one the texts as they are now. */
  start(): Promise<void> {
    return (this.started ??= this.startEngine());
  }

  /** Nothing can interrupt WebAssembly, so this replaces the server. */
  interrupt(): void {
    this.engine?.stop();
    this.disconnect();
    void this.start();
  }

  private async startEngine(): Promise<void> {
    const engine = new Engine({
      front: 'server',
      wasm: await this.wasm,
      startThread: browserThread('worker.js'),
      find: path => Promise.resolve(this.find(path)),
      onMessage: json => this.pass(json),
      onFailure: cause => this.fail(cause),
    });
    const transport: Transport = {
      send: json => engine.send(json),
      subscribe: handler => (this.receive = handler),
      unsubscribe: () => (this.receive = undefined),
    };
    this.engine = engine;
    this.client.workspace.syncFiles();
    this.client.connect(transport);
    this.showHints(this.hinted);
    this.options.onOutdated('all');
  }

  async request<T>(method: string, parameters: object): Promise<T> {
    if (this.engine === undefined) throw new Error('The server is not running.');
    this.client.sync();
    try {
      return await new Promise<T>((resolve, reject) => {
        this.unanswered.add(reject);
        void this.client
          .request<object, T>(method, parameters)
          .then(resolve, reject)
          .finally(() => this.unanswered.delete(reject));
      });
    } catch (error) {
      throw new Error((error as { message: string }).message, { cause: error });
    }
  }

  execute<T>(command: string, options: object): Promise<T> {
    return this.request<T>('workspace/executeCommand', { command, arguments: [PROGRAM, options] });
  }

  showHints(analysis: string | undefined): void {
    this.hinted = analysis;
    const settings = { while: { hints: { analysis: analysis ?? 'auto' } } };
    if (this.engine !== undefined) this.client.notification('workspace/didChangeConfiguration', { settings });
  }

  definitionChanged(): void {
    this.engine?.filesChanged();
  }

  private find(path: string): Found {
    const text = path.endsWith('.analysis') ? this.options.definition() : undefined;
    return text === undefined ? { kind: 'missing' } : { kind: 'file', bytes: new TextEncoder().encode(text) };
  }

  /** The library takes no requests from a server, and would show its messages in a hidden tab. */
  private pass(json: string): void {
    const { id, method, params } = JSON.parse(json) as { id?: unknown; method?: string; params?: { message?: string } };
    if (method === 'workspace/inlayHint/refresh') {
      this.engine?.send(JSON.stringify({ jsonrpc: '2.0', id, result: null }));
      this.options.onOutdated('hints');
    } else if (method === 'while/changed') {
      this.options.onOutdated('all');
    } else if (method === 'window/showMessage') {
      // The page's only setting is the analysis of the hints, whose definition may still be on its way or half typed.
      if (params?.message?.startsWith('The setting ') === false) complain(params.message);
    } else {
      this.receive?.(json);
    }
  }

  private fail(cause: string): void {
    this.disconnect();
    this.options.onFailure(cause);
  }

  private disconnect(): void {
    this.engine = undefined;
    this.started = undefined;
    this.client.disconnect();
    for (const reject of this.unanswered) reject(new Error('The server has stopped.'));
    this.unanswered.clear();
  }
}

async function unpack(packed: Blob): Promise<Uint8Array> {
  return new Uint8Array(await new Response(new XzReadableStream(packed.stream())).arrayBuffer());
}
