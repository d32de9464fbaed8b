import { constants } from 'node:buffer';
import fs from 'node:fs';
import { BinaryReader, newInput } from '../by-hand/binary-reader';
import { NO_BYTES } from '../io/bytes';
import { BinaryError, show } from '../io/errors';
import type { Input } from '../io/input';
import { badArgument, checkCall, type ReadOptions } from '../io/options';
import { BLOCK, closeOnFailure, MAX_TRANSFER } from './descriptors';

/** A `BinaryReader` over an open file. */
export interface BinaryFileReader extends BinaryReader {
  /** Closes the file. Later reads fail, those of lazy pointers too. A second call does nothing. */
  close(): void;
  /** The same as `close`, for `using`. */
  [Symbol.dispose](): void;
}

/**
 * Opens a file of any size for reading at any offset. Reads block, and hold only a window of it.
 * @example
 * saveSync(258, 'word.bin', { type: codec.u16be });
 * const reader = openReader('word.bin');
 * reader.seek(-1, 'end').u8(); // => 2
 * reader.close();
 */
export function openReader(path: string | URL, options?: ReadOptions): BinaryFileReader {
  checkCall(options);
  const input = newInput(options);
  // Opening a pipe would otherwise wait for a writer, only to be refused.
  const fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  const size = closeOnFailure(fd, () => {
    const stats = fs.fstatSync(fd);
    if (stats.isFile()) return stats.size;
    return badArgument(`cannot seek in ${show(String(path))}, which is not a regular file`);
  });
  let closed = false;

  input.setEnd(size);
  // `this` is the cursor that asks, which may be a fork.
  input.source = function (this: Input, position, least) {
    if (closed) badArgument('the reader is closed');
    try {
      return readAt(fd, position, Math.min(Math.max(least, BLOCK), size - position));
    } catch (error) {
      // Marked as already known, so that it is not blamed on the bytes.
      throw (this.shared.failure = error);
    }
  };
  const close = (): void => {
    if (closed) return;
    closed = true;
    input.spareBits = 0;
    input.attach(NO_BYTES, input.position);
    fs.closeSync(fd);
  };
  return Object.assign(new BinaryReader(input), { close, [Symbol.dispose]: close });
}

/** Returns fresh bytes: `count` of them, or fewer if the file has shrunk. */
function readAt(fd: number, offset: number, count: number): Uint8Array {
  if (count > constants.MAX_LENGTH) {
    throw new BinaryError('LIMIT', `cannot hold ${count} bytes in memory`, { offset });
  }
  const bytes = new Uint8Array(count);
  for (let at = 0; at < count;) {
    const got = fs.readSync(fd, bytes, at, Math.min(count - at, MAX_TRANSFER), offset + at);
    if (!got) return bytes.subarray(0, at);
    at += got;
  }
  return bytes;
}
