import { gapTo, isBytes } from '../../io/bytes';
import type { SharedState } from '../../io/cursor';
import { ASCII, LATIN1 } from '../../io/encodings';
import { hide } from '../../io/hidden';
import { type Input, startsWith } from '../../io/input';
import { checkChoice } from '../../io/options';
import { type Coder, Wrapper } from '../core/coder';
import { sameData } from '../core/compare';
import { type Binder, type Layer, layer } from '../core/factory';
import { keptText } from '../core/hidden-text';
import { JUMPS } from '../core/traits';
import type { Compute } from '../operands/amount';
import { Callback } from '../operands/callback';
import type { Draft } from '../writing/draft';
import { digestOf, type Place } from './layout';

/** Options of `@Pool`. */
export interface PoolOptions<Self = never> {
  /**
   * Whether the bytes of a target that was changed or removed are zeroed and used again. Turn it
   * off where something that the model does not know may use them. Default: `true`.
   */
  erase?: boolean | Compute<Self, boolean>;
}

/** @internal A pool that has been read. */
export interface LoadedPool {
  /** The absolute offset of its bytes. */
  position: number;
  /** Notes that a target lay between two offsets in it. */
  note(start: number, end: number): void;
}

/** @internal */
export const loadedPools = /* @__PURE__ */ new WeakMap<Uint8Array, LoadedPool>();

/** @internal A target that wants a place in a pool. */
export interface Request {
  bytes: Uint8Array;
  old: Place | undefined;
  /** Its offset must be a multiple of `step`, and not `taboo`. */
  step: number;
  taboo: number | undefined;
  /** The offset that this pass has written. */
  offset: number;
}

/** What a pass has found a pool's bytes and its targets' offsets to be. */
interface Filled {
  bytes: Uint8Array;
  offsets: number[];
}

/** The pools that the writer has changed, and the user's bytes that they were made from. */
const originals = /* @__PURE__ */ new WeakMap<Uint8Array, Uint8Array>();
const byPass = /* @__PURE__ */ new WeakMap<SharedState, Map<Uint8Array, OpenPool>>();

/** @internal A pool during one pass. The user's bytes are what tells it from others. */
export class OpenPool {
  /** What the pass before found. */
  readonly learnt: Filled | undefined;
  /** How many targets have asked for an offset so far. */
  asked = 0;
  private readonly requests: Request[] = [];
  /** For each field that has written it, the old targets that may be erased. */
  private readonly fields: number[][] = [];
  private fail: ((reason: string) => void) | undefined = undefined;
  private readonly notes: Map<Uint8Array, Filled>;

  private constructor(
    private readonly draft: Draft,
    readonly given: Uint8Array,
  ) {
    const root = draft.frame.upTo().at(-1)!;
    if (!root.recall('pools')) root.note('pools', new Map());
    this.notes = root.recall('pools')!;
    this.learnt = this.notes.get(given);
  }

  static of(draft: Draft, bytes: Uint8Array): OpenPool {
    const given = originals.get(bytes) ?? bytes;
    if (!byPass.has(draft.shared)) byPass.set(draft.shared, new Map());
    const pools = byPass.get(draft.shared)!;
    if (!pools.has(given)) pools.set(given, new OpenPool(draft, given));
    return pools.get(given)!;
  }

  /** Whatever is undone never comes to the end of the pass, so that is when things are counted. */
  addField(erasable: number[]): void {
    this.draft.lastly.push(() => this.fields.push(erasable));
  }

  addRequest(request: Request): void {
    const { draft } = this;
    const bookmark = this.fail ? undefined : draft.bookmark();
    this.fail ??= (reason) => bookmark!.resume(() => draft.complain('CONFLICT', reason));
    draft.lastly.push(() => this.requests.push(request));
  }

  /** Has the pool filled once everything has been counted. */
  finishLast(): void {
    const { draft } = this;
    draft.lastly.push(() => draft.lastly.push(() => this.finish()));
  }

  private finished = false;

  private finish(): void {
    const { draft, given, requests, fields, learnt } = this;
    if (this.finished) return;
    this.finished = true;
    if (requests.length && fields.length !== 1) {
      const shared = 'several @Pool fields hold the same Uint8Array; give each its own';
      return this.fail!(
        fields.length ? shared : 'its pool is not the value of a @Pool field that is saved',
      );
    }
    const filled = fill(given, fields[0] ?? [], requests);
    const offsets = requests.map(({ offset }) => offset);
    if (sameData(filled, { bytes: learnt?.bytes ?? given, offsets })) return;
    originals.set(filled.bytes, given);
    this.notes.set(given, filled);
    draft.outdated = 'a pool';
  }
}

