// Syntax colours. They are the server's semantic tokens, so the playground needs no grammar of its own.
import type { Extension, Range } from '@codemirror/state';
import { Decoration } from '@codemirror/view';
import type { SemanticTokens } from 'vscode-languageserver-protocol';

import { PROGRAM, type Server } from '../server';
import { fetchedDecorations } from './decorations';
import { offsetOf, rangeOf } from './places';

const NUMBERS_PER_TOKEN = 5;

export function colours(server: Server, uri: string): Extension {
  return fetchedDecorations(async ({ state: { doc }, viewport }) => {
    // A definition is short, and the server has only all of its tokens.
    const method = `textDocument/semanticTokens/${uri === PROGRAM ? 'range' : 'full'}`;
    const tokens = await server.request<SemanticTokens | null>(method, { textDocument: { uri }, range: rangeOf(doc, viewport) });
    const [numbers, types] = [tokens?.data ?? [], server.client.serverCapabilities?.semanticTokensProvider?.legend.tokenTypes ?? []];

    const marks: Range<Decoration>[] = [];
    let [line, character] = [0, 0];
    for (let index = 0; index < numbers.length; index += NUMBERS_PER_TOKEN) {
      const [linesDown = 0, columns = 0, length = 0, type = 0] = numbers.slice(index, index + NUMBERS_PER_TOKEN);
      line += linesDown;
      character = linesDown === 0 ? character + columns : columns;
      const from = offsetOf(doc, { line, character });
      if (length > 0) marks.push(Decoration.mark({ class: `token-${types[type] ?? ''}` }).range(from, from + length));
    }
    return Decoration.set(marks, true);
  });
}
