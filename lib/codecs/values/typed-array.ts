import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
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
  type CountSpec,
  emitByteCount,
  hasCount,
  writeCounted,
} from '../operands/count';
import type { Deriver } from '../writing/deriver';
import type { Draft } from '../writing/draft';

const HOST_LE = /* @__PURE__ */ (() => new Uint8Array(Uint16Array.of(1).buffer)[0] === 1)();

/** Up to so many bytes, an engine makes a typed array cheaply, unless its buffer is asked for. */
const FEW = 64;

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

/** A typed array at any alignment, in either byte order. */
class TypedArrayCoder extends Coder {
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
    return this.arrayOf(input.borrow(length), this.le ?? input.le, input.copy);
  }

  arrayOf(bytes: Uint8Array, le: boolean, copy: boolean): ArrayBufferView {
    const { size } = this;
    const { length } = bytes;
    const foreign = size > 1 && le !== HOST_LE;
    if (copy || foreign || bytes.byteOffset % size) bytes = new Uint8Array(bytes);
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

  /** The name of the `DataView` methods for an element, if the class is a built-in one. */
  private viewName(): string | undefined {
    const { type } = this;
    const name = type.name.replace(/(Clamped)?Array$/, '');
    const builtIn = (globalThis as Record<string, unknown>)[type.name] === type;
    return builtIn && `get${name}` in DataView.prototype ? name : undefined;
  }

  /** Moves few elements one by one. `all` then moves the bytes if there are more, or there is a NaN. */
  private emitMove(
    code: Program,
    length: string,
    few: string,
    one: (name: string) => string,
    all: string,
  ): void {
    const name = this.viewName();
    const done = code.let('-1');
    code.direct = false;
    code.need(`${length}*${this.size}`);
    if (name) {
      const loop = `for(${done}=0;${done}<${length};${done}++){const i=${done},at=p+i*${this.size};${one(name)}if(x!==x)break}`;
      code.emit(`if(${length}*${this.size}<=${FEW}&&${few})${loop}`);
    }
    code.emit(`if(${done}<${length}){${all}}p+=${length}*${this.size};`);
  }

  override emitRead(code: ReadProgram): string {
    const { size, count } = this;
    const length = count?.emitRead(code) ?? code.let(`${emitByteCount(code, count)}/${size}`);
    if (!count) code.giveUpIf(`${length}%1`);
    const [array, le] = [code.let(), this.le ?? code.le];
    const few = `io.copy&&(${array}=new ${code.constant(this.type)}(${length}))`;
    const bytes = `new Uint8Array(b.buffer,b.byteOffset+p,${length}*${size})`;
    const all = `${array}=${code.constant(this)}.arrayOf(${bytes},${le},io.copy)`;
    this.emitMove(code, length, few, (name) => `const x=${array}[i]=v.get${name}(at,${le});`, all);
    return array;
  }

  override emitWrite(code: WriteProgram, array: string): Written {
    const { size, count } = this;
    const le = this.le ?? code.le;
    code.giveUpIf(`${array}[Symbol.toStringTag]!==${JSON.stringify(this.type.name)}`);
    const length = code.let(`${array}.length`);
    count?.emitWrite(code, length);
    const swapped = `if(${size}>1&&${le}!==${HOST_LE})${code.constant(swap)}(v,p,p+${length}*${size},${size})`;
    const all = `b.set(${code.constant(asBytes)}(${array}),p);${swapped}`;
    this.emitMove(
      code,
      length,
      'true',
      (name) => `const x=${array}[i];v.set${name}(at,x,${le});`,
      all,
    );
    if (!count) code.seal();
  }

  override end(start: number): number {
    return afterBytes(start, (this.count?.fixed ?? NaN) * this.size);
  }

  override alignment(): number {
    return this.size;
  }
}

/** @internal */
export function typedArrayCodec<T>(
  type: TypedArrayClass<T>,
  options: CountOptions = {},
  deriver?: Deriver,
): Codec<T> {
  return new CoderFactory(
    (binder, count = options) => {
      checkOptions(options, COUNT_OPTIONS);
      const le = littleEndian(options.endian);
      const spec: CountSpec = { deriver, ...count };
      if (spec.prefix === undefined) delete spec.endian;
      return new TypedArrayCoder(type as TypedArrayClass, bindCount(binder, spec), le);
    },
    !hasCount(options) && 'elements',
  );
}
