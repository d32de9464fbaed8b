import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { toHex } from '../../io/bytes';
import type { Cursor, UserFunction } from '../../io/cursor';
import { show } from '../../io/errors';
import { type Input, startsWith } from '../../io/input';
import { badArgument, type ByteOrder, littleEndian } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { afterBytes, Coder, Wrapper } from '../core/coder';
import { CoderFactory, type Layer, layer } from '../core/factory';
import type { Shape } from '../core/shape';
import { BIT_ORDERS, DECIDES } from '../core/traits';
import { Callback } from '../operands/callback';
import type { Draft } from '../writing/draft';

function isLittle(cursor: Cursor, order: unknown): boolean {
  if (order === 'big' || order === 'little') return order === 'little';
  cursor.fail('BAD_VALUE', `the byte order is ${show(order)}, not "big" or "little"`);
}

function emitIsLittle(code: Program, expression: string): string {
  const order = code.let(expression);
  code.giveUpIf(`${order}!=='big'&&${order}!=='little'`);
  return `${order}==='little'`;
}

/** Sets the byte order for a value and all that is nested in it. */
class EndianCoder extends Wrapper {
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

/** @internal One of two marks, which sets the byte order until its model ends. */
export class ByteOrderMarkCoder extends Coder {
  readonly shape: Shape = { kind: 'string' };
  override traits = DECIDES;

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

  write(draft: Draft, value: unknown): void {
    draft.le = isLittle(draft, value);
    draft.put(draft.le ? this.little : this.big);
  }

  override emitRead(code: ReadProgram): string {
    const at = code.fixed(this.big.length);
    const is = (mark: Uint8Array): string =>
      Array.from(mark, (byte, i) => `b[${at}+${i}]===${byte}`).join('&&');
    code.giveUpIf(`!(${code.le}=${is(this.little)})&&!(${is(this.big)})`);
    return code.let(`${code.le}?'little':'big'`);
  }

  override emitWrite(code: WriteProgram, value: string): void {
    code.emit(`${code.le}=${emitIsLittle(code, value)};`);
    this.big.forEach((byte, i) =>
      code.emit(`b[${code.fixed(1)}]=${code.le}?${this.little[i]}:${byte};`),
    );
  }

  override end(start: number): number {
    return afterBytes(start, this.big.length);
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
