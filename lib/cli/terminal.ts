import type { Readable, Writable } from 'node:stream';
import { type Paint, printable } from '../explain/text';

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

/** @internal Colours for standard output, or undefined where they are not wanted. */
export function paintFor({ stdout, env }: Terminal): Paint | undefined {
  const wanted = env.FORCE_COLOR ? env.FORCE_COLOR !== '0' : stdout.isTTY && env.TERM !== 'dumb';
  if (!wanted || env.NO_COLOR) return undefined;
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

/** Work that ends sooner than this many milliseconds shows no progress. */
const PATIENCE = 500;
const INTERVAL = 100;
/** A step that cannot report as it goes is announced if its input has so many bytes. */
const LARGE = 4e6;

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

/** @internal One line on standard error that is redrawn, if that is a terminal. */
export class Progress {
  private readonly screen: Screen | undefined;
  private due = Date.now() + PATIENCE;
  private visible = false;

  constructor({ stderr, env }: Terminal) {
    this.screen = stderr.isTTY && env.TERM !== 'dumb' ? stderr : undefined;
  }

  update(done: number, total: number | undefined): void {
    if (Date.now() < this.due) return;
    this.due = Date.now() + INTERVAL;
    const share = total ? ` of ${megabytes(total)} (${Math.floor((100 * done) / total)}%)` : '';
    this.show(`read ${megabytes(done)}${share}`);
  }

  announce(doing: string, bytes: number): void {
    if (bytes >= LARGE) this.show(`${doing} ${megabytes(bytes)}…`);
  }

  clear(): void {
    if (this.visible) this.screen?.write('\r\x1b[K');
    this.visible = false;
  }

  private show(text: string): void {
    this.screen?.write(`\r${text}\x1b[K`);
    this.visible = true;
  }
}
