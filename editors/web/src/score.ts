// The count of right answers in an exercise. It is the server's code lens, for which the editor has no place.
import type { CodeLens } from 'vscode-languageserver-protocol';

import { element } from '../../vscode/src/panel/dom';
import { PROGRAM, type Server } from './server';

export const score = element('span', { className: 'score', role: 'status' });

export async function updateScore(server: Server, program: string): Promise<void> {
  const lenses = program.includes('expect') ? await server.request<CodeLens[] | null>('textDocument/codeLens', { textDocument: { uri: PROGRAM } }) : null;
  const isScore = ({ command }: CodeLens): boolean => (command?.arguments?.[1] as { view?: string } | undefined)?.view === 'answers';
  score.textContent = lenses?.find(isScore)?.command?.title ?? '';
}
