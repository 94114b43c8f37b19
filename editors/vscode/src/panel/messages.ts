// What the panel's page and its host, the extension or the playground, say to each other.
export interface Analysis {
  name: string;
  short: string;
  title: string;
  isHinted?: boolean;
}

/** One answer to `while/templates`. */
export interface Template {
  name: string;
  title: string;
  text: string;
}

export type Facts = string[] | null;
export type Side = 'in' | 'out';

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Block {
  label: string;
  text: string;
  range: Range;
  procedure: string;
  /** The procedures that it calls. */
  calls?: string[];
}

/** What the panel shows. A link to the playground keeps it. */
export interface Chosen {
  view?: string;
  analysis?: string;
  solution?: string;
  solver?: string;
}

/** The answer to the server's `while.show` command. */
export interface View<Data = unknown> {
  text: string;
  dot?: string;
  data: Data;
  page?: Part[];
  /** What the course calls the two sets of a table, and the one of a trace. */
  names?: Record<Side, string>;
  sideName?: string;
  /** The sentences after the conditions. */
  notes?: string[];
  /** What the inferences of a tree point to. */
  places?: Range[];
  /** One for each path. */
  sections?: Section[];
  blocks: Block[];
  /** Those that apply to the program. */
  views: string[];
}

export type Part =
  | { heading: string }
  | { sentence: string }
  | { code: string }
  | { listing: string }
  | { grid: { header: string[]; rows: string[][] } }
  | { tree: Inference[] };

/** A node of a proof tree. It comes after its premises, so the root is the last. */
export interface Inference {
  /** A side condition has none. */
  rule: string | null;
  conclusion: string;
  premises: number[];
  place: number | null;
}

export interface Section {
  title: string;
  condition: string;
  page: Part[];
}

/** The arguments and the input with which `run` takes a path. */
export interface Replay {
  args: string[];
  input: string;
}

export interface Path {
  labels: string[];
  status: string;
  witness?: Replay;
}

export interface TableRow extends Record<Side, Facts> {
  label: string;
  text: string;
  procedure: string;
  morePrecise?: Side[];
  contexts?: (Record<Side, Facts> & { context: string })[];
}

export interface Table {
  blocks: TableRow[];
  notes?: string[];
}

/** A verification condition of Hoare logic. */
export interface Condition {
  kind: string;
  /** Counted from 1. */
  line: number;
  formula: string;
  verdict: 'valid' | 'invalid' | 'unknown';
  by: string;
  message: string;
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
  data: { holds: boolean; path: { label: string }[]; blocks: { label: string }[] };
}

/** The answer to `while.explain` about a block: the facts that can be asked about. */
export interface Choices {
  text: string;
  analysis: string;
  label: string;
  choices: { side: Side; fact: string; holds: boolean }[];
}

/** The answer to `while.slice`. */
export interface Fading {
  text: string;
  faded: Range[];
}

export interface Question {
  analysis: string;
  label: string;
  side: Side;
  fact: string;
}

export type Command = 'while.show' | 'while.explain' | 'while/analyses';

export type ToPage =
  | { type: 'choose'; chosen: Chosen }
  | { type: 'running'; label: string | undefined }
  | { type: 'changed' }
  | { type: 'cursor'; position: Position }
  | { type: 'explain'; question: Question }
  | { type: 'answer'; id: number; result?: unknown; error?: string };

export type FromPage =
  | { type: 'ready' }
  | { type: 'ask'; id: number; command: Command; options: object }
  | { type: 'chosen'; chosen: Chosen }
  | { type: 'select'; range: Range }
  | { type: 'debug'; witness: Replay }
  | { type: 'export'; name: string; svg: string };