/** @internal Whether a pool already has a target's bytes at its old place. */
export function isInPlace(pool: Uint8Array, bytes: Uint8Array, old: Place | undefined): boolean {
  return (
    !!old &&
    bytes.length <= old.end - old.start &&
    old.end <= pool.length &&
    startsWith(pool, old.start, bytes)
  );
}

/** Leaves unchanged targets where they are. Others go to their old place if they can, or the end. */
function fill(given: Uint8Array, erasable: number[], requests: Request[]): Filled {
  const vacant = new Uint8Array(given.length);
  for (let i = 0; i < erasable.length; i += 2) vacant.fill(1, erasable[i], erasable[i + 1]);
  const offsets = requests.map(({ bytes, old }) =>
    isInPlace(given, bytes, old) ? old!.start : -1,
  );
  requests.forEach(
    ({ bytes }, i) => offsets[i] < 0 || vacant.fill(0, offsets[i], offsets[i] + bytes.length),
  );
  const kept = new Uint8Array(given);
  for (let i = 0; i < kept.length; i++) if (vacant[i]) kept[i] = 0;
  requests.forEach(({ bytes, old }, i) => {
    if (offsets[i] >= 0 || !old || bytes.length > old.end - old.start) return;
    const room = vacant.subarray(old.start, old.start + bytes.length);
    if (room.length < bytes.length || room.includes(0)) return;
    room.fill(0);
    kept.set(bytes, (offsets[i] = old.start));
  });
  let size = kept.length;
  while (size && vacant[size - 1]) size--;
  requests.forEach(
    ({ bytes }, i) => (size = Math.max(size, offsets[i] + (offsets[i] < 0 ? 0 : bytes.length))),
  );
  const parts: [offset: number, bytes: Uint8Array][] = [[0, kept.subarray(0, size)]];
  const added = new Map<string, number>();
  requests.forEach(({ bytes, step, taboo }, i) => {
    if (offsets[i] >= 0) return;
    const key = `${step},${taboo}:${LATIN1.decode(bytes, false)}`;
    if (!added.has(key)) {
      let padding = gapTo(step, size);
      if (size + padding === taboo) padding += step;
      parts.push([size + padding, bytes]);
      added.set(key, size + padding);
      size += padding + bytes.length;
    }
    offsets[i] = added.get(key)!;
  });
  const bytes = new Uint8Array(size);
  for (const [offset, part] of parts) bytes.set(part, offset);
  return { bytes, offsets };
}

/** Bytes in which the targets of some pointers live. */
class PoolCoder extends Wrapper {
  private readonly kind: string;
  private readonly erase: Callback | boolean;

  constructor(binder: Binder, inner: Coder, { erase = true }: PoolOptions) {
    super(inner);
    if (typeof erase !== 'function') checkChoice('erase', erase, true, false);
    this.erase = typeof erase === 'function' ? new Callback(binder, erase) : erase;
    this.kind = binder.unique('pooled');
    this.include(this.erase);
    this.traits |= JUMPS;
  }

  read(input: Input): unknown {
    const bytes = this.inner.read(input);
    if (!isBytes(bytes)) return bytes;
    const { holder, shared } = input;
    const place = input.place(this.kind);
    const spans: number[] = [];
    let digest: number | undefined;
    let isKept = true;
    const keep = (): void => {
      isKept = true;
      hide(holder!, place, ASCII.encode([digest].concat(spans).join())!);
    };
    loadedPools.set(bytes, {
      position: input.position - bytes.length,
      note(start, end) {
        digest ??= digestOf(bytes);
        spans.push(start, end);
        if (isKept) (shared.checks ??= []).push(keep);
        isKept = false;
      },
    });
    return bytes;
  }

  write(draft: Draft, value: unknown): unknown {
    if (!isBytes(value)) return this.inner.write(draft, value);
    const pool = OpenPool.of(draft, value);
    const kept = keptText(draft, this.kind);
    const [digest, ...spans] = kept?.split(',').map(Number) ?? [];
    const { erase } = this;
    // In other bytes than were read, the old targets' places mean nothing.
    const erases =
      kept &&
      digest === digestOf(pool.given) &&
      (typeof erase === 'boolean'
        ? erase
        : draft.bookmark(undefined, true).resume(() => erase.ask(draft)));
    pool.addField(erases ? spans : []);
    if (erases) pool.finishLast();
    draft.guessed = true;
    const bytes = pool.learnt?.bytes;
    return this.inner.write(draft, bytes ?? value) ?? bytes;
  }
}

/** @internal */
export function poolLayer(options: PoolOptions = {}): Layer {
  return layer((inner, binder) => new PoolCoder(binder, inner, options));
}
