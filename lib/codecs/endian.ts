import { toHex } from '../io/bytes';
import type { Cursor } from '../io/cursor';
import { show } from '../io/errors';
import { type Input, startsWith } from '../io/input';
import { badArgument, type ByteOrder } from '../io/options';
import type { Output } from '../io/output';
import type { Type } from '../io/types';
import { afterBytes, Coder, Recipe, Wrapper } from './coder';
import { littleEndian } from './number';
import type { Query } from './query';
import type { Shape } from './shape';

function isLittle(cursor: Cursor, order: unknown): boolean {
  if (order === 'big' || order === 'little') return order === 'little';
  cursor.fail('BAD_VALUE', `the byte order is ${show(order)}, not "big" or "little"`);
}

/** @internal Sets the byte order for a value and all that is nested in it. */
export class EndianCoder extends Wrapper {
  constructor(
    inner: Coder,
    readonly order: boolean | Query,
  ) {
    super(inner);
  }

  read(input: Input): unknown {
    const { le } = input;
    input.le = this.little(input);
    const value = this.inner.read(input);
    input.le = le;
    return value;
  }

  write(output: Output, value: unknown): unknown {
    const { le } = output;
    output.le = this.little(output);
    const written = this.inner.write(output, value);
    output.le = le;
    return written;
  }

  little(cursor: Cursor): boolean {
    const { order } = this;
    return typeof order === 'boolean' ? order : isLittle(cursor, order.ask(cursor));
  }
}

/** @internal One of two marks, which sets the byte order until its model ends. */
export class ByteOrderMarkCoder extends Coder {
  readonly shape: Shape = { kind: 'string' };

  constructor(
    private readonly big: Uint8Array,
    private readonly little: Uint8Array,
  ) {
    super();
    if (big.length !== little.length || startsWith(big, 0, little)) {
      badArgument('the two marks must differ, and be of one length');
    }
  }

  read(input: Input): ByteOrder {
    const { big, little } = this;
    const found = input.borrow(big.length);
    input.le = startsWith(found, 0, little);
    if (input.le || startsWith(found, 0, big)) return input.le ? 'little' : 'big';
    const reason = `expected ${toHex(big, ' ')} or ${toHex(little, ' ')}, found ${toHex(found, ' ')}`;
    input.fail('BAD_MAGIC', reason, input.position - big.length);
  }

  write(output: Output, value: unknown): void {
    output.le = isLittle(output, value);
    output.put(output.le ? this.little : this.big);
  }

  override end(start: number): number {
    return afterBytes(start, this.big.length);
  }
}

/** @internal */
export function endianRecipe<T>(order: ByteOrder, type: Type<T>): Recipe<T> {
  return new Recipe((scope) => new EndianCoder(scope.bind(type), !!littleEndian(order)));
}
