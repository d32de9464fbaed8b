import { BinaryError, type ByteSource } from 'bytetag';

/** @internal Views the same memory as a `Uint8Array` of this realm, as the libraries need. */
export function viewOf(source: ByteSource): Uint8Array {
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  if (source?.[Symbol.toStringTag]?.endsWith('ArrayBuffer')) return new Uint8Array(source);
  throw new BinaryError(
    'BAD_ARGUMENT',
    `expected an ArrayBuffer or a view of one, got ${typeof source}`,
  );
}
