import type { ByteWindow } from '../../io/cursor';
import type { Key } from '../../io/frame';
import type { Output } from '../../io/output';
import type { DraftFrame } from './draft-frame';

/** What these need of a `Draft`. */
interface Pass extends Output {
  frame: DraftFrame;
  sealed: number;
  readonly jobs: unknown[];
  readonly checks: unknown[];
  readonly lastly: unknown[];
  truncate(pos: number): void;
}

/** @internal Where in the model a write is, so that something can be done there later. */
export class Bookmark {
  readonly frame: DraftFrame;
  readonly key: Key;
  readonly le: boolean;
  tickets: number;
  bitRuns: number;
  complete: number;
  private readonly origin: number;
  private readonly home: ByteWindow;
  private readonly anchor: number | undefined;
  private readonly args: unknown;

  /** It notes the state of `frame`, which need not be the current one. */
  constructor(
    private readonly draft: Pass,
    frame: DraftFrame,
  ) {
    this.frame = frame;
    this.key = frame.key;
    this.le = draft.le;
    this.tickets = frame.tickets;
    this.bitRuns = frame.owner.bitRuns;
    this.complete = frame.complete;
    this.origin = draft.origin;
    this.home = draft.home;
    this.anchor = draft.anchor;
    this.args = draft.args;
  }

  /** Runs an action as if in the field that was noted. */
  resume<T>(action: () => T): T {
    const { draft } = this;
    const { frame } = draft;
    const before = new Bookmark(draft, this.frame);
    this.restore();
    try {
      return action();
    } finally {
      before.restore();
      draft.frame = frame;
    }
  }

  restore(): void {
    const { draft, frame } = this;
    draft.frame = frame;
    draft.le = this.le;
    draft.origin = this.origin;
    draft.home = this.home;
    draft.anchor = this.anchor;
    draft.args = this.args;
    frame.key = this.key;
    frame.tickets = this.tickets;
    frame.complete = this.complete;
    frame.owner.bitRuns = this.bitRuns;
  }
}

/** @internal A state of a write, to go back to. */
export class Checkpoint {
  private readonly place: Bookmark;
  private readonly pos: number;
  private readonly base: number;
  private readonly spareBits: number;
  private readonly openByte: number;
  private readonly lsb: boolean;
  private readonly sealed: number;
  private readonly window: ByteWindow;
  private readonly emptyElements: number;
  private readonly jobs: number;
  private readonly checks: number;
  private readonly lastly: number;

  constructor(private readonly draft: Pass) {
    this.place = new Bookmark(draft, draft.frame);
    this.pos = draft.pos;
    this.base = draft.base;
    this.spareBits = draft.spareBits;
    this.openByte = draft.spareBits && draft.bytes[draft.pos - 1];
    this.lsb = draft.lsb;
    this.sealed = draft.sealed;
    this.window = draft.window;
    this.emptyElements = draft.shared.emptyElements;
    this.jobs = draft.jobs.length;
    this.checks = draft.checks.length;
    this.lastly = draft.lastly.length;
  }

  /** Takes back everything that has been written since. */
  undo(): void {
    const { draft, pos, base, spareBits, lsb, sealed, window } = this;
    draft.truncate(pos);
    this.place.restore();
    Object.assign(draft, { base, spareBits, lsb, sealed, window });
    draft.shared.emptyElements = this.emptyElements;
    if (spareBits) draft.bytes[pos - 1] = this.openByte;
    draft.jobs.splice(this.jobs);
    draft.checks.splice(this.checks);
    draft.lastly.splice(this.lastly);
  }
}
