import { ByteOrderMark, type Context, LengthPrefixed, Str, U16, U8, Length, Bytes } from 'bytetag';

export class Note {
  @U16 id = 0;
  @LengthPrefixed(8) @Str text = '';
}

export const NOTES = [
  { id: 1, text: 'hi' },
  { id: 2, text: '' },
  { id: 3, text: 'é' },
];
export const NOTES_HEX = '0100 02 6869  0200 00  0300 02 c3a9';

/** As in pcap, the header sets the byte order and a size for the records. */
export class Preamble {
  @ByteOrderMark order: 'big' | 'little' = 'big';
  @U8 width = 0;
}

export class Sample {
  @U16 time = 0;
  @Length((_, context: Context<never, never, Preamble>) => context.args.width)
  @Bytes
  data = new Uint8Array();
}

export const SAMPLES = [
  { time: 1, data: Uint8Array.of(0xaa, 0xbb) },
  { time: 2, data: Uint8Array.of(0xcc, 0xdd) },
];
export const SAMPLES_HEX = 'feff 02  0001 aabb  0002 ccdd';
export const WITH_PREAMBLE = {
  header: Preamble,
  onHeader: (header) => ({ endian: header.order, args: header }),
};

export async function collect(source) {
  const values = [];
  for await (const value of source) values.push(value);
  return values;
}

/** The values that came before the failure, and the error. */
export async function untilFailure(source) {
  const values = [];
  try {
    for await (const value of source) values.push(value);
  } catch (error) {
    return { values, error };
  }
  throw new Error('expected a failure');
}

/** Cuts bytes into chunks that all pass through one buffer, which is spoilt after each. */
export function* chunks(bytes, ...sizes) {
  const shared = new Uint8Array(Math.max(...sizes) + 1);
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const piece = bytes.subarray(at, (at += sizes[turn % sizes.length]));
    shared.set(piece, 1);
    yield shared.subarray(1, 1 + piece.length);
    shared.fill(0xee);
  }
}

/** Sends the chunks, and then neither sends nor ends. */
export async function* thenQuiet(source) {
  yield* source;
  await new Promise(() => {});
}
