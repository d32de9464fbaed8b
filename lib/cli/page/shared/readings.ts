type Reader = (view: DataView, little: boolean) => number | bigint | string;

/** The shortest digits that give the same 32-bit float. */
function float32(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    if (Math.fround(+value.toPrecision(digits)) === value)
      return value && +value.toPrecision(digits);
  }
  return +value.toPrecision(9);
}

function showFloat(value: number): string {
  if (Object.is(value, -0)) return '-0';
  return Math.abs(value) >= 1e10 ? value.toExponential() : `${value}`;
}

function utf16(view: DataView, little: boolean): string {
  const units = Array.from({ length: Math.min(view.byteLength >> 1, 6) }, (_, i) =>
    view.getUint16(2 * i, little),
  );
  // Right-to-left letters would reorder the table.
  return String.fromCharCode(...units).replace(/[\p{C}\p{M}\u2028\u2029\u0590-\u08ff]/gu, '·');
}

const WORDS: [name: string, size: number, Reader][] = [
  ['u16', 2, (view, little) => view.getUint16(0, little)],
  ['i16', 2, (view, little) => view.getInt16(0, little)],
  ['u32', 4, (view, little) => view.getUint32(0, little)],
  ['i32', 4, (view, little) => view.getInt32(0, little)],
  ['u64', 8, (view, little) => view.getBigUint64(0, little)],
  ['i64', 8, (view, little) => view.getBigInt64(0, little)],
  ['f32', 4, (view, little) => showFloat(float32(view.getFloat32(0, little)))],
  ['f64', 8, (view, little) => showFloat(view.getFloat64(0, little))],
  ['utf-16', 2, utf16],
];

/** @internal What the first bytes would be in one byte order, by type. Empty where they run out. */
export function wordReadings(bytes: Uint8Array, little: boolean): [string, string][] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return WORDS.map(([name, size, read]) => [
    name,
    size <= bytes.length ? `${read(view, little)}` : '',
  ]);
}

/** @internal The readings that need no byte order. */
export function byteReadings(bytes: Uint8Array): [string, string][] {
  if (!bytes.length) return [];
  const readings: [string, string][] = [
    ['bits', bytes[0].toString(2).padStart(8, '0')],
    ['u8', `${bytes[0]}`],
    ['i8', `${(bytes[0] << 24) >> 24}`],
  ];
  const size = bytes.subarray(0, 10).findIndex((byte) => byte < 0x80) + 1;
  if (!size) return readings;
  const groups = Array.from(bytes.subarray(0, size), (byte) => BigInt(byte & 0x7f));
  const append = (sum: bigint, group: bigint): bigint => (sum << 7n) | group;
  const value = groups.reduceRight(append, 0n);
  return [
    ...readings,
    ['varint', `${value} (${size} byte${size > 1 ? 's' : ''})`],
    ['zigzag', `${(value >> 1n) ^ -(value & 1n)}`],
    ['big-endian varint', `${groups.reduce(append, 0n)}`],
  ];
}
