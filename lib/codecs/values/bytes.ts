import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { copyBytes, isBytes } from '../../io/bytes';
import type { Input } from '../../io/input';
import { badArgument, checkOptions } from '../../io/options';
import type { Codec } from '../../io/types';
import { afterBytes, Coder } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import type { Shape } from '../core/shape';
import {
  bindCount,
  type Count,
  COUNT_OPTIONS,
  type CountOptions,
  type CountSpec,
  derivable,
  emitByteCount,
  readByteCount,
  writeCounted,
} from '../operands/count';
import type { Draft } from '../writing/draft';

/** @internal Raw bytes. */
export class BytesCoder extends Coder {
  readonly shape: Shape = { kind: 'bytes' };

  constructor(readonly count: Count | undefined) {
    super();
    this.include(count);
  }

  read(input: Input): Uint8Array {
    return input.own(readByteCount(input, this.count));
  }

  write(draft: Draft, value: unknown): void {
    if (!isBytes(value)) draft.refuse('a Uint8Array', value);
    writeCounted(draft, this.count, value);
  }

  override emitRead(code: ReadProgram): string {
    const size = emitByteCount(code, this.count);
    const copy = code.constant(copyBytes);
    return code.take(size, (at) =>
      code.let(`io.copy?${copy}(b,${at},${size}):b.subarray(${at},${at}+${size})`),
    );
  }

  override emitWrite(code: WriteProgram, value: string): void {
    code.giveUpIf(`!(${value} instanceof Uint8Array)`);
    const size = code.let(`${value}.length`);
    this.count?.emitWrite(code, size);
    code.need(size);
    // For a few bytes, a loop costs less than the call.
    const loop = `for(let i=0;i<${size};i++)b[p+i]=${value}[i]`;
    code.emit(`if(${size}>8)b.set(${value},p);else ${loop};p+=${size};`);
    if (!this.count) code.seal();
  }

  override end(start: number): number {
    return afterBytes(start, this.count?.fixed ?? NaN);
  }
}

/** @internal Node's `Buffer`, as a property's type shows it. */
export interface BufferClass {
  from(buffer: ArrayBufferLike, offset: number, length: number): Uint8Array;
}

/** Bytes for a property that is a `Buffer`. */
class BufferCoder extends BytesCoder {
  override readonly shape: Shape;
  private readonly wrap: (bytes: Uint8Array) => Uint8Array;

  constructor(count: Count | undefined, type: BufferClass) {
    super(count);
    this.wrap = ({ buffer, byteOffset, length }) => type.from(buffer, byteOffset, length);
    this.shape = { kind: 'bytes', wrap: this.wrap };
  }

  override read(input: Input): Uint8Array {
    return this.wrap(super.read(input));
  }

  override emitRead(code: ReadProgram): string {
    return code.let(`${code.constant(this.wrap)}(${super.emitRead(code)})`);
  }
}

function requireCount(binder: Binder, count: object | undefined): Count | undefined {
  if (!count) badArgument('bytes need @Length, @LengthPrefixed, @Size, @SizePrefixed or @Rest');
  return bindCount(binder, count as CountSpec);
}

/** @internal The value of `@Bytes`, whose length is given by other decorators. */
export const MEASURABLE_BYTES = /* @__PURE__ */ new CoderFactory<Uint8Array>(
  (binder, count) => new BytesCoder(requireCount(binder, count)),
  'bytes',
);

/** @internal */
export function measurableBuffer(type: BufferClass): Codec<Uint8Array> {
  return new CoderFactory(
    (binder, count) => new BufferCoder(requireCount(binder, count), type),
    'bytes',
  );
}

/** @internal */
export function bytesCodec(options?: CountOptions): Codec<Uint8Array> {
  return new CoderFactory((binder) => {
    checkOptions(options, COUNT_OPTIONS);
    return new BytesCoder(bindCount(binder, derivable(options)));
  });
}
