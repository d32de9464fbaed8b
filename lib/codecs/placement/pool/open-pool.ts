import { GIVE_UP } from '../../../compile/program';
import { sameBytes } from '../../../io/bytes';
import type { Bookmark } from '../../writing/bookmark';
import { ALL_CODE, type Draft, NOTED } from '../../writing/draft';
import { type Filled, Requests } from './requests';

/** What a pass has found, and what that followed from. */
interface Learnt extends Filled {
  requests: Requests;
  erasable: number;
}

/** @internal The name of the top-level frame's note, a map, in which one pass leaves its pools to the next. */
export const POOLS = 'pools';

/** The pools that the writer has changed, and the user's bytes that they were made from. */
const originals = /* @__PURE__ */ new WeakMap<Uint8Array, Uint8Array>();

/**
 * A pool during one pass. The user's bytes are what tells it from others. Whatever is undone never
 * comes to the end of the pass, so that is when its fields and its targets are counted.
 * @internal
 */
export class OpenPool {
  /** What the pass before found. */
  private readonly learnt: Learnt | undefined;
  /** What its field is to write, if that differs from what it holds. */
  shown: Uint8Array | undefined = undefined;
  /** A field that points into it, for errors. Generated code may leave it out. */
  pointer: Bookmark | undefined = undefined;
  /** The absolute offset at which its bytes have been written. */
  position = 0;
  /**
   * Set if new targets are first taken to go to the end, so that one pass may do. An offset may then be
   * too large, which only generated code can leave to others.
   */
  private readonly appends: boolean;
  private readonly requests: Requests;
  /** For each `expect`, the index of its `confirm` in `lastly`, and the number of requests before it. */
  private readonly marks: number[] = [];
  private confirmed = 0;
  /** For each field that has written it, the bytes, and the old targets that may be erased. */
  private readonly fields: [bytes: Uint8Array, erasable: number[]][] = [];
  /** Cleared once a request has been taken back. */
  private areAllWanted = true;
  private readonly notes: Map<Uint8Array, Learnt>;
  private isDue = false;

  private constructor(
    private readonly draft: Draft,
    readonly given: Uint8Array,
  ) {
    const root = draft.frame.upTo().at(-1)!;
    if (!root.recall(POOLS)) root.note(POOLS, new Map());
    this.notes = root.recall(POOLS)!;
    this.learnt = this.notes.get(given);
    this.appends = !this.learnt && draft.code === ALL_CODE;
    this.requests = new Requests(given);
  }

  static of(draft: Draft, bytes: Uint8Array): OpenPool {
    const given = originals.get(bytes) ?? bytes;
    const pools = (draft.shared.pooled ??= new Map()) as Map<Uint8Array, OpenPool>;
    if (!pools.has(given)) pools.set(given, new OpenPool(draft, given));
    return pools.get(given)!;
  }

  addField(erasable: number[]): void {
    const bytes = (this.shown =
      this.learnt?.bytes ?? (this.appends ? this.requests.appended?.toBytes() : undefined));
    if (bytes && bytes !== this.given) originals.set(bytes, this.given);
    this.draft.lastly.push(() => {
      this.fields.push([bytes ?? this.given, erasable]);
      if (erasable.length || bytes) this.finishLast();
    });
  }

  /** Comes before any requests that can only be undone together, such as those of one generated function. */
  expect(): this {
    this.dropUndone();
    this.marks.push(this.draft.lastly.push(this.confirm) - 1, this.requests.count);
    this.draft.guessed = true;
    return this;
  }

  private dropUndone(): void {
    const { marks, confirm } = this;
    const { lastly } = this.draft;
    while (marks.length > 0 && lastly[marks[marks.length - 2]] !== confirm) this.dropLast();
  }

  private dropLast(): void {
    this.requests.count = this.marks.splice(-2)[1];
    this.areAllWanted = false;
  }

  /**
   * Takes a target, whose bytes lie between two indexes and lay between two offsets, or -1. Its offset
   * must be a multiple of `step`, and not `taboo`. Returns the offset that this pass is to write.
   */
  request(
    bytes: Uint8Array,
    start: number,
    end: number,
    oldStart: number,
    oldEnd: number,
    step: number,
    taboo: number,
  ): number {
    const { requests, learnt } = this;
    this.dropUndone();
    const index = requests.count;
    const offset = requests.add(bytes, start, end, oldStart, oldEnd, step, taboo);
    const guess = this.appends || offset === oldStart ? offset : 0;
    return requests.noteWritten(learnt?.offsets[index] ?? guess);
  }

  private readonly confirm = (): void => {
    this.confirmed++;
    this.finishLast();
  };

  /** Has the pool filled once everything has been counted. */
  private finishLast(): void {
    if (!this.isDue) this.draft.lastly.push(() => this.finish());
    this.isDue = true;
  }

  private finish(): void {
    const { draft, given, requests, fields, learnt } = this;
    while (this.marks.length > 2 * this.confirmed) this.dropLast();
    if (requests.count && fields.length !== 1) {
      const reason = fields.length
        ? 'several @Pool fields hold the same Uint8Array; give each its own'
        : 'its pool is not the value of a @Pool field that is saved';
      if (!this.pointer) throw GIVE_UP;
      return this.pointer.resume(() => draft.complain('CONFLICT', reason));
    }
    const [shown, erasable] = fields[0] ?? [given, []];
    const isAppended = this.appends && this.areAllWanted && !erasable.length;
    if (isAppended && requests.appended?.size === shown.length) return;
    if (shown === given && requests.areUnchanged(erasable)) return;
    if (learnt?.erasable === erasable.length && learnt.requests.equals(requests)) return;
    const { bytes, offsets } = requests.fill(erasable);
    if (requests.areWrittenAs(offsets) && sameBytes(bytes, shown)) return;
    this.notes.set(given, { bytes, offsets, requests, erasable: erasable.length });
    const hasOtherNews = draft.relocated || (draft.outdated ?? NOTED) !== NOTED;
    if (hasOtherNews && draft.code === ALL_CODE) throw GIVE_UP;
    draft.outdated = NOTED;
  }
}
