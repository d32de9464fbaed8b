import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { isBytes } from '../io/bytes';
import { show } from '../io/errors';
import { badArgument } from '../io/options';
import { MAX_TRANSFER, writeFully } from './descriptors';
import { attempt, type FileCalls, runAsync, runSync, settle, type Steps } from './file-calls';
import { followLinks, isDescriptor, ownDescriptor, pathOf } from './links';

/** Writes the whole new content to an open file. */
type Fill = (fd: number) => void | Promise<void>;

/** What systems answer when they, or this user, cannot do a thing at all. */
const UNAVAILABLE = ['EPERM', 'EACCES', 'EINVAL', 'ENOTSUP', 'ENOSYS', 'EISDIR', 'EBADF'];

/**
 * @internal Replaces a file's content so that, whatever fails, it is wholly old or wholly new.
 * Of two calls at once, the one that finishes last wins. A pipe, a device or an open descriptor
 * is written in place.
 */
export async function writeAtomically(
  path: string | URL,
  data: Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
): Promise<void> {
  const write = promisify(fs.write);
  const fill = async (fd: number): Promise<void> => {
    for await (const chunk of isBytes(data) ? [data] : data) {
      checkBytes(chunk);
      for (let at = 0; at < chunk.length;) {
        at += (await write(fd, chunk, at, Math.min(chunk.length - at, MAX_TRANSFER))).bytesWritten;
      }
    }
  };
  await runAsync((calls) => save(calls, path, fill));
}

/** @internal The blocking form of `writeAtomically`. */
export function writeAtomicallySync(path: string | URL, bytes: Uint8Array): void {
  checkBytes(bytes);
  runSync((calls) => save(calls, path, (fd) => writeFully(fd, bytes)));
}

function checkBytes(chunk: unknown): void {
  if (!isBytes(chunk)) badArgument(`expected a Uint8Array to write, got ${show(chunk)}`);
}

function* save(calls: FileCalls, location: string | URL, fill: Fill): Steps {
  const path = pathOf(location);
  // A rename ignores the target's permissions. Opening it, without truncating, gets the verdict
  // that a plain write would get; `access` would overlook the effective user and Windows ACLs.
  const fd = yield* attempt(() => calls.open(path, fs.constants.O_WRONLY), ['ENOENT']);
  let old: fs.Stats | undefined;
  if (fd !== undefined) {
    old = yield* closing(calls, fd, function* () {
      const stats = yield* settle(calls.fstat(fd));
      // A rename would destroy a pipe or a device, and it has no old content to protect.
      if (!stats.isFile()) yield fill(fd);
      return stats;
    });
    if (!old.isFile()) return;
  }
  const target = yield* followLinks(calls, path);
  if (isDescriptor(target)) return yield* writeThrough(calls, target, fill);
  yield* replace(calls, target, old, fill);
  yield* flushFolder(calls, dirname(target));
}

/** Whoever opened the descriptor chose to empty the file or to append, and may write on after us. */
function* writeThrough(calls: FileCalls, descriptor: string, fill: Fill): Steps {
  const own = yield* ownDescriptor(calls, descriptor);
  if (own !== undefined) return void (yield fill(own));
  const fd = yield* settle(calls.open(descriptor, 'a'));
  yield* closing(calls, fd, () => settle(fill(fd)));
}

function* replace(calls: FileCalls, target: string, old: fs.Stats | undefined, fill: Fill): Steps {
  // The name leaves out the target's, which may already be as long as a name can be.
  const temporary = join(dirname(target), `.bytetag-${randomBytes(8).toString('hex')}.tmp`);
  // It stays private until it has the old owner. A new file gets its mode from the umask.
  const fd = yield* settle(calls.open(temporary, 'wx', old ? old.mode & 0o600 : 0o666));
  try {
    yield* closing(calls, fd, function* () {
      yield fill(fd);
      if (old) yield* copyPermissions(calls, fd, old);
      yield calls.fsync(fd);
    });
    yield calls.rename(temporary, target);
  } catch (error) {
    yield* attempt(() => calls.unlink(temporary));
    throw error;
  }
}

/** Comes after the writes, and sets the mode last: a write or a new owner clears set-ID bits. */
function* copyPermissions(calls: FileCalls, fd: number, old: fs.Stats): Steps {
  // One at a time, since a user who may not give a file away may still choose its group.
  yield* attempt(() => calls.fchown(fd, -1, old.gid), UNAVAILABLE);
  yield* attempt(() => calls.fchown(fd, old.uid, -1), UNAVAILABLE);
  const { uid, gid } = yield* settle(calls.fstat(fd));
  let mode = old.mode & (uid === old.uid ? 0o7777 : 0o3777);
  if (gid !== old.gid) {
    // People move between "group" and "others", so both get only what both had.
    const shared = mode & (mode >> 3) & 0o7;
    mode = (mode & 0o5700) | (shared << 3) | shared;
  }
  yield* attempt(() => calls.fchmod(fd, mode), UNAVAILABLE);
}

/** Makes the rename survive a power cut. Windows and some file systems cannot. */
function* flushFolder(calls: FileCalls, folder: string): Steps {
  const fd = yield* attempt(() => calls.open(folder, 'r'), UNAVAILABLE);
  if (fd === undefined) return;
  yield* closing(calls, fd, () => attempt(() => calls.fsync(fd), UNAVAILABLE));
}

/** Closes `fd` after `work`. Closing can report a failed write, but never hides an earlier error. */
function* closing<T>(calls: FileCalls, fd: number, work: () => Steps<T>): Steps<T> {
  let result: T;
  try {
    result = yield* work();
  } catch (error) {
    yield* attempt(() => calls.close(fd));
    throw error;
  }
  yield calls.close(fd);
  return result;
}
