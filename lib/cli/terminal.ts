import type { Readable, Writable } from 'node:stream';
import { NO_PAINT, type Paint, printable } from '../explain/text';

/** @internal An output stream, which may be a terminal. */
export type Screen = Writable & { isTTY?: boolean };

/** @internal The parts of `process` that the command uses. */
export interface Terminal {
  stdin: Readable;
  stdout: Screen;
  stderr: Screen;
  env: Record<string, string | undefined>;
  /** Ends a command that would run until Ctrl-C, for a caller in the same process. */
  signal?: AbortSignal;
}

const COLOURS = { faint: '2', name: '36', value: '32', error: '1;31' };

/** @internal Colours for standard output, where they are wanted. */
export function paintFor({ stdout, env }: Terminal): Paint {
  const wanted = env.FORCE_COLOR ? env.FORCE_COLOR !== '0' : stdout.isTTY && env.TERM !== 'dumb';
  if (!wanted || env.NO_COLOR) return NO_PAINT;
  return (role, text) => (text.trim() ? `\x1b[${COLOURS[role]}m${text}\x1b[0m` : text);
}

/** @internal Resolves once the stream has taken the chunk, which is what holds a fast writer back. */
export function print(screen: Screen, chunk: string | Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    screen.write(chunk, (error) => (error ? reject(error) : resolve()));
  });
}

/** @internal One line on standard error. If even that cannot be written, there is no one to tell. */
export function tell({ stderr }: Terminal, message: string): Promise<void> {
  return print(stderr, `bytetag: ${printable(message)}\n`).catch(() => {});
}
