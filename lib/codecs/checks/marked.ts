import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Cursor } from '../../io/cursor';
import { show } from '../../io/errors';
import type { Input } from '../../io/input';
import { badArgument } from '../../io/options';
import { type Coder, Wrapper } from '../core/coder';
import { type Binder, type Layer, layer } from '../core/factory';
import { DECIDES, LOOKS, MARKS, PACKED, type Part } from '../core/traits';
import { writeOrReserve } from '../writing/derived-field';
import type { Draft } from '../writing/draft';

/** @internal What a field needs of the checksum that it holds. */
export interface MarkedSum {
  readonly late: boolean;
  readonly looks: boolean;
  readonly field: Part;
  verify(input: Input, stored: unknown): void;
  valueFor(draft: Draft): unknown;
  emitVerify(code: Program, stored: string): void;
  emitCompute(code: WriteProgram): string;
}

/** @internal Notes where a field's value lies, for whatever sums or measures it. */
export class Marked extends Wrapper {
  override readonly surrounds: boolean;
  readonly passesOn = true;
  /** The checksum that this field holds, if the bytes that it covers come before it. */
  readonly checksum: MarkedSum | undefined;

  constructor(
    inner: Coder,
    private readonly mark: number,
    checksum?: MarkedSum,
  ) {
    super(inner);
    this.checksum = checksum?.late ? undefined : checksum;
    this.surrounds = !this.checksum;
    this.traits |= MARKS | (this.checksum ? DECIDES : 0) | (checksum?.looks ? LOOKS : 0);
    if (checksum?.late) this.include(checksum.field);
  }

  read(input: Input): unknown {
    const marks = this.begin(input);
    const value = this.inner.read(input);
    marks[this.mark + 1] = input.position;
    this.checksum?.verify(input, value);
    return value;
  }

  write(draft: Draft, value: unknown): unknown {
    const marks = this.begin(draft);
    const sum = this.checksum?.valueFor(draft);
    const written = writeOrReserve(draft, this.inner, this.checksum ? sum : value);
    marks[this.mark + 1] = draft.position;
    return sum ?? written;
  }

  private begin(cursor: Cursor): number[] {
    const marks = cursor.frame.owner.marks!;
    marks[this.mark] = cursor.position - (this.traits & PACKED && cursor.spareBits ? 1 : 0);
    return marks;
  }

  override emitRead(code: ReadProgram): string {
    const value = this.emitMarked(code, () => this.inner.emitRead(code));
    this.checksum?.emitVerify(code, value);
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const { checksum } = this;
    if (!checksum) return this.emitMarked(code, () => code.write(this.inner, value));
    return this.emitMarked(code, () => {
      const sum = checksum.emitCompute(code);
      this.inner.emitWrite(code, sum);
      return sum;
    });
  }

  private emitMarked<T>(code: Program, body: () => T): T {
    const marks = code.owner!.marks!;
    code.emit(`${marks[this.mark]}=${code.position}${code.spare ? '-1' : ''};`);
    const result = body();
    code.emit(`${marks[this.mark + 1]}=${code.position};`);
    return result;
  }

  override isPlainBits(): boolean {
    return this.inner.isPlainBits();
  }
}

/** @internal The mark at which a field's value starts. The next is where it ends. */
export function markOf({ declared }: Binder, name: string): number {
  const index = name ? [...declared.keys()].indexOf(name) : -1;
  if (index < 0) badArgument(`@Checksum names ${show(name)}, which is not a field`);
  return 2 * index + 1;
}

/** @internal */
export function markLayer(): Layer {
  return layer((inner, binder) => new Marked(inner, markOf(binder, binder.name)));
}
