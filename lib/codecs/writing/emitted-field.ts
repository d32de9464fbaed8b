import type { Level } from '../../compile/program';
import type { EmitsWrite, WriteProgram, Written } from '../../compile/write-program';
import type { Integer } from '../../io/integer';
import type { Coder } from '../core/coder';
import { type DerivedPath, PACKED } from '../core/traits';
import { copyWith } from './copy';
import { canEmitSlot, emitSlot } from './slot';
import { Uses } from './uses';

/** The derived fields of each model that is being emitted, and the uses that may have seen them. */
const derivations = new WeakMap<Level, Derivations>();

const isUsed = ({ uses }: Derivations): boolean => uses!.any;

/** @internal The expression of what lies at a path in a value. */
export function emitPath(value: string, path: readonly string[]): string {
  return value + path.map((name) => `?.[${JSON.stringify(name)}]`).join('');
}

/** @internal The twin of `assume`. */
export function emitAssume(code: WriteProgram, path: readonly string[], value: string): void {
  const { self, frame, model } = code.owner!;
  code.instance!.copied = true;
  const copy =
    path.length > 1
      ? `${code.constant(copyWith)}(${self},${code.constant(path)},${value})`
      : `${code.constant(model)}.copy(${self});${self}[${JSON.stringify(path[0])}]=${value}`;
  const tell = `${code.sharedContext.announce(self!)}if(${frame})${frame}.self=${self}`;
  code.emit(`if(${code.watched()}){${self}=${copy};${tell}}`);
}

/** @internal The twin of a `DerivedField`. Where that would take another pass, it gives up. */
export class EmittedField {
  /** The variables of its value, of whether that is known, and of the index of its slot or -1. */
  readonly value: string;
  readonly settled: string;
  readonly at: string;
  /** The models that it lies in, from the one that derives it inwards. */
  readonly holders: Derivations[] = [];
  /** Emits the filling of its slot, if it has one. */
  private fill: ((value: string) => void) | undefined;
  fixed = false;
  /** Set if its slot is that of a plain integer, with the expression of its byte order. */
  integer: Integer | undefined = undefined;
  le: unknown = undefined;
  /** How many places so far give it a value. */
  private sources = 0;

  constructor(
    private readonly code: WriteProgram,
    self: string,
    readonly target: DerivedPath,
  ) {
    this.value = code.let(emitPath(self, target.path));
    this.settled = code.let('false');
    this.at = code.let('-1');
  }

  /** Has the next write of `value` reserve a slot, if it can. */
  expect(): void {
    const { code, value } = this;
    code.reserving.set(value, (part: EmitsWrite): Written => {
      const coder = part as Coder;
      this.fixed = coder.end(0) > 0;
      const nested = this.target.path.length > 1;
      if (code.loose || !canEmitSlot(coder) || (nested && !this.fixed))
        return coder.emitWrite(code, value);
      const open = coder.traits & PACKED && code.spare ? '-1' : '';
      // It outlives the windows around it, whose bytes must therefore stay where they are.
      code.emit(`${this.at}=${code.here}${open};${nested ? 'io.placed++;' : ''}`);
      this.fill = emitSlot(code, coder);
      if ((this.integer = coder.integer)) this.le = coder.integer.le ?? code.let(code.le);
    });
  }

  /** Makes the field hold `value`. `path` leads to it from the current model. */
  derive(value: string, path: readonly string[]): void {
    const { code, fill, settled } = this;
    const own = derivationsOf(code)!;
    this.sources++;
    if (!fill) {
      code.instance!.seen ||= path.length > 1;
      const current = path.length > 1 ? emitPath(code.owner!.self!, path) : this.value;
      return code.giveUpIf(`${current}!==${value}`);
    }
    code.block(`if(${this.value}!==${value})`, () => {
      const inner = this.holders.slice(this.holders.indexOf(own) + 1);
      code.giveUpIf(inner.some(isUsed) ? 'true' : `${settled}||${this.at}<0`);
      code.emit(`${this.value}=${value};`);
      emitAssume(code, path, value);
      own.uses!.recheck();
    });
    code.block(`if(!${settled})`, () => {
      code.emit(`${settled}=true;`);
      if (this.fixed) this.emitFill();
    });
  }

  /**
   * Leaves its slot to be filled after the function has run. Returns a test, for when all is emitted,
   * of whether anything else may have gone by what the field holds.
   */
  handOver(): () => boolean {
    const { code } = this;
    const instances = code.levels.map((level) => code.instances.get(level));
    this.sources++;
    code.giveUpIf(`${this.at}<0`);
    code.emit(`${this.settled}=true;`);
    return () => this.sources > 1 || this.holders.some(isUsed) || instances.some((it) => it?.seen);
  }

  /** Writes the guess if nothing has derived a value. */
  close(): void {
    if (!this.fill) return;
    if (this.fixed) this.code.block(`if(!${this.settled})`, () => this.emitFill());
    else this.emitFill();
  }

  /** The condition that its slot lies at or after an index, and is still empty. */
  isOpenFrom(start: string): string {
    return `${this.at}>=${start}${this.fixed ? `&&!${this.settled}` : ''}`;
  }

  private emitFill(): void {
    this.code.block(`if(${this.at}>=0)`, () => this.fill!(this.value));
  }
}

/** @internal The derived fields of a model whose writing is being emitted. */
export class Derivations {
  /** By their dotted path from the model. */
  readonly fields = new Map<string, EmittedField>();
  /** Those that this model closes, in the order of their places. */
  private readonly own: EmittedField[] = [];
  /** Undefined if it has no fields. */
  readonly uses: Uses | undefined;

  /** `paths` are those that the model's own fields derive, in the order of their places. */
  constructor(code: WriteProgram, level: Level, paths: readonly DerivedPath[]) {
    const outer = code.levels.at(-2);
    const prefix = outer?.model ? `${JSON.parse(outer.key)}.` : '';
    for (const [name, field] of derivations.get(outer!)?.fields ?? []) {
      if (name.startsWith(prefix) && field.target.direct)
        this.add(name.slice(prefix.length), field);
    }
    for (const path of paths) {
      if (this.fields.has(path.name)) continue;
      this.own.push(new EmittedField(code, level.self!, path));
      this.add(path.name, this.own.at(-1)!);
    }
    derivations.set(level, this);
    if (this.fields.size) this.uses = new Uses(code);
  }

  private add(name: string, field: EmittedField): void {
    this.fields.set(name, field);
    field.holders.push(this);
  }

  close(): void {
    // Those of variable width move what follows them, so they come last, from the end backwards.
    for (const field of this.own) if (field.fixed) field.close();
    for (const field of [...this.own].reverse()) if (!field.fixed) field.close();
  }
}

/** @internal Those of the nearest model, or of the given one. */
export function derivationsOf(code: WriteProgram, level = code.owner): Derivations | undefined {
  return derivations.get(level!);
}
