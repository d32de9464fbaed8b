import { asBytes, tagOf } from '../../io/bytes';
import { plural } from '../../io/errors';
import type { Input } from '../../io/input';
import { badArgument, checkOptions, littleEndian } from '../../io/options';
import type { Codec } from '../../io/types';
import { afterBytes, Coder } from '../core/coder';
import { CoderFactory } from '../core/factory';
import type { Shape, TypedArrayClass } from '../core/shape';
import {
  bindCount,
  type Count,
  COUNT_OPTIONS,
  type CountOptions,
  hasCount,
  writeCounted,
} from '../operands/count';
import type { Draft } from '../writing/draft';

const HOST_LE = /* @__PURE__ */ (() => new Uint8Array(Uint16Array.of(1).buffer)[0] === 1)();

/** Reverses the bytes of each element. It moves integers, since a float may change a NaN's bits. */
function swap(view: DataView, start: number, end: number, size: number): void {
  if (size === 2) for (let i = start; i < end; i += 2) view.setUint16(i, view.getUint16(i), true);
  else if (size === 4)
    for (let i = start; i < end; i += 4) view.setInt32(i, view.getInt32(i), true);
  else {
    for (let i = start; i < end; i += 8) {
      const high = view.getInt32(i);
      view.setInt32(i, view.getInt32(i + 4), true);
      view.setInt32(i + 4, high, true);
    }
  }
}

/** @internal A typed array at any alignment, in either byte order. */
export class TypedArrayCoder extends Coder {
  readonly shape: Shape;
  private readonly size: number;

  constructor(
    private readonly type: TypedArrayClass,
    private readonly count: Count | undefined,
    private readonly le: boolean | undefined,
  ) {
    super();
    this.size = type?.BYTES_PER_ELEMENT || badArgument('expected a class such as Float32Array');
    this.shape = { kind: 'typedArray', type };
    this.include(count);
  }

  read(input: Input): ArrayBufferView {
    const { size, count } = this;
    const length = count ? count.read(input) * size : input.remainingFrom(input.position);
    if (length % size) {
      input.fail('BAD_LENGTH', `${plural(length)} left, but each element takes ${size}`);
    }
    let bytes = input.borrow(length);
    const foreign = size > 1 && (this.le ?? input.le) !== HOST_LE;
    if (input.copy || foreign || bytes.byteOffset % size) bytes = new Uint8Array(bytes);
    if (foreign) swap(new DataView(bytes.buffer), 0, length, size);
    return new this.type(bytes.buffer as ArrayBuffer, bytes.byteOffset, length / size);
  }

  write(draft: Draft, value: unknown): void {
    const { size, type } = this;
    if (tagOf(value) !== type.name) draft.refuse(`an instance of ${type.name}`, value);
    const bytes = asBytes(value as ArrayBufferView);
    writeCounted(draft, this.count, bytes, bytes.length / size);
    if (size > 1 && (this.le ?? draft.le) !== HOST_LE) {
      swap(draft.view, draft.pos - bytes.length, draft.pos, size);
    }
  }

  override end(start: number): number {
    return afterBytes(start, (this.count?.fixed ?? NaN) * this.size);
  }

  override alignment(): number {
    return this.size;
  }
}

/** @internal */
export function typedArrayCodec<T>(type: TypedArrayClass<T>, options: CountOptions = {}): Codec<T> {
  return new CoderFactory(
    (binder, count = options) => {
      checkOptions(options, COUNT_OPTIONS);
      const le = littleEndian(options.endian);
      const spec: CountOptions = { ...count };
      if (spec.prefix === undefined) delete spec.endian;
      return new TypedArrayCoder(type as TypedArrayClass, bindCount(binder, spec), le);
    },
    !hasCount(options) && 'elements',
  );
}
