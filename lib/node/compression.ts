import { constants } from 'node:buffer';
import { deflateSync, gunzipSync, gzipSync, inflateSync, type Zlib } from 'node:zlib';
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

/** For `@Process`: deflate with a zlib header (RFC 1950). The data must fill its window. */
export const zlib: Processor = {
  decode: (bytes, _self, { maxLength }) => inflate('zlib', inflateSync, bytes, maxLength),
  encode: (bytes) => deflateSync(bytes),
};

/** For `@Process`: one or more gzip members (RFC 1952). The data must fill its window. */
export const gzip: Processor = {
  decode: (bytes, _self, { maxLength }) => inflate('gzip', gunzipSync, bytes, maxLength),
  encode: (bytes) => gzipSync(bytes),
};
