// An entry's "extra" bytes are a run of fields: a 16-bit id, a 16-bit size and the data. Tools pad
// them with whatever they like, so they stay bytes, and these functions look into them.

const ZIP64 = 0x0001;

/** The id of Info-ZIP's second copy of the name. */
export const UNICODE_PATH = 0x7075;

/** The data of the field with some id, as a view. */
function dataOf(extra: Uint8Array, id: number): DataView | undefined {
  if (!extra.length) return undefined;
  const view = new DataView(extra.buffer, extra.byteOffset, extra.length);
  for (let at = 4, size; at <= extra.length; at += size + 4) {
    size = Math.min(view.getUint16(at - 2, true), extra.length - at);
    if (view.getUint16(at - 4, true) === id)
      return new DataView(extra.buffer, extra.byteOffset + at, size);
  }
  return undefined;
}

/** The numbers in the ZIP64 field. */
export function widened(extra: Uint8Array): number[] {
  const data = dataOf(extra, ZIP64);
  return Array.from({ length: (data?.byteLength ?? 0) >> 3 }, (_, i) =>
    Number(data!.getBigUint64(8 * i, true)),
  );
}

/** A copy with other numbers in the ZIP64 field, as far as it has room for them. */
export function withWide(extra: Uint8Array, numbers: number[]): Uint8Array {
  if (!numbers.length || !dataOf(extra, ZIP64)) return extra;
  const copy = new Uint8Array(extra);
  const data = dataOf(copy, ZIP64)!;
  numbers
    .slice(0, data.byteLength >> 3)
    .forEach((n, i) => data.setBigUint64(8 * i, BigInt(n), true));
  return copy;
}

/** A copy without the field that has some id. */
export function withoutField(extra: Uint8Array, id: number): Uint8Array {
  const data = dataOf(extra, id);
  if (!data) return extra;
  const start = data.byteOffset - extra.byteOffset;
  return extra.filter((_, i) => i < start - 4 || i >= start + data.byteLength);
}
