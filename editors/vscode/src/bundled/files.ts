// The workspace's files, by the paths that the WebAssembly server has for them.
import * as vscode from 'vscode';

import { messageOf } from '../notifications';
import type { Found } from '../wasm/messages';

/** More than the server takes for any kind of file. */
const MOST_BYTES = 40 << 20;

/** As `path_from_uri` in `src/platform/web/files.rs`. An untitled document has no path, and keeps its name. */
export function pathOf(uri: vscode.Uri): string {
  if (uri.scheme === 'untitled') return uri.toString();
  // In a URI that is sent as text, a drive's letter is in lower case.
  const { scheme, authority, path } = vscode.Uri.parse(uri.toString());
  return scheme === 'file' && authority === '' ? path : `/${scheme}:${authority}${path}`;
}

export function uriAt(path: string): vscode.Uri | undefined {
  if (!path.startsWith('/')) return undefined;
  // A single letter is a drive.
  const [, scheme, authority, rest] = /^\/([a-z][a-z\d+.-]+):([^/]*)(.*)$/s.exec(path) ?? [];
  return scheme === undefined ? vscode.Uri.file(path) : vscode.Uri.from({ scheme, authority, path: rest });
}

export async function find(path: string): Promise<Found> {
  const uri = uriAt(path);
  const entry = uri && (await vscode.workspace.fs.stat(uri).then(undefined, () => undefined));
  if (uri === undefined || entry === undefined) return { kind: 'missing' };
  if (entry.type & vscode.FileType.Directory) return { kind: 'folder' };
  if (!(entry.type & vscode.FileType.File)) return { kind: 'unreachable', cause: 'it is not a regular file' };
  if (entry.size > MOST_BYTES) return { kind: 'unreachable', cause: 'it is too large' };
  try {
    // A copy, since Node's buffers can be views of a larger one.
    return { kind: 'file', bytes: new Uint8Array(await vscode.workspace.fs.readFile(uri)) };
  } catch (error) {
    return { kind: 'unreachable', cause: messageOf(error) };
  }
}
