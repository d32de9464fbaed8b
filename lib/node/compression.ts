import { constants } from 'node:buffer';
import {
  deflateRawSync,
  deflateSync,
  gunzipSync,
  gzipSync,
  inflateRawSync,
  inflateSync,
  type Zlib,
} from 'node:zlib';
import type { Processor } from '../codecs/layout/process';
import { BinaryError, plural } from '../io/errors';

const GZIP_TRAILER = 8;

/** What Node returns for `{ info: true }`, which its types leave out. */
interface Inflated {
  buffer: Uint8Array;
  engine: Zlib;
}

/** Reads the compressed data at the start of the bytes, and tells how many of them it took. */
type Decompress = (bytes: Uint8Array, maxOutputLength: number) => [data: Uint8Array, taken: number];

function measured(run: typeof inflateSync): Decompress {
  return (bytes, maxOutputLength) => {
    const { buffer, engine } = run(bytes, { info: true, maxOutputLength }) as unknown as Inflated;
    return [buffer, engine.bytesWritten];
  };
}

const inflateRaw = measured(inflateRawSync);
const gunzip = measured(gunzipSync);

function isZlibError(error: unknown): boolean {
  return !!(error as NodeJS.ErrnoException).code?.startsWith('Z_');
}

/** Node takes whatever follows a member, but for zeros, to be a damaged member. */
const gunzipMembers: Decompress = (bytes, maxOutputLength) => {
  try {
    return gunzip(bytes, maxOutputLength);
  } catch (error) {
    if (!isZlibError(error)) throw error;
    let end = 0;
    // Each member is checked in turn, so the work ends where Node's did.
    while (bytes[end] === 0x1f && bytes[end + 1] === 0x8b)
      end += gunzipFirst(bytes.subarray(end), maxOutputLength)[1];
    if (!end) throw error;
    return gunzip(bytes.subarray(0, end), maxOutputLength);
  }
};

const gunzipFirst: Decompress = (bytes, maxOutputLength) => {
  const header = gzipHeaderSize(bytes);
  const size = header + inflateRaw(bytes.subarray(header), maxOutputLength)[1] + GZIP_TRAILER;
  return gunzip(bytes.subarray(0, size), maxOutputLength);
};

/** By RFC 1952, section 2.3. A header that is cut short takes all the bytes. */
function gzipHeaderSize(member: Uint8Array): number {
  const [HEADER_CRC, EXTRA, NAME, COMMENT] = [2, 4, 8, 16];
  const flags = member[3];
  let size = 10;
  if (flags & EXTRA) size += 2 + (member[size] | (member[size + 1] << 8));
  for (const text of [NAME, COMMENT]) {
    if (flags & text) size = member.indexOf(0, size) + 1 || member.length;
  }
  return flags & HEADER_CRC ? size + 2 : size;
}

function inflate(
  format: string,
  decompress: Decompress,
  bytes: Uint8Array,
  maxLength: number,
): [data: Uint8Array, taken: number] {
  try {
    // Node refuses a bound outside this range. The caller checks the exact one.
    return decompress(bytes, Math.max(1, Math.min(maxLength, constants.MAX_LENGTH)));
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw new BinaryError('LIMIT', message, { cause });
    if (!isZlibError(cause)) throw cause;
    const kind = code === 'Z_BUF_ERROR' ? 'END_OF_INPUT' : 'BAD_VALUE';
    throw new BinaryError(kind, `not valid ${format} data: ${message}`, { cause });
  }
}

function compression(
  format: string,
  decompress: Decompress,
  compress: typeof deflateSync,
  /** Reads no further than one stream, whatever follows it. */
  first = decompress,
): Processor {
  return {
    decode(bytes, _self, { maxLength }) {
      const [data, taken] = inflate(format, decompress, bytes, maxLength);
      // Node drops these without a word, and a save would lose them.
      const left = bytes.length - taken;
      if (!left) return data;
      throw new BinaryError('TRAILING_BYTES', `${plural(left)} left after the ${format} data`);
    },
    measure: (bytes, _self, { maxLength }) => inflate(format, first, bytes, maxLength)[1],
    encode: (bytes) => compress(bytes),
    keepsOriginal: true,
  };
}

/** For `@Process`: deflate with a zlib header (RFC 1950). The data must fill its window. */
export const zlib: Processor = compression('zlib', measured(inflateSync), deflateSync);

/** For `@Process`: one or more gzip members (RFC 1952). The data must fill its window. */
export const gzip: Processor = compression('gzip', gunzipMembers, gzipSync, gunzipFirst);

/** For `@Process`: deflate with no header (RFC 1951), as in ZIP. The data must fill its window. */
export const deflate: Processor = compression('deflate', inflateRaw, deflateRawSync);
