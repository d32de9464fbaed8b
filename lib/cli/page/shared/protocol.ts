import type { Outline, Queries, QUESTIONS, Stop } from './queries';
import type { Columns } from './tree';

/** @internal The tree in a page that `explain` wrote. */
export interface PackedTree extends Omit<Columns, 'count' | 'decoded' | 'label' | 'summary'> {
  title: string;
  error?: Stop;
  names: string[];
  values: string[];
  /** Each `(decoded)` part, and the size of its bytes. They follow those of the file, in this order. */
  decoded: [part: number, size: number][];
}

/** @internal */
export type Question = (typeof QUESTIONS)[number];

/** @internal Calls a method of `Queries`, wherever the tree is. */
export type Ask = <Q extends Question>(
  question: Q,
  ...args: Parameters<Queries[Q]>
) => Promise<ReturnType<Queries[Q]>>;

/** @internal What the server tells each page at first, and after every change. */
export interface Status {
  /** Counts the trees. A question about an old one gets no answer. */
  version: number;
  /** Counts the contents of the file, with its edits. */
  bytesVersion: number;
  outline: Outline;
  /** Why the tree is not that of the model and the file as they are now. */
  problem?: string;
  /** What the user must know about the edits. */
  warning?: string;
  edits: number;
  /** Whether a save is being read, during which no question is answered. */
  busy: boolean;
}

/** @internal The answer to `draft` and `edit`: the value as text, or why it cannot be changed. */
export interface EditReply {
  text?: string;
  refusal?: string;
}
