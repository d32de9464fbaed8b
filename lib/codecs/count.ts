import { EncodeError } from '../io/errors';
import type { Input } from '../io/input';
import { numberFormat } from '../io/numbers';
import { badArgument, type ByteOrder, checkChoice } from '../io/options';
import type { Output } from '../io/output';
import type { Codec, Prefix } from '../io/types';
import { type Amount, Quantity, Scale, type ScaleOptions } from './amount';
import { type Coder, Recipe, type Scope, Wrapper } from './coder';
import { endianRecipe } from './endian';
import { littleEndian, numberRecipe } from './number';

/** Options of a prefix. */
export interface PrefixOptions<Self = never> extends ScaleOptions<Self> {
  /** The byte order of a prefix that is given in bits. */
  endian?: ByteOrder;
}

/** How many bytes or elements a codec's value has. */
export interface CountOptions<Self = never> extends PrefixOptions<Self> {
  /** A number, the name of an earlier field, or a function. */
  length?: Amount<Self>;
  /** What stores the number, in front of the value. */
  prefix?: Prefix;
}

/** @internal With neither a length nor a prefix, the value runs to the end of its window. */
export interface CountSpec extends CountOptions {
  /** Set when the count is a size window's, in which text is never cut at a NUL. */
  window?: boolean;
}

/** @internal A count that is stored just before what it counts. */
export class PrefixCount {
  readonly fixed = NaN;
  private readonly big: boolean;

  constructor(
    readonly coder: Coder,
    readonly scale: Scale,
  ) {
    this.big = coder.shape.kind === 'bigint';
  }

  read(input: Input): number {
    const at = input.position;
    return this.scale.toAmount(input, input.trace('(length)', this.coder), at);
  }

  write(output: Output, amount: number, at = output.position): void {
    const stored = this.scale.toStored(output, amount, at);
    try {
      this.coder.write(output, this.big ? BigInt(stored) : stored);
    } catch (error) {
      if (!(error instanceof EncodeError && error.code === 'OUT_OF_RANGE')) throw error;
      output.fail('BAD_LENGTH', `the length does not fit its prefix: ${error.reason}`, at);
    }
  }
}

/** @internal */
export type Count = Quantity | PrefixCount;

function prefixCodec(prefix: Prefix, endian?: ByteOrder): Codec<number | bigint> {
  if (prefix instanceof Recipe) return endian ? endianRecipe(endian, prefix) : prefix;
  checkChoice('a prefix is a codec or a number of bits, which', prefix, 8, 16, 24, 32, 64);
  return numberRecipe(numberFormat('u', (prefix as number) / 8), littleEndian(endian));
}

/** @internal Binds a type whose values count or locate something. */
export function bindInteger(scope: Scope, type: Codec): Coder {
  const coder = scope.bind(type);
  if (/number|bigint|converted|custom|unknown/.test(coder.shape.kind)) return coder;
  return badArgument('expected an integer codec, such as codec.u32');
}

/** @internal Returns undefined for a value that runs to the end of its window. */
export function bindCount(scope: Scope, spec: CountSpec = {}): Count | undefined {
  const { length, prefix, endian } = spec;
  if (length !== undefined && prefix !== undefined) {
    badArgument('give a length or a prefix, not both');
  }
  if (prefix !== undefined) {
    return new PrefixCount(bindInteger(scope, prefixCodec(prefix, endian)), new Scale(scope, spec));
  }
  if (length === undefined) return undefined;
  const quantity = new Quantity(scope, length, spec);
  scope.derives ||= !!quantity.derived;
  return quantity;
}

/** @internal Reads how many bytes a value has. */
export function readByteCount(input: Input, count: Count | undefined): number {
  return count ? count.read(input) : input.remainingFrom(input.position);
}

/** @internal Writes bytes after their count. */
export function writeCounted(
  output: Output,
  count: Count | undefined,
  bytes: Uint8Array,
  amount = bytes.length,
): void {
  count?.write(output, amount);
  output.put(bytes);
  if (!count) output.seal();
}

/** @internal A prefix by itself, as a number whatever its codec's own type. */
export function countCodec(prefix: Prefix): Codec<number> {
  return new Recipe((scope) => new CountCoder(bindCount(scope, { prefix }) as PrefixCount));
}

class CountCoder extends Wrapper {
  constructor(private readonly count: PrefixCount) {
    super(count.coder);
  }

  read(input: Input): number {
    return this.count.read(input);
  }

  write(output: Output, value: unknown): void {
    this.count.write(output, value as number);
  }
}
