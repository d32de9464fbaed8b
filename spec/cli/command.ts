import { once } from 'node:events';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { PassThrough, Readable, Writable } from 'node:stream';
import { run } from '../../lib/cli/run';

/** A stream that keeps what is written to it. */
export function screen(isTTY = false) {
  const chunks: Buffer[] = [];
  const stream = new Writable({
    write(chunk, _encoding, done) {
      chunks.push(chunk);
      done();
    },
  });
  return Object.assign(stream, { isTTY, bytes: () => Buffer.concat(chunks) });
}

interface Surroundings {
  /** All of standard input, or its chunks. */
  stdin?: string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  stdout?: Writable & { bytes?(): Buffer };
  stderr?: ReturnType<typeof screen>;
  env?: Record<string, string>;
}

/** Runs the command in this process. */
export async function bytetag(args: string[], surroundings: Surroundings = {}) {
  const { stdin = [], stdout = screen(), stderr = screen(), env = {} } = surroundings;
  const whole = typeof stdin === 'string' || ArrayBuffer.isView(stdin);
  const input = Readable.from(whole ? [Buffer.from(stdin)] : stdin, { highWaterMark: 1 });
  const status = await run(args, { stdin: input, stdout, stderr, env });
  const bytes = stdout.bytes?.() ?? Buffer.alloc(0);
  return { status, bytes, out: `${bytes}`, err: `${stderr.bytes()}` };
}

/** Makes a temporary folder with these files in it. */
export function makeFolder(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'bytetag-cli-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs `bytetag explore` in this process, until `stop` is called. */
export async function explore(args: string[]) {
  const controller = new AbortController();
  const stderr = screen();
  const stdout = new PassThrough();
  const terminal = { stdin: Readable.from([]), stdout, stderr, env: {}, signal: controller.signal };
  const done = run(['explore', ...args], terminal);
  const printed = await Promise.race([once(stdout, 'data'), done]);
  if (typeof printed === 'number') throw new Error(`status ${printed}: ${stderr.bytes()}`);
  return {
    address: `${printed[0]}`.trim(),
    err: () => `${stderr.bytes()}`,
    stop() {
      controller.abort();
      return done;
    },
  };
}
