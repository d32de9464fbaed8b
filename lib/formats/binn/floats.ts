import { BinaryError, type BinaryReader, type BinaryWriter, followClones } from 'bytetag';
import { fromBits32, fromBits64 } from '../floats';
import { BinnType, BinnTyped } from './value';

/** The bits of each unusual NaN in hex, since engines change those of a number as they please. */
const nanBits = /* @__PURE__ */ followClones(new WeakMap<BinnTyped, string>());

/** @internal */
export function isFloatType(type: number): boolean {
  return type === BinnType.float || type === BinnType.double;
}

/** @internal Reads a float or a double. A NaN's bits go with it, rather than stay with its place. */
export function readFloat(reader: BinaryReader, type: number): BinnTyped {
  const bits = type === BinnType.float ? reader.u32be() : reader.u64be();
  const value = typeof bits === 'number' ? fromBits32(bits) : fromBits64(bits);
  return value === value ? new BinnTyped(type, value) : nanWith(type, bits.toString(16));
}

/** @internal Writes what `readFloat` reads. */
export function writeFloat(writer: BinaryWriter, float: BinnTyped): void {
  const [bits, value] = [bitsOf(float), float.value as number];
  if (bits) writer.hex(bits);
  else if (float.type === BinnType.float) writer.f32be(value);
  else writer.f64be(value);
}

/** @internal The float or double with these bits, which must be a NaN's. */
export function nanWith(type: number, bits: string): BinnTyped {
  const isSingle = type === BinnType.float;
  const value = isSingle ? fromBits32(parseInt(bits, 16)) : fromBits64(BigInt(`0x${bits}`));
  if (value === value || bits.length !== (isSingle ? 8 : 16)) {
    throw new BinaryError(
      'BAD_VALUE',
      `these bits are not a NaN of a ${isSingle ? 'float' : 'double'}`,
    );
  }
  const nan = new BinnTyped(type, value);
  if (!/^7f(c|f8)0+$/.test(bits)) nanBits.set(nan, bits);
  return nan;
}

/** @internal The bits that an unusual NaN was read with, while it is a NaN. */
export function bitsOf(float: BinnTyped): string | undefined {
  return Number.isNaN(float.value) ? nanBits.get(float) : undefined;
}
