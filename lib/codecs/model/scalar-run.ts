import type { Generated } from '../../compile/generate';
import { GIVE_UP } from '../../compile/program';
import type { Fields } from '../../io/frame';
import type { Input } from '../../io/input';
import type { Output } from '../../io/output';
import type { Class } from '../../io/types';
import type { Scalar, StandIns } from '../core/coder';
import type { DerivedPath } from '../core/traits';
import type { DraftFrame } from '../writing/draft-frame';
import type { Field } from './field';

/** The kinds of steps. An engine compares small numbers faster than text. */
const KINDS = ['u', 'i', 'boolean', 'f'];
const SIGNED = 1;
const BOOLEAN = 2;
const FLOAT = 3;

/** A scalar at its place in a run. An integer of any width is moved as part of a 32-bit word. */
class Step {
  private readonly kind: number;
  private readonly bits: number;
  private readonly le: boolean | undefined;
  /** The index in the run of the word that it is read from, which lies inside the run if it can. */
  private readonly wordAt: number;

  /** `start` counts bits, and `size` is that of the run in bytes. */
  constructor(
    readonly name: string,
    { kind, bits, le }: Scalar,
    private readonly start: number,
    size: number,
  ) {
    this.kind = KINDS.indexOf(kind);
    this.bits = bits;
    this.le = le;
    this.wordAt = Math.max(Math.min(start >> 3, size - 4), 0);
  }

  /** Undefined for a NaN, which needs more care. */
  get(view: DataView, pos: number, inherited: boolean): number | boolean | undefined {
    const { kind, bits, wordAt, le = inherited } = this;
    const at = pos + wordAt;
    if (kind === FLOAT) {
      const value = bits === 32 ? view.getFloat32(at, le) : view.getFloat64(at, le);
      return value === value ? value : undefined;
    }
    const skipped = this.start - 8 * wordAt;
    const spare = 32 - bits;
    const high = view.getInt32(at, le) << (le ? spare - skipped : skipped);
    return kind === SIGNED
      ? high >> spare
      : kind === BOOLEAN
        ? high >> spare !== 0
        : high >>> spare;
  }

  /** Returns false for a value that is wrong, a NaN, or one that a callback must see rounded. It may clear the three bytes that follow. */
  put(output: Output, given: unknown, inherited: boolean): boolean {
    const { view, pos } = output;
    const { kind, bits, start, le = inherited } = this;
    const at = pos + (start >> 3);
    const value = kind !== BOOLEAN ? given : given === true ? 1 : given === false && 0;
    if (typeof value !== 'number') return false;
    if (kind === FLOAT) {
      if (bits > 32) {
        view.setFloat64(at, value, le);
        return value === value;
      }
      view.setFloat32(at, value, le);
      return (output.frame as DraftFrame).watched
        ? Math.fround(value) === value
        : Math.abs(value) < 3.4e38;
    }
    const skipped = start & 7;
    const spare = 32 - bits;
    const high = value << spare;
    const before = skipped && view.getUint8(at);
    view.setInt32(
      at,
      le ? before | (high >>> (spare - skipped)) : (before << 24) | (high >>> skipped),
      le,
    );
    return (kind === SIGNED ? high >> spare : high >>> spare) === value;
  }
}

/**
 * Fields in a row that are plain numbers and make whole bytes. Without generated code, one loop
 * handles them. Like generated code it names no error: it returns false, and leaves them to the coders.
 * @internal
 */
export class ScalarRun {
  private readonly steps: Step[];
  private size = 0;
  /** How many fields it covers. */
  count = 0;

  /** Takes as many as it can of the fields from the first on. */
  constructor(fields: readonly { name: string; scalar: Scalar | undefined }[]) {
    const starts = [0];
    for (const [i, { scalar }] of fields.entries()) {
      if (!scalar || (starts[i] % 8 && !(scalar.packed && scalar.le === fields[i - 1].scalar!.le)))
        break;
      const end = (starts[i + 1] = starts[i] + scalar.bits);
      if (end % 8 === 0) [this.count, this.size] = [i + 1, end / 8];
    }
    this.steps = fields
      .slice(0, this.count)
      .map(({ name, scalar }, i) => new Step(name, scalar!, starts[i], this.size));
  }

  /** A property may have an accessor that throws. */
  read(input: Input, self: Fields, le: boolean): boolean {
    try {
      return this.readAll(input, self, le);
    } catch {
      return false;
    }
  }

  write(output: Output, self: Fields, le: boolean): boolean {
    if (output.spareBits) return false;
    const end = output.pos + this.size;
    if (end + 4 > output.bytes.length) output.more(this.size + 4);
    const { view } = output;
    // The steps may clear these, which are in use if earlier bytes are being written again.
    const following = view.getInt32(end, true);
    try {
      const done = this.writeAll(output, self, le);
      if (done) output.pos = end;
      return done;
    } catch {
      return false;
    } finally {
      view.setInt32(end, following, true);
    }
  }

  private readAll(input: Input, self: Fields, le: boolean): boolean {
    const { pos, view } = input;
    const { steps, size } = this;
    const isAtHand = pos + size <= input.lim && pos + 4 <= input.bytes.length;
    if (!isAtHand || input.spareBits || input.tracer) return false;
    for (let i = 0; i < steps.length; i++) {
      const value = steps[i].get(view, pos, le);
      if (value === undefined) return false;
      self[steps[i].name] = value;
    }
    input.pos = pos + size;
    return true;
  }

  private writeAll(output: Output, self: Fields, le: boolean): boolean {
    const { steps } = this;
    let i = 0;
    // An engine fetches a property several times as fast while it enumerates them.
    if (steps.length > 2) {
      for (const name in self) {
        if (name !== steps[i].name) continue;
        if (!steps[i].put(output, self[name], le)) return false;
        if (++i === steps.length) break;
      }
    }
    for (; i < steps.length; i++) if (!steps[i].put(output, self[steps[i].name], le)) return false;
    return true;
  }
}

/** @internal The run that starts at each field, if one does. Derived fields are in none. */
export function findRuns(
  fields: readonly Field[],
  derived: readonly DerivedPath[],
): (ScalarRun | undefined)[] {
  const isDerived = (name: string): boolean => derived.some(({ path }) => path[0] === name);
  const scalars = fields.map(({ name, scalar }) => ({
    name,
    scalar: isDerived(name) ? undefined : scalar,
  }));
  let past = 0;
  return scalars.map(({ scalar }, i) => {
    const run = i >= past && scalar ? new ScalarRun(scalars.slice(i)) : undefined;
    if (!run?.count) return undefined;
    past = i + run.count;
    return run;
  });
}

/** @internal Functions for a model that is one run, which a call can use as it would generated ones. */
export function standIns(
  run: ScalarRun,
  type: Class,
  create: () => Fields,
  le: boolean | undefined,
): StandIns {
  const alone = (go: (cursor: never, value: Fields) => unknown): Generated =>
    Object.assign(go as unknown as Generated, { alone: true, direct: false });
  return {
    read: alone((input: Input) => {
      const self = create();
      if (input.limits.depth > 0 && run.read(input, self, le ?? input.le)) return self;
      throw GIVE_UP;
    }),
    write: alone((output: Output, self) => {
      const fits = self.constructor === type && output.limits.depth > 0;
      if (!fits || !run.write(output, self, le ?? output.le)) throw GIVE_UP;
    }),
  };
}
