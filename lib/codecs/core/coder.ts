import { type Generated, readers, writers } from '../../compile/generate';
import type { ReadProgram } from '../../compile/read-program';
import type { EmitsWrite, WriteProgram, Written } from '../../compile/write-program';
import type { Input } from '../../io/input';
import type { Integer } from '../../io/integer';
import type { Draft } from '../writing/draft';
import { force, Lazy } from './lazy';
import type { Shape } from './shape';
import { JUMPS, PACKED, Part } from './traits';

/** @internal A number or a boolean that is nothing but its bits: up to 32, or 24 in a bit field. */
export interface Scalar {
  kind: 'u' | 'i' | 'f' | 'boolean';
  bits: number;
  /** Whether the low end comes first, of its bytes or its bits. Undefined where that is inherited. */
  le: boolean | undefined;
  packed: boolean;
}

/** @internal What a function is generated for. That of a table writes too, and can do more. */
export const READING = 0,
  WRITING = 1,
  TABLE = 2;

/** @internal What a call may use in place of generated functions. */
export interface StandIns {
  read: Generated;
  write: Generated;
}

/** @internal A codec bound to its place in a model: the meaning of some bytes, in both directions. */
export abstract class Coder extends Part {
  abstract readonly shape: Shape;
  /** Set if it only adds to the value's place, and passes a derived field on to what it holds. */
  readonly surrounds: boolean = false;
  /** The size of every value, or NaN; measured by the first call that wants it. */
  fixedBytes: number | undefined = undefined;
  /** Set if it is a plain integer of whole bytes, which others may then read and write. */
  readonly integer: Integer | undefined = undefined;
  /** Names its class to the shortcuts, which would bring it into every bundle if they imported it. */
  declare readonly structure?: 'array' | 'switch' | 'window';
  /** What `canWait` has found. */
  waits: boolean | undefined = undefined;
  standIns: StandIns | undefined = undefined;
  private generatedRead: Generated | null | undefined = undefined;
  private generatedWrite: Generated | null | undefined = undefined;

  abstract read(input: Input): unknown;

  /** Returns the value as it will read back, if that differs and a callback may care. */
  abstract write(draft: Draft, value: unknown): unknown;

  /** Defined if it rounds: the number that reads back for one that it has accepted. */
  nearest?(value: number): number;

  /** Emits the twin of `read`, and returns the value's variable. By default it calls `read`. */
  emitRead(code: ReadProgram): string {
    return code.call(this);
  }

  /** Emits the twin of `write`, which gives up where `write` would fail. By default it calls it. */
  emitWrite(code: WriteProgram, value: string): Written {
    return code.call(this, value, !(this.traits & ~PACKED) && !this.namesField);
  }

  /** Defined if it only chooses a case: the same choice among substitutes, provided that all have one. */
  withCases?(substitute: (coder: Coder) => EmitsWrite | undefined): EmitsWrite | undefined;

  /** The bit offset at which a value that begins at `start` ends; NaN if that depends on the data. */
  end(_start: number): number {
    return NaN;
  }

  /** Defined if that is all there is to its value. */
  asScalar(): Scalar | undefined {
    return undefined;
  }

  /** The alignment that a C compiler would give. */
  alignment(): number {
    return 1;
  }

  /** Whether it is a bit field of fixed width, for which code can be emitted. */
  isPlainBits(): boolean {
    return false;
  }

  /**
   * Whether code can be emitted for it among such fields, though its width varies, as that of a row
   * does. `afterGap` says that a run of bits may have ended in its field already.
   */
  isLooseBits(_afterGap = false): boolean {
    return false;
  }

  /** Whether it is a bit field of fixed width with a gap beside it. */
  isPaddedBits?(): boolean;

  /**
   * Whether it may have a generated function of its own. Only a model fixes the offsets of bits, and
   * only a table can write one that is a home.
   */
  isCompilable(_purpose: number): boolean {
    return !(this.traits & PACKED);
  }

  /** For a coder that is used too briefly to gain from code of its own. */
  neverGenerate(): this {
    this.generatedRead = this.generatedWrite = null;
    return this;
  }

  /** Generated on first use; null where that cannot be done. */
  get fastRead(): Generated | null {
    const known = this.generatedRead;
    if (known !== undefined) return known;
    return (this.generatedRead = this.isCompilable(READING) ? readers.generate(this) : null);
  }

  get fastWrite(): Generated | null {
    const known = this.generatedWrite;
    if (known !== undefined) return known;
    return (this.generatedWrite = this.isCompilable(WRITING) ? writers.generate(this) : null);
  }
}

/** @internal A coder that adds to another, and by default leaves its measures alone. */
export abstract class Wrapper extends Coder {
  shape: Shape;

  /** `parts` are its other coders and its operands. */
  constructor(
    readonly inner: Coder,
    ...parts: unknown[]
  ) {
    super();
    this.shape = inner.shape;
    this.include(inner, ...parts);
  }

  override end(start: number): number {
    return this.inner.end(start);
  }

  override alignment(): number {
    return this.inner.alignment();
  }
}

/** @internal A wrapper that checks or changes the value, and adds no bytes. */
export abstract class Filter extends Wrapper {
  override isPlainBits(): boolean {
    return this.inner.isPlainBits();
  }

  override isLooseBits(afterGap?: boolean): boolean {
    return this.inner.isLooseBits(afterGap);
  }
}

/** @internal The bit offset after `count` bytes that begin on the first fresh byte from `start`. */
export function afterBytes(start: number, count: number): number {
  return 8 * (Math.ceil(start / 8) + count);
}

/** `calls` is the program's count from before the value. Only a coder gives a lazy one. */
function mayBeLazy(code: ReadProgram, coder: Coder, calls: number): boolean {
  return code.calls > calls && !!(coder.traits & JUMPS);
}

/** @internal Emits the reading of a value that must be looked at, so that it cannot be lazy. */
export function emitForced(code: ReadProgram, coder: Coder): string {
  const { calls } = code;
  const value = coder.emitRead(code);
  return mayBeLazy(code, coder, calls) ? code.let(`${code.constant(force)}(${value})`) : value;
}

/** @internal Emits the reading of a value into `holder[key]`. */
export function emitStored(code: ReadProgram, coder: Coder, holder: string, key: string): void {
  const { calls } = code;
  const value = coder.emitRead(code);
  if (mayBeLazy(code, coder, calls))
    code.emit(
      `if(${value} instanceof ${code.constant(Lazy)})${value}.install(${holder},${key});else`,
    );
  code.emit(`${holder}[${key}]=${value};`);
}
