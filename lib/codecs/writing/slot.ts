import type { WriteProgram } from '../../compile/write-program';
import { putInteger } from '../../io/integer';
import type { Coder } from '../core/coder';
import { sameValue } from '../core/compare';
import { DECIDES, JUMPS, LSB_FIRST, MEASURES, PACKED } from '../core/traits';
import type { Bookmark } from './bookmark';
import type { Draft, Reserved } from './draft';

/** What a slot turned out to hold, for the next pass. */
interface Learnt {
  value: unknown;
  size: number;
}

const EMPTY = Symbol();

/** @internal Whether a coder does nothing but put its value's bytes, so that it can do so later. */
export function canWait(coder: Coder): boolean {
  return (coder.waits ??= findWhetherWaits(coder));
}

function findWhetherWaits(coder: Coder): boolean {
  const { traits, derives, shape } = coder;
  if (traits & (JUMPS | DECIDES | MEASURES) || derives.length) return false;
  if (/model|array|map|union/.test(shape.kind)) return false;
  return !(traits & PACKED) || coder.isPlainBits();
}

/**
 * Bytes whose value is known only later. They are reserved and then patched. If that cannot be
 * done, as they have been summed or their width changes, the next pass starts with the value.
 * @internal
 */
export class Slot implements Reserved {
  readonly at: number;
  done = false;
  /** Whether every value takes the same room. */
  readonly fixed: boolean;
  /** What the coder returned for a value that could not wait. */
  written: unknown = undefined;
  private size = 0;
  private held: unknown = EMPTY;
  private pinned = false;
  private readonly position: number;
  private readonly spareBits: number;
  private readonly placed: number;
  /** With the bookmark's key, it makes the slot's name in the frame's notes. */
  private readonly ticket: number;
  private readonly bookmark: Bookmark;
  /** The bits that the last value set, where the slot shares its bytes. */
  private bits: Uint8Array | undefined = undefined;

  /** `guess` is written in the first pass if the coder cannot wait. Otherwise it says how much room to leave. */
  constructor(
    private readonly draft: Draft,
    private readonly coder: Coder,
    guess: unknown,
    /** Stands in for the coder's `write`. It must write a number that fits as the coder does. */
    private readonly store?: (value: unknown) => unknown,
    /** Called before the slot is pinned, to fill it with what is known. */
    private readonly beforePin?: () => void,
  ) {
    const packed = coder.traits & PACKED;
    const waits = canWait(coder);
    if (waits && (!packed || draft.lsb !== !!(coder.traits & LSB_FIRST))) draft.closeBits();
    const { frame } = draft;
    this.ticket = frame.tickets;
    this.bookmark = draft.bookmark();
    this.position = draft.position;
    this.spareBits = draft.spareBits;
    this.placed = draft.placed;
    this.at = draft.pos - (draft.spareBits && 1);
    const start = draft.bitPosition - 8 * draft.origin;
    const width = coder.end(start) - start;
    const learnt = draft.pass === 1 ? undefined : frame.recall<Learnt>(this.name);
    this.fixed = width >= 0;
    draft.mayShift ||= !this.fixed;
    if (!waits) {
      this.pinned = true;
      this.held = learnt ? learnt.value : guess;
      this.written = this.write(this.held);
      return;
    }
    const count = this.fixed
      ? Math.ceil((width - this.spareBits) / 8)
      : (learnt?.size ?? ((!!guess && this.sizeOf(guess)) || 1));
    draft.spareBits = 0;
    const first = draft.take(count);
    for (let i = first; i < first + count; i++) draft.bytes[i] = 0;
    if (packed) {
      draft.spareBits = -(start + width) & 7;
      draft.lsb = !!(coder.traits & LSB_FIRST);
    }
    this.size = draft.pos - this.at;
    draft.reserved.push(this);
    if (learnt) this.put(learnt.value);
  }

  get last(): number {
    return this.at + Math.max(this.size - 1, 0);
  }

  private get name(): string {
    return `${this.bookmark.key}@${this.ticket}`;
  }

  private write(value: unknown): unknown {
    return this.store ? this.store(value) : this.coder.write(this.draft, value);
  }

  pin(): void {
    if (this.pinned || this.done) return;
    this.beforePin?.();
    this.pinned = true;
  }

  /** Gives the slot its final value. Unless `movable`, a change of width takes another pass. */
  fill(value: unknown, movable = false): void {
    this.put(value, movable);
    this.done = true;
    const { reserved } = this.draft;
    while (reserved.length && reserved[reserved.length - 1].done) reserved.pop();
  }

  /** The bytes that a value takes in the slot, or 0 if it cannot hold it. */
  sizeOf(value: unknown): number {
    const checkpoint = this.draft.checkpoint();
    const { length } = this.draft.failures;
    try {
      const bytes = this.render(value);
      return this.draft.failures.splice(length).length ? 0 : bytes.length;
    } catch {
      return 0;
    } finally {
      checkpoint.undo();
    }
  }

