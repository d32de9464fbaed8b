import fs from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BinaryError, show } from '../io/errors';
import { badArgument } from '../io/options';
import { attempt, type FileCalls, runSync, settle, type Steps } from './file-calls';

/** Linux's own limit. It only matters if links change under us: `open` has met any loop first. */
const MAX_LINKS = 40;
/** The real path of an open descriptor on Linux, where it names the process, and on macOS or BSD. */
const DESCRIPTOR = /^\/(?:proc\/(\d+)(?:\/task\/\d+)?|dev)\/fd\/(\d+)$/;

/** @internal */
export function pathOf(location: string | URL): string {
  return typeof location === 'string' ? location : fileURLToPath(location);
}

/**
 * @internal The real path that a write to `path` lands on. Unlike with `realpath`, it need not exist.
 * It stops at an open descriptor, such as `/dev/stdout` leads to.
 */
export function* followLinks(calls: FileCalls, path: string): Steps<string> {
  for (let links = 0; links <= MAX_LINKS; links++) {
    const name = basename(path);
    if (!name || !path.endsWith(name)) badArgument(`the path ${show(path)} does not name a file`);
    const folder = yield* settle(calls.realpath(dirname(path)));
    const real = join(folder, name);
    if (isDescriptor(real)) return real;
    const link = yield* attempt(() => calls.readlink(real), ['EINVAL', 'ENOENT']);
    if (link === undefined) return real;
    // `join` would cancel a `..` against the name before it, which may itself be a link.
    path = isAbsolute(link) ? link : folder + sep + link;
  }
  throw new BinaryError('LIMIT', `more than ${MAX_LINKS} symbolic links lead to ${show(path)}`);
}

/** @internal Whether a real path is that of an open descriptor. */
export function isDescriptor(real: string): boolean {
  return DESCRIPTOR.test(real);
}

/** @internal The descriptor's number, if it is this process's own. */
export function* ownDescriptor(calls: FileCalls, real: string): Steps<number | undefined> {
  const [, owner, fd] = DESCRIPTOR.exec(real)!;
  // In a container, /proc may know this process by another number than `process.pid`.
  const own = !owner || owner === (yield* attempt(() => calls.readlink('/proc/self')));
  return own ? Number(fd) : undefined;
}

/** @internal The real path of the descriptor that `path` leads to, if a regular file is behind it. */
export function redirectionOf(path: string): string | undefined {
  if (!fs.existsSync(path) || !fs.statSync(path).isFile()) return undefined;
  const real = runSync((calls) => followLinks(calls, path));
  return isDescriptor(real) ? real : undefined;
}
