const view = new DataView(new ArrayBuffer(8));
const SIGN = 0x80000000;

/** @internal The number that the IEEE 754 bits of a single-precision float stand for. */
export function fromBits32(bits: number): number {
  view.setUint32(0, bits);
  const value = view.getFloat32(0);
  if (value === value) return value;
  // A processor would make a signalling NaN quiet on its way between 32 and 64 bits.
  view.setInt32(0, (bits & SIGN) | 0x7ff00000 | ((bits & 0x7fffff) >> 3));
  view.setInt32(4, bits << 29);
  return view.getFloat64(0);
}

/** @internal The inverse. A NaN whose payload has no bit that fits becomes the usual one. */
export function toBits32(value: number): number {
  if (value === value) {
    view.setFloat32(0, value);
    return view.getUint32(0);
  }
  view.setFloat64(0, value);
  const high = view.getInt32(0);
  const payload = ((high & 0xfffff) << 3) | (view.getUint32(4) >>> 29);
  return payload ? ((high & SIGN) | 0x7f800000 | payload) >>> 0 : 0x7fc00000;
}

/** @internal The number that the bits of a double-precision float stand for. */
export function fromBits64(bits: bigint): number {
  view.setBigUint64(0, bits);
  return view.getFloat64(0);
}

/** @internal The inverse. */
export function toBits64(value: number): bigint {
  view.setFloat64(0, value);
  return view.getBigUint64(0);
}
