import fs from 'node:fs';

/** @internal How many bytes are read or written at a time. It is also what a pipe holds. */
export const BLOCK = 2 ** 16;
/** @internal Node refuses a single read or write of 2 GiB or more. */
export const MAX_TRANSFER = 2 ** 30;

/** @internal Writes all the bytes, however few each system call takes. */
export function writeFully(fd: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) {
    at += fs.writeSync(fd, bytes, at, Math.min(bytes.length - at, MAX_TRANSFER));
  }
}

/** @internal Runs `work`. If it fails, closes `fd` without letting that hide the error. */
export function closeOnFailure<T>(fd: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    try {
      fs.closeSync(fd);
    } catch {
      // The first error is the cause.
    }
    throw error;
  }
}
