import { createReadStream, promises as fs, fstatSync, type Stats } from 'node:fs';
import { writeAtomically } from '../node/atomic-write';
import { redirectionOf } from '../node/links';
import { badUsage, Failure, fileFailure, INTERRUPTED } from './failure';
import { Progress } from './progress';
import { print, type Terminal } from './terminal';

type Chunks = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

async function statOf(path: string): Promise<Stats | undefined> {
  return path === '-' ? undefined : fs.stat(path).catch(() => undefined);
}

/** @internal The command's one input and one output. Either may be `-`. */
export class Files {
  readonly progress: Progress;
  /** The input, as messages call it. */
  readonly name: string;

  constructor(
    private readonly input: string,
    private readonly output: string,
    private readonly terminal: Terminal,
  ) {
    this.progress = new Progress(terminal);
    this.name = input === '-' ? 'standard input' : input;
  }

  /** Refuses an output that is the input or a model's source, which a slip would destroy. */
  async protect(sources: string[]): Promise<void> {
    const target = await statOf(this.output);
    if (!target?.isFile() || !target.ino) return;
    for (const path of [this.input, ...sources]) {
      const source = path === '-' ? this.standardInput() : await statOf(path);
      if (source?.dev === target.dev && source.ino === target.ino) {
        badUsage(
          `the output would overwrite ${path === '-' ? this.name : path}; name another file`,
        );
      }
    }
  }

  /** A shell's `<` puts a file there. */
  private standardInput(): Stats | undefined {
    const { fd } = this.terminal.stdin as { fd?: unknown };
    return typeof fd === 'number' ? fstatSync(fd) : undefined;
  }

  /** Whether a save would replace any bytes. */
  async outputHasContent(): Promise<boolean> {
    return !!(await statOf(this.output))?.size && !redirectionOf(this.output);
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    const { input } = this;
    try {
      const total = input === '-' ? undefined : (await fs.stat(input)).size;
      let done = 0;
      for await (const chunk of input === '-' ? this.terminal.stdin : createReadStream(input)) {
        this.progress.update((done += (chunk as Uint8Array).length), total);
        yield chunk;
      }
    } catch (error) {
      throw fileFailure(`read ${this.name}`, error);
    }
  }

  async read(): Promise<Uint8Array> {
    const chunks = [];
    for await (const chunk of this.chunks()) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  /** Prints the chunks as they come, or else saves all of them or none. */
  async write(chunks: Chunks): Promise<void> {
    const { stdout } = this.terminal;
    try {
      if (this.output !== '-') return await this.save(chunks);
      for await (const chunk of chunks) {
        if (stdout.isTTY) this.progress.clear();
        await print(stdout, chunk);
      }
    } catch (error) {
      throw fileFailure(`write ${this.output === '-' ? 'standard output' : this.output}`, error);
    }
  }

  /** Turns Ctrl-C into an error for as long as there is a temporary file to remove. */
  private async save(chunks: Chunks): Promise<void> {
    let stopped = false;
    let wake: (() => void) | undefined;
    const stop = (): void => {
      stopped = true;
      wake?.();
    };
    const source = (async function* () {
      yield* chunks;
    })();
    async function* bytes(): AsyncGenerator<Uint8Array> {
      for (;;) {
        const step = await new Promise<IteratorResult<string | Uint8Array>>((resolve, reject) => {
          wake = () => reject(new Failure(INTERRUPTED, 'interrupted; nothing was saved'));
          if (stopped) wake();
          else source.next().then(resolve, reject);
        });
        if (step.done) return;
        yield typeof step.value === 'string' ? Buffer.from(step.value) : step.value;
      }
    }
    process.once('SIGINT', stop).once('SIGTERM', stop);
    try {
      await writeAtomically(this.output, bytes());
    } finally {
      process.off('SIGINT', stop).off('SIGTERM', stop);
    }
  }
}
