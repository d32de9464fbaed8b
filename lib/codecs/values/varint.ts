import type { ReadProgram } from '../../compile/read-program';
import { misfits, type WriteProgram } from '../../compile/write-program';
import type { Input } from '../../io/input';
import type { Codec } from '../../io/types';
import {
  readVarint,
  type VarintFormat,
  varintFormat,
  type VarintOptions,
  writeVarint,
} from '../../io/varint';
import { Coder } from '../core/coder';
import { CoderFactory } from '../core/factory';
import { BIGINT, NUMBER, type Shape } from '../core/shape';
import type { Draft } from '../writing/draft';

/** @internal A LEB128 integer. */
export class VarintCoder extends Coder {
  readonly shape: Shape;

  constructor(readonly format: VarintFormat) {
    super();
    this.shape = format.big ? BIGINT : NUMBER;
  }

  read(input: Input): unknown {
    return readVarint(input, this.format);
  }

  write(draft: Draft, value: unknown): void {
    writeVarint(draft, this.format, value);
  }

  /** Up to 32 bits are gathered inline. Longer and doubtful forms go to `readVarint`. */
  override emitRead(code: ReadProgram): string {
    const { format } = this;
    const { bits, zigzag, big, canonical } = format;
    code.flush();
    const [value, byte, shift, next] = ['0', '0', '0', 'p'].map((start) => code.let(start));
    const most = bits < 32 ? 7 * Math.floor(bits / 7) : 35;
    code.emit(
      `do{${byte}=${next}<lim?b[${next}++]:255;${value}|=(${byte}&127)<<${shift};${shift}+=7}while(${byte}>127&&${shift}<${most});`,
    );
    const doubtful = `${byte}>(${shift}>28?15:127)${canonical ? `||!${byte}&&${shift}>7` : ''}`;
    const slow = code.synced(`${value}=${code.constant(readVarint)}(io,${code.constant(format)})`);
    const whole = zigzag ? `${value}>>>1^-(${value}&1)` : `${value}>>>0`;
    code.emit(`if(${doubtful}){${slow}}else{p=${next};${value}=${big ? 'BigInt' : ''}(${whole})}`);
    return value;
  }

  /** Up to 32 bits are written inline, and anything else by `writeVarint`. */
  override emitWrite(code: WriteProgram, value: string): void {
    const { format } = this;
    const { bits, zigzag, big } = format;
    code.block(`if(${big || misfits(value, Math.min(bits, 32), zigzag)})`, () =>
      code.emit(code.synced(`${code.constant(writeVarint)}(io,${code.constant(format)},${value})`)),
    );
    code.block('else', () => {
      code.need(5);
      const rest = code.let(zigzag ? `${value}<<1^${value}>>31` : `${value}|0`);
      code.emit(`for(;${rest}&-128;${rest}>>>=7)b[p++]=${rest}|128;b[p++]=${rest};`);
    });
  }
}

/** @internal */
export function varintCodec<T>(zigzag: boolean, options?: VarintOptions): Codec<T> {
  return new CoderFactory(() => new VarintCoder(varintFormat(zigzag, options)));
}
