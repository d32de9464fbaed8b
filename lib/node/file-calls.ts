// Lets a procedure on files be written once and run either blocking or not: it is a generator
// that yields the outcome of each call, and gets back its settled value.
import fs from 'node:fs';
import { promisify } from 'node:util';

type Outcome<T> = T | Promise<T>;

/** @internal A procedure that returns a `T`. */
export type Steps<T = void> = Generator<unknown, T, unknown>;

/** @internal The system calls that a procedure may make. */
export interface FileCalls {
  open(path: string, flags: string | number, mode?: number): Outcome<number>;
  close(fd: number): Outcome<void>;
  fstat(fd: number): Outcome<fs.Stats>;
  fchown(fd: number, uid: number, gid: number): Outcome<void>;
  fchmod(fd: number, mode: number): Outcome<void>;
  fsync(fd: number): Outcome<void>;
  realpath(path: string): Outcome<string>;
  readlink(path: string): Outcome<string>;
  rename(from: string, to: string): Outcome<void>;
  unlink(path: string): Outcome<void>;
}

/** @internal The counterpart of `await` inside a procedure: `yield* settle(call)`. */
export function* settle<T>(outcome: Outcome<T>): Steps<T> {
  return (yield outcome) as T;
}

/** @internal Runs a procedure on blocking calls. */
export function runSync<T>(procedure: (calls: FileCalls) => Steps<T>): T {
  const steps = procedure({
    open: fs.openSync,
    close: fs.closeSync,
    fstat: fs.fstatSync,
    fchown: fs.fchownSync,
    fchmod: fs.fchmodSync,
    fsync: fs.fsyncSync,
    // Only the native form follows a link before the `..` that comes after it.
    realpath: fs.realpathSync.native,
    readlink: fs.readlinkSync,
    rename: fs.renameSync,
    unlink: fs.unlinkSync,
  });
  let step = steps.next();
  while (!step.done) step = steps.next(step.value);
  return step.value;
}

/** @internal Runs a procedure on calls that leave the event loop free. */
export async function runAsync(procedure: (calls: FileCalls) => Steps): Promise<void> {
  const steps = procedure({
    open: promisify(fs.open),
    close: promisify(fs.close),
    fstat: promisify(fs.fstat),
    fchown: promisify(fs.fchown),
    fchmod: promisify(fs.fchmod),
    fsync: promisify(fs.fsync),
    realpath: fs.promises.realpath,
    readlink: fs.promises.readlink,
    rename: fs.promises.rename,
    unlink: fs.promises.unlink,
  });
  for (let step = steps.next(); !step.done;) {
    step = await Promise.resolve(step.value).then(
      (value) => steps.next(value),
      (error: unknown) => steps.throw(error),
    );
  }
}

/** @internal Makes a call, and gives `undefined` if it fails with one of `codes` (default: with any). */
export function* attempt<T>(call: () => Outcome<T>, codes?: string[]): Steps<T | undefined> {
  try {
    return yield* settle(call());
  } catch (error) {
    if (codes && !codes.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return undefined;
  }
}
