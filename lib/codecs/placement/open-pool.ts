import { GIVE_UP } from '../../compile/program';
import { sameBytes } from '../../io/bytes';
import type { SharedState } from '../../io/cursor';
import type { Bookmark } from '../writing/bookmark';
import { ALL_CODE, type Draft, NOTED } from '../writing/draft';
import { unpackPlace } from './layout';
import { type Filled, Requests } from './pool-requests';

/** What a pass has found, and what that followed from. */
interface Learnt extends Filled {
  requests: Requests;
  erasable: number;
}

/** @internal The name of the top-level frame's note, a map, in which one pass leaves its pools to the next. */
export const POOLS = 'pools';

/** The pools that the writer has changed, and the user's bytes that they were made from. */
const originals = /* @__PURE__ */ new WeakMap<Uint8Array, Uint8Array>();
const byPass = /* @__PURE__ */ new WeakMap<SharedState, Map<Uint8Array, OpenPool>>();

/**
 * A pool during one pass. The user's bytes are what tells it from others. Whatever is undone never
 * comes to the end of the pass, so that is when its fields and its targets are counted.
 * @internal
 */
export class OpenPool {
  /** What the pass before found. */
  readonly learnt: Learnt | undefined;
  /** A field that points into it, for errors. */
  pointer: Bookmark | undefined = undefined;
  /** The absolute offset at which its bytes have been written. */
  position = 0;
  private readonly requests: Requests;
  /** For each request, the offset that has been written, and the index of its `confirm` in `lastly`. */
  private readonly written: number[] = [];
  private readonly tickets: number[] = [];
  private confirmed = 0;
  /** For each field that has written it, the old targets that may be erased. */
  private readonly fields: number[][] = [];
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
    this.requests = new Requests(given);
  }

  static of(draft: Draft, bytes: Uint8Array): OpenPool {
    const given = originals.get(bytes) ?? bytes;
    if (!byPass.has(draft.shared)) byPass.set(draft.shared, new Map());
    const pools = byPass.get(draft.shared)!;
    if (!pools.has(given)) pools.set(given, new OpenPool(draft, given));
    return pools.get(given)!;
  }

  addField(erasable: number[]): void {
    this.draft.lastly.push(() => {
      this.fields.push(erasable);
      if (erasable.length) this.finishLast();
    });
  }

  /**
   * Takes a target, whose bytes lie between two indexes and whose old place was `kept`. Its offset
   * must be a multiple of `step`, and not `taboo`. Returns the offset that this pass is to write.
   */
  request(
    bytes: Uint8Array,
    start: number,
    end: number,
    kept: Uint8Array | undefined,
    step: number,
    taboo: number,
  ): number {
    const { draft, requests, tickets, confirm } = this;
    while (tickets.length && draft.lastly[tickets[tickets.length - 1]] !== confirm) tickets.pop();
    const index = tickets.push(draft.lastly.push(confirm) - 1) - 1;
    requests.truncate(index);
    requests.add(bytes, start, end, unpackPlace(kept), step, taboo);
    draft.guessed = true;
    const offset = this.learnt?.offsets[index] ?? Math.max(requests.offsetInPlace(index), 0);
    return (this.written[index] = offset);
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
    const { draft, given, requests, fields, learnt, written } = this;
    requests.truncate(this.confirmed);
    if (requests.count && fields.length !== 1) {
      const reason = fields.length
        ? 'several @Pool fields hold the same Uint8Array; give each its own'
        : 'its pool is not the value of a @Pool field that is saved';
      return this.pointer!.resume(() => draft.complain('CONFLICT', reason));
    }
    const erasable = fields[0] ?? [];
    if (learnt?.erasable === erasable.length && learnt.requests.equals(requests)) return;
    const { bytes, offsets } = requests.fill(erasable);
    const isAsWritten = offsets.every((offset, i) => offset === written[i]);
    if (isAsWritten && sameBytes(bytes, learnt?.bytes ?? given)) return;
    if (bytes !== given) originals.set(bytes, given);
    this.notes.set(given, { bytes, offsets, requests, erasable: erasable.length });
    const hasOtherNews = draft.relocated || (draft.outdated ?? NOTED) !== NOTED;
    if (hasOtherNews && draft.code === ALL_CODE) throw GIVE_UP;
    draft.outdated = NOTED;
  }
}
