import { getSystemErrorMap } from 'node:util';
import { printable } from '../explain/text';
import { BinaryError, SchemaError } from '../io/errors';

/** @internal The exit statuses. */
export const [BAD_DATA, BAD_USAGE, INTERRUPTED] = [1, 2, 130];

/** @internal Ends the command with a status and one line. */
export class Failure extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** @internal */
export function badUsage(message: string): never {
  throw new Failure(BAD_USAGE, message);
}

/** @internal Anything that was thrown, as a failure. `place` says where, as in `a.json, line 3`. */
export function toFailure(error: unknown, place?: string): Failure {
  if (error instanceof Failure) return error;
  let { message = String(error) } = Object(error) as Partial<Error>;
  if (error instanceof BinaryError) {
    if (error instanceof SchemaError || error.code === 'BAD_ARGUMENT') {
      return new Failure(BAD_USAGE, message);
    }
    // The library's advice names call options, which are flags here.
    message = message
      .replace("{ trailing: 'ignore' }", '--trailing ignore')
      .replace(/(raise|lower) limits\.(\w+)/, '$1 it with --limit $2=N');
  } else if (/Invalid string length|string longer than/.test(message)) {
    message = 'too much text for one JSON document; use --all, with a model of one record';
  }
  return new Failure(BAD_DATA, place ? `${place}: ${message}` : message);
}

/** @internal Anything that was thrown, as one line for the page. */
export function messageOf(error: unknown): string {
  return printable(toFailure(error).message);
}

/** @internal Words an error of the system as other tools do. All other errors stay as they are. */
export function fileFailure(doing: string, error: unknown): unknown {
  const { errno, code = '' } = Object(error) as NodeJS.ErrnoException;
  const reason = errno && getSystemErrorMap().get(errno)?.[1];
  if (!reason || code === 'EPIPE') return error;
  const misnamed = /^E(NOENT|ISDIR|NOTDIR|ACCES|PERM|NAMETOOLONG|LOOP)$/.test(code);
  const cause = code === 'EISDIR' ? 'it is a folder' : reason;
  return new Failure(misnamed ? BAD_USAGE : BAD_DATA, `cannot ${doing}: ${cause}`);
}
