import { keepBytes, type ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { ASCII, decodeText } from '../../io/encodings';
import type { Input } from '../../io/input';
import { type Coder, Filter } from '../core/coder';
import type { Binder } from '../core/factory';
import { typedKey } from '../core/shape';
import type { Draft } from '../writing/draft';

/** @internal */
export type Stored = number | bigint;

/** @internal A stored number that stands for a coarser value. Digits that the value loses are kept. */
export abstract class Scaled<T extends number | Date> extends Filter {
  private readonly kind: string;

  constructor(binder: Binder, inner: Coder) {
    super(inner);
    this.kind = binder.unique('exact');
  }

  /** The value as a number, or NaN if the stored number stands for nothing. */
  abstract toNumber(stored: Stored): number;
  abstract toStored(number: number): Stored;
  abstract toValue(number: number): T;
  /** The inverse of `toValue`, and NaN for anything but a value of the right type. */
  abstract numberOf(value: unknown): number;
  /** As `toStored`, and undefined for a number that cannot be stored. */
  abstract toChecked(number: number): Stored | undefined;
  protected abstract refuse(draft: Draft, value: unknown): never;

  read(input: Input): T {
    const start = input.position;
    const stored = this.inner.read(input) as Stored;
    const number = this.toNumber(stored);
    if (Number.isNaN(number))
      input.fail('OUT_OF_RANGE', `${stored} is past what a Date holds`, start);
    const lost = this.lostDigits(stored, number);
    if (lost) input.keep(this.kind, lost);
    return this.toValue(number);
  }

  write(draft: Draft, value: unknown): unknown {
    return void this.inner.write(
      draft,
      this.storedFor(value, draft.kept(this.kind)) ?? this.refuse(draft, value),
    );
  }

  lostDigits(stored: Stored, number: number): Uint8Array | undefined {
    if (Object.is(this.toStored(number), stored)) return undefined;
    return ASCII.encode(Object.is(stored, -0) ? '-0' : `${stored}`);
  }

  /** Undefined if the value cannot be stored. */
  storedFor(value: unknown, kept: Uint8Array | undefined): Stored | undefined {
    const number = this.numberOf(value);
    if (kept) {
      const text = decodeText(kept, 0, kept.length, ASCII) ?? '';
      const exact = text === '-0' ? -0 : (typedKey(text, this.inner.shape) as Stored);
      if (typeof exact !== 'string' && this.toNumber(exact) === number) return exact;
    }
    return this.toChecked(number);
  }

  override emitRead(code: ReadProgram): string {
    if (!code.owner) return super.emitRead(code);
    const [self, stored] = [code.constant(this), this.inner.emitRead(code)];
    const number = code.let(`${self}.toNumber(${stored})`);
    code.giveUpIf(`${number}!==${number}`);
    const lost = code.let(`${self}.lostDigits(${stored},${number})`);
    code.emit(`if(${lost})${keepBytes(code, this.kind, lost)}`);
    return code.let(`${self}.toValue(${number})`);
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (!code.owner) return super.emitWrite(code, value);
    const stored = code.let(`${code.constant(this)}.storedFor(${value},${code.kept(this.kind)})`);
    code.giveUpIf(`${stored}===undefined`);
    this.inner.emitWrite(code, stored);
  }

  protected asStored(whole: number): Stored {
    return this.inner.shape.kind === 'bigint' ? BigInt(whole) : whole + 0;
  }
}
