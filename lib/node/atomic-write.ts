import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { isBytes } from '../io/bytes';
import { BinaryError, show } from '../io/errors';
import { MAX_TRANSFER, writeFully } from './descriptors';
import { type FileCalls, runAsync, runSync, settle, type Steps } from './file-calls';

/** Writes the whole new content to an open file. */
type Fill = (fd: number) => void | Promise<void>;

/** What systems answer when they, or this user, cannot do a thing at all. */
const UNAVAILABLE = ['EPERM', 'EACCES', 'EINVAL', 'ENOTSUP', 'ENOSYS', 'EISDIR', 'EBADF'];
/** Linux's own limit. It only matters if links change under us: `open` has met any loop first. */
const MAX_LINKS = 40;

/**
 * @internal Replaces a file's content so that, whatever fails, it is wholly old or wholly new.
 * Of two calls at once, the one that finishes last wins. A pipe or device is written in place.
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
  if (isBytes(chunk)) return;
  throw new BinaryError('BAD_ARGUMENT', `expected a Uint8Array to write, got ${show(chunk)}`);
}

function* save(calls: FileCalls, location: string | URL, fill: Fill): Steps {
  const path = typeof location === 'string' ? location : fileURLToPath(location);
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
  yield* replace(calls, target, old, fill);
  yield* flushFolder(calls, dirname(target));
}

/** The real path that a write to `path` lands on. Unlike with `realpath`, it need not exist. */
function* followLinks(calls: FileCalls, path: string): Steps<string> {
  for (let links = 0; links <= MAX_LINKS; links++) {
    const name = basename(path);
    if (!name || !path.endsWith(name)) {
      throw new BinaryError('BAD_ARGUMENT', `the path ${show(path)} does not name a file`);
    }
    const folder = yield* settle(calls.realpath(dirname(path)));
    const real = join(folder, name);
    const link = yield* attempt(() => calls.readlink(real), ['EINVAL', 'ENOENT']);
    if (link === undefined) return real;
    // `join` would cancel a `..` against the name before it, which may itself be a link.
    path = isAbsolute(link) ? link : folder + sep + link;
  }
  throw new BinaryError('LIMIT', `more than ${MAX_LINKS} symbolic links lead to ${show(path)}`);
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

/** Makes a call, and gives `undefined` if it fails with one of `codes` (default: with any). */
function* attempt<T>(call: () => T | Promise<T>, codes?: string[]): Steps<T | undefined> {
  try {
    return yield* settle(call());
  } catch (error) {
    if (codes && !codes.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return undefined;
  }
}
