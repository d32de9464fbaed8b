import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Cursor, UserFunction } from '../../io/cursor';
import { show } from '../../io/errors';
import type { Input } from '../../io/input';
import { badArgument, type ByteOrder, littleEndian } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { type Coder, Filter, Wrapper } from '../core/coder';
import { CoderFactory, type Layer, layer } from '../core/factory';
import { BIT_ORDERS } from '../core/traits';
import { Callback } from '../operands/callback';
import type { Draft } from '../writing/draft';

/** @internal */
export function isLittle(cursor: Cursor, order: unknown): boolean {
  if (order === 'big' || order === 'little') return order === 'little';
  cursor.fail('BAD_VALUE', `the byte order is ${show(order)}, not "big" or "little"`);
}

/** @internal */
export function emitIsLittle(code: Program, expression: string): string {
  const order = code.let(expression);
  code.giveUpIf(`${order}!=='big'&&${order}!=='little'`);
  return `${order}==='little'`;
}

/** Sets the byte order for a value and all that is nested in it. */
class EndianCoder extends Filter {
  constructor(
    inner: Coder,
    readonly order: boolean | Callback,
  ) {
    super(inner, order);
  }

  read(input: Input): unknown {
    const { le } = input;
    input.le = this.little(input);
    const value = this.inner.read(input);
    input.le = le;
    return value;
  }

  write(draft: Draft, value: unknown): unknown {
    const { le } = draft;
    draft.le = this.little(draft);
    const written = this.inner.write(draft, value);
    draft.le = le;
    return written;
  }

  override emitRead(code: ReadProgram): string {
    const { order } = this;
    const le = typeof order === 'boolean' ? order : emitIsLittle(code, order.emitAsk(code));
    return code.withOrder(le, () => this.inner.emitRead(code));
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const { order } = this;
    const le = typeof order === 'boolean' ? order : emitIsLittle(code, order.emitForesee(code));
    return code.withOrder(le, () => this.inner.emitWrite(code, value));
  }

  private little(cursor: Cursor): boolean {
    const { order } = this;
    return typeof order === 'boolean' ? order : isLittle(cursor, order.ask(cursor));
  }
}

/** @internal */
export function endianCodec<T>(order: ByteOrder, type: Type<T>): Codec<T> {
  return new CoderFactory((binder) => new EndianCoder(binder.bind(type), !!littleEndian(order)));
}

/** @internal */
export function endianLayer(order: ByteOrder | UserFunction): Layer {
  return layer((inner, binder) => {
    if (
      inner.traits & BIT_ORDERS &&
      !(inner instanceof Wrapper) &&
      /number|bigint|unknown/.test(inner.shape.kind)
    ) {
      badArgument(
        "bit fields have no byte order; for a little-endian word, use @Struct({ bitOrder: 'lsb' })",
      );
    }
    return new EndianCoder(
      inner,
      typeof order === 'string' ? littleEndian(order)! : new Callback(binder, order),
    );
  });
}
