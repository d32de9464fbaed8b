/**
 * The lines of one function. It keeps its cursor `io` in locals: `b` and `v` are the bytes and
 * their view, `p` is the index, and `lim` is the index that it must not pass. A user's text enters
 * only as a JSON literal, and any other value as a constant.
 * @internal
 */
export abstract class Lines {
  readonly constants: unknown[] = [];
  protected readonly lines: string[] = [];
  protected readonly prologue: string[] = [];
  private readonly deferred: (() => string)[] = [];
  private locals = 0;
  /** The fixed-width fields since `p` last moved, which share one bounds check. */
  private run: { check: number; size: number } | undefined;
  /** The lines that hold those checks, and how many checks of other kinds there have been. */
  private readonly checks: number[] = [];
  protected needs = 0;
  /** How many bytes the current block has surely passed, whichever way it goes. */
  passed = 0;
  /** The code that takes up the real cursor again. */
  readonly reload: string;

  /** `limit` is the expression of the index that `p` must not pass. */
  constructor(limit: string) {
    this.reload = `b=io.bytes;v=io.view;p=io.pos;lim=${limit};`;
  }

  constant(value: unknown): string {
    const known = this.constants.findIndex((each) => Object.is(each, value));
    return `k${known < 0 ? this.constants.push(value) - 1 : known}`;
  }

  emit(line: string): void {
    this.lines.push(line);
  }

  /** Code that is chosen once the whole function is known. No JSON literal holds a NUL. */
  defer(choose: () => string): string {
    return `\0${this.deferred.push(choose) - 1}\0`;
  }

  /** Declares a variable. It outlives its block, for what is checked or patched later. */
  let(expression = 'undefined'): string {
    const name = `x${this.locals++}`;
    this.emit(`var ${name}=${expression};`);
    return name;
  }

  /** Declares a constant that is worked out once, when the function starts. */
  once(expression: string): string {
    const name = `x${this.locals++}`;
    this.prologue.push(`const ${name}=${expression};`);
    return name;
  }

  /** Leaves an empty line, and returns the function that adds to it once more is known. */
  later(): (line: string) => void {
    const index = this.lines.push('') - 1;
    return (line) => (this.lines[index] += line);
  }

  /** The code of a statement that uses the real cursor. */
  synced(statement: string): string {
    return `io.pos=p;${statement};${this.reload}`;
  }

  /** The code that makes sure of `size` bytes at `p`. */
  check(size: string | number): string {
    return `if(p+${size}>lim){${this.synced(`io.more(${size})`)}}`;
  }

  /** Makes sure of `size` bytes at `p`, which the caller then passes. */
  need(size: string | number): void {
    this.flush();
    this.needs++;
    this.emit(this.check(size));
  }

  /** Emits `body` where its bytes are known to be there, provided that all its fields are fixed. */
  covered(body: () => void): void {
    this.flush();
    const { needs, checks } = this;
    const { length } = checks;
    body();
    this.flush();
    if (this.needs === needs) for (const line of checks.splice(length)) this.lines[line] = '';
  }

  /** Claims the next `size` bytes, and returns the expression of their index. */
  fixed(size: number): string {
    const run = (this.run ??= { check: this.lines.push('') - 1, size: 0 });
    if (!run.size) this.checks.push(run.check);
    const index = `p+${run.size}`;
    this.passed += size;
    this.lines[run.check] = this.check((run.size += size));
    return index;
  }

  /** The expression of the index after all that is claimed. */
  get here(): string {
    return `p+${this.run?.size ?? 0}`;
  }

  /** The same as an absolute offset. */
  get position(): string {
    return `io.base+${this.here}`;
  }

  /** Moves `p` past all that is claimed. */
  flush(): void {
    if (this.run) this.emit(`p+=${this.run.size};`);
    this.run = undefined;
  }

  /** Emits code that may not run, or whose bytes may be taken back. */
  tentatively<T>(body: () => T): T {
    const { passed } = this;
    const result = body();
    this.passed = passed;
    return result;
  }

  block(head: string, body: () => void): void {
    this.flush();
    this.emit(`${head}{`);
    this.tentatively(body);
    this.flush();
    this.emit('}');
  }

  protected body(): string {
    const resolve = (code: string): string =>
      code
        .split('\0')
        .map((part, i) => (i % 2 ? resolve(this.deferred[+part]()) : part))
        .join('');
    return resolve(this.lines.join('\n'));
  }
}
