import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { toHex } from '../../io/bytes';
import { type Input, startsWith } from '../../io/input';
import { badArgument, type ByteOrder } from '../../io/options';
import { afterBytes, Coder } from '../core/coder';
import type { Shape } from '../core/shape';
import { DECIDES } from '../core/traits';
import type { Draft } from '../writing/draft';
import { emitIsLittle, isLittle } from './endian';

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
