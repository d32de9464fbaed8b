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
import type { Processor } from '../codecs/process';
import { BinaryError, plural } from '../io/errors';

/** What Node returns for `{ info: true }`, which its types leave out. */
interface Inflated {
  buffer: Uint8Array;
  engine: Zlib;
}

function inflate(
  format: string,
  run: typeof inflateSync,
  bytes: Uint8Array,
  maxLength: number,
): Uint8Array {
  // Node refuses a bound outside this range. The caller checks the exact one.
  const maxOutputLength = Math.max(1, Math.min(maxLength, constants.MAX_LENGTH));
  let result: Inflated;
  try {
    result = run(bytes, { info: true, maxOutputLength }) as unknown as Inflated;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw new BinaryError('LIMIT', message, { cause });
    if (!code?.startsWith('Z_')) throw cause;
    const kind = code === 'Z_BUF_ERROR' ? 'END_OF_INPUT' : 'BAD_VALUE';
    throw new BinaryError(kind, `not valid ${format} data: ${message}`, { cause });
  }
  // Node drops these without a word, and a save would lose them.
  const left = bytes.length - result.engine.bytesWritten;
  if (!left) return result.buffer;
  throw new BinaryError('TRAILING_BYTES', `${plural(left)} left after the ${format} data`);
}

function compression(
  format: string,
  decompress: typeof inflateSync,
  compress: typeof deflateSync,
): Processor {
  return {
    decode: (bytes, _self, { maxLength }) => inflate(format, decompress, bytes, maxLength),
    encode: (bytes) => compress(bytes),
    keepsOriginal: true,
  };
}

/** For `@Process`: deflate with a zlib header (RFC 1950). The data must fill its window. */
export const zlib: Processor = compression('zlib', inflateSync, deflateSync);

/** For `@Process`: one or more gzip members (RFC 1952). The data must fill its window. */
export const gzip: Processor = compression('gzip', gunzipSync, gzipSync);

/** For `@Process`: deflate with no header (RFC 1951), as in ZIP. The data must fill its window. */
export const deflate: Processor = compression('deflate', inflateRawSync, deflateRawSync);
