import type { PartInfo } from '../shared/queries';
import type { Snapshot } from './snapshot';

/** @internal A byte, and the part that goes with it, if any. */
export interface Spot {
  part: PartInfo | undefined;
  byte: number;
}

/** @internal Some bytes: from one offset up to, and without, another. */
export interface Span {
  from: number;
  to: number;
}

/** @internal What the panes share: the read that they show, and the user's place in it. */
export interface PaneHost {
  readonly snapshot: Snapshot;
  /** What was clicked, or reached by keys. */
  readonly chosen: Spot;
  /** What the pointer is over, and in which pane. */
  readonly pointed: (Spot & { pane: 'hex' | 'tree' }) | undefined;
  readonly selection: Span | undefined;
  /** Does things in the order in which the user asked, though each may wait for the server. */
  act(action: () => void | Promise<void>): void;
  point(spot: PaneHost['pointed']): void;
  /** Shows the bytes that the part lies in, which may be decoded ones. */
  choosePart(part: PartInfo): Promise<void>;
  /** Moves the cursor, and selects nothing or else `selection`. */
  chooseByte(wanted: number, selection?: Span): Promise<void>;
}
