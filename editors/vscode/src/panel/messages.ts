// What the extension and the panel's page say to each other.
import type { Analysis } from '../analyses';

export type Facts = string[] | null;
export type Side = 'in' | 'out';

export interface Position {
  line: number;
  character: number;
}

export interface Block {
  label: string;
  text: string;
  range: { start: Position; end: Position };
}

/** The answer to the server's `while.show` command. */
export interface View<Data = unknown> {
  text: string;
  dot?: string;
  data: Data;
  blocks: Block[];
}

export interface Table {
  blocks: { label: string; text: string; in: Facts; out: Facts; morePrecise?: Side[] }[];
  notes?: string[];
}

export type Work = string | [string, string];

export interface Step {
  values: Record<string, Facts>;
  changed: string[];
  widened?: string[];
  narrowed?: string[];
  starts?: string;
  taken?: Work;
  worklist?: Work[];
}

export interface Trace {
  side: Side;
  labels: string[];
  steps: Step[];
  notes?: string[];
  summaryRounds: string[][];
}

/** The answer to `while.explain` about one fact. */
export interface Explanation {
  text: string;
  places: Block[];
  data: { path: { label: string }[]; blocks: { label: string }[] };
}

export interface Question {
  analysis: string;
  label: string;
  side: Side;
  fact: string;
}

export type ToPage =
  | { type: 'start'; analyses: Analysis[]; analysis: string }
  | { type: 'choose'; view: string }
  | { type: 'changed' }
  | { type: 'cursor'; position: Position }
  | { type: 'explain'; question: Question }
  | { type: 'answer'; id: number; result?: unknown; error?: string };

export type FromPage =
  | { type: 'ready' }
  | { type: 'ask'; id: number; command: 'while.show' | 'while.explain'; options: object }
  | { type: 'select'; block: Block }
  | { type: 'export'; svg: string };