  /** Writes a value that may yet be replaced. */
  put(value: unknown, movable = false): void {
    const { draft } = this;
    if (sameValue(value, this.held)) return;
    if (this.pinned && !canWait(this.coder)) return this.learn(value, 0);
    this.held = value;
    const { integer } = this.coder;
    if (
      integer &&
      !this.pinned &&
      putInteger(draft.bytes, this.at, integer, this.bookmark.le, value)
    )
      return;
    const { pos, spareBits, lsb, sealed, base } = draft;
    try {
      if (this.fixed && !this.pinned && !(this.coder.traits & PACKED)) this.patch(value);
      else this.place(value, this.render(value), movable);
    } catch (error) {
      Object.assign(draft, { pos, spareBits, lsb, sealed, base });
      draft.defer(error);
    }
  }

  /** The same, where a failure would only hide a real one. The final value will meet it again. */
  putGuess(value: unknown): void {
    const { failures } = this.draft;
    const { length } = failures;
    this.put(value);
    if (failures.splice(length).length) this.held = EMPTY;
  }

  private patch(value: unknown): void {
    const { draft } = this;
    const { pos, spareBits, lsb, base } = draft;
    draft.pos = this.at;
    draft.spareBits = 0;
    draft.base = this.position - this.at;
    this.bookmark.resume(() => this.write(value));
    draft.pos = pos;
    draft.spareBits = spareBits;
    draft.lsb = lsb;
    draft.base = base;
  }

  /** The bytes of a value, with zeros for the bits of its neighbours. */
  private render(value: unknown): Uint8Array {
    const { draft } = this;
    const { spareBits, lsb } = draft;
    draft.spareBits = 0;
    const bytes = draft.detached(this.position - (this.spareBits && 1), () => {
      if (this.spareBits) draft.put(Uint8Array.of(0));
      draft.spareBits = this.spareBits;
      draft.lsb = !!(this.coder.traits & LSB_FIRST);
      this.bookmark.resume(() => this.write(value));
      draft.spareBits = 0;
    });
    draft.spareBits = spareBits;
    draft.lsb = lsb;
    return bytes;
  }

  private place(value: unknown, bytes: Uint8Array, movable: boolean): void {
    const { draft, at, size, bits } = this;
    const growth = bytes.length - size;
    if (!this.pinned && !growth) {
      bytes.forEach((byte, i) => (draft.bytes[at + i] ^= byte ^ (bits?.[i] ?? 0)));
      this.bits = bytes;
      return;
    }
    const { spareBits, pos, reserved } = draft;
    if (movable && !this.pinned && reserved.at(-1) === this && draft.placed === this.placed) {
      draft.spareBits = 0;
      draft.put(bytes);
      draft.insert(at, size, pos);
      draft.spareBits = spareBits;
    } else {
      this.learn(value, bytes.length);
      // This pass's bytes are lost, but the sizes around the slot will be right.
      draft.relocated ||= growth !== 0;
      draft.more(growth);
      draft.pos += growth;
      if (draft.sealed > this.position) draft.sealed += growth;
    }
    this.size = bytes.length;
    this.pinned = true;
  }

  private learn(value: unknown, size: number): void {
    const { frame } = this.bookmark;
    const what = frame.trail().replace(/^\./, '') || 'a size';
    this.draft.revise(frame, this.name, { value, size }, what);
  }
}

/** @internal Whether generated code can reserve a coder's bytes. */
export function canEmitSlot(coder: Coder): boolean {
  const width = coder.end(0);
  const steady = coder.end(8) - 8 === width;
  return (
    canWait(coder) && (width ? steady : !coder.traits && /number|bigint/.test(coder.shape.kind))
  );
}

/** @internal Writes a value of fixed width over the bytes at the index `at`, and leaves the cursor be. */
export function emitPatch(code: WriteProgram, coder: Coder, at: string, value: string): void {
  const end = code.let('p');
  code.emit(`p=${at};`);
  code.covered(() => coder.emitWrite(code, value));
  code.emit(`p=${end};`);
}

/** @internal The twin of {@link Slot}. Reserves the bytes, and returns what emits their filling. */
export function emitSlot(code: WriteProgram, coder: Coder): (value: string) => void {
  const width = coder.end(0);
  const resume = code.bookmark();
  const at = code.let(code.here);
  const placed = width ? '' : code.let('io.placed');
  if (coder.traits & PACKED)
    (coder.bitEmitter as { reserve(code: WriteProgram, coder: Coder): void }).reserve(code, coder);
  else code.fixed(width / 8 || 1);
  return (value) =>
    resume(() => {
      if (width) return emitPatch(code, coder, at, value);
      const end = code.let('p');
      coder.emitWrite(code, value);
      code.flush();
      // A value of variable width is written at the end, and then moved.
      code.emit(`if(p===${end}+1)b[${at}]=b[--p];`);
      code.block('else', () => {
        code.giveUpIf(`io.placed!==${placed}`);
        code.emit(code.synced(`io.insert(${at},1,${end})`));
      });
    });
}
