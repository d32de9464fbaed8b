import { decodeStream, fromHex } from 'bytetag';

/** The records of a stream that sends one byte at a time. */
export async function bytewise(type, hex: string, options?) {
  const chunks = Array.from(fromHex(hex), (byte) => Uint8Array.of(byte));
  const records: unknown[] = [];
  for await (const record of decodeStream(type, chunks, options)) records.push(record);
  return records;
}
