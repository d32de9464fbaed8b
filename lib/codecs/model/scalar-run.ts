import type { Generated } from '../../compile/generate';
import { GIVE_UP } from '../../compile/program';
import type { Fields } from '../../io/frame';
import type { Input } from '../../io/input';
import type { Output } from '../../io/output';
import type { Class } from '../../io/types';
import type { Scalar, StandIns } from '../core/coder';
import type { DerivedPath } from '../core/traits';
import type { Field } from './field';

/** A scalar at its place in a run. */
class Step {
  readonly bits: number;
  readonly le: boolean | undefined;
  readonly isFloat: boolean;
  readonly isBoolean: boolean;
  readonly signed: boolean;
  readonly at: number;
  /** For a bit field, how many bytes it touches, and how far its lowest bit lies from theirs. */
  readonly span: number;
  readonly shift: number;
  /** Whether it is the first to touch its first byte. */
  readonly opens: boolean;

  constructor(
    readonly name: string,
    { kind, bits, le, packed }: Scalar,
    start: number,
  ) {
    const skipped = start % 8;
    this.bits = bits;
    this.le = le;
    this.isFloat = kind === 'f';
    this.isBoolean = kind === 'boolean';
    this.signed = kind === 'i';
    this.at = start >> 3;
    this.span = packed || bits === 24 ? (skipped + bits + 7) >> 3 : 0;
    this.shift = le ? skipped : -(skipped + bits) & 7;
    this.opens = !skipped;
  }

  get(view: DataView, start: number, inherited: boolean): number | boolean {
    const { bits, span, le = inherited } = this;
    const at = start + this.at;
    if (this.isFloat) return bits === 32 ? view.getFloat32(at, le) : view.getFloat64(at, le);
    let word = 0;
    if (span) {
      for (let i = 0; i < span; i++)
        word = (word << 8) | view.getUint8(at + (le ? span - 1 - i : i));
      word >>= this.shift;
    } else if (bits === 32) word = view.getInt32(at, le);
    else word = bits === 16 ? view.getUint16(at, le) : view.getUint8(at);
    word <<= 32 - bits;
    if (this.isBoolean) return word !== 0;
    return this.signed ? word >> (32 - bits) : word >>> (32 - bits);
  }

  /** Returns false for a value that is wrong, or that needs more care, as a NaN does. */
  put(view: DataView, start: number, given: unknown, inherited: boolean): boolean {
    const { bits, span, isBoolean, le = inherited } = this;
    const at = start + this.at;
    if (isBoolean ? typeof given !== 'boolean' : typeof given !== 'number') return false;
    const value = isBoolean ? (given ? 1 : 0) : (given as number);
    if (this.isFloat) {
      if (bits === 32) view.setFloat32(at, value, le);
      else view.setFloat64(at, value, le);
      return Math.abs(value) < (bits === 32 ? 3.4e38 : Infinity);
    }
    const high = value << (32 - bits);
    if (span) {
      const word = (high >>> (32 - bits)) << this.shift;
      for (let i = 0; i < span; i++) {
        const before = i || this.opens ? 0 : view.getUint8(at);
        view.setUint8(at + i, before | (word >> (8 * (le ? i : span - 1 - i))));
      }
    } else if (bits === 32) view.setInt32(at, value, le);
    else if (bits === 16) view.setUint16(at, value, le);
    else view.setUint8(at, value);
    return (this.signed ? high >> (32 - bits) : high >>> (32 - bits)) === value;
  }
}

/**
 * Fields in a row that are plain numbers and make whole bytes. Without generated code, one loop
 * handles them. Like generated code it names no error: it returns false, and leaves them to the coders.
 * @internal
 */
export class ScalarRun {
  private readonly steps: Step[] = [];
  private size = 0;
  /** How many fields it covers. */
  count = 0;

  /** Takes as many as it can of the fields from the first on. */
  constructor(fields: readonly { name: string; scalar: Scalar | undefined }[]) {
    let end = 0;
    for (const { name, scalar } of fields) {
      if (!scalar || (end % 8 && !(scalar.packed && scalar.le === this.steps.at(-1)!.le))) break;
      this.steps.push(new Step(name, scalar, end));
      end += scalar.bits;
      if (end % 8 === 0) [this.count, this.size] = [this.steps.length, end / 8];
    }
    this.steps.length = this.count;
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
    try {
      return this.writeAll(output, self, le);
    } catch {
      return false;
    }
  }

  private readAll(input: Input, self: Fields, le: boolean): boolean {
    const { pos, view } = input;
    const { steps, size } = this;
    if (pos + size > input.lim || input.spareBits || input.tracer) return false;
    for (let i = 0; i < steps.length; i++) {
      const value = steps[i].get(view, pos, le);
      if (value !== value) return false;
      self[steps[i].name] = value;
    }
    input.pos = pos + size;
    return true;
  }

  private writeAll(output: Output, self: Fields, le: boolean): boolean {
    const { steps, size } = this;
    const { pos } = output;
    if (output.spareBits) return false;
    if (pos + size > output.bytes.length) output.more(size);
    const { view } = output;
    let i = 0;
    // An engine fetches a property several times as fast while it enumerates them.
    if (steps.length > 2) {
      for (const name in self) {
        if (name !== steps[i].name) continue;
        if (!steps[i].put(view, pos, self[name], le)) return false;
        if (++i === steps.length) break;
      }
    }
    for (; i < steps.length; i++)
      if (!steps[i].put(view, pos, self[steps[i].name], le)) return false;
    output.pos = pos + size;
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
      if (run.read(input, self, le ?? input.le)) return self;
      throw GIVE_UP;
    }),
    write: alone((output: Output, self) => {
      const fits = self.constructor === type && output.limits.depth > 0;
      if (!fits || !run.write(output, self, le ?? output.le)) throw GIVE_UP;
    }),
  };
}
