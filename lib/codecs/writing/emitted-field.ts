import type { Level } from '../../compile/program';
import type { EmitsWrite, WriteProgram, Written } from '../../compile/write-program';
import type { Coder } from '../core/coder';
import type { Binder } from '../core/factory';
import { type DerivedPath, JUMPS, PACKED } from '../core/traits';
import { assumption, emitPath } from './emitted-copy';
import { Retry } from './retry';
import { canEmitSlot, emitSlot } from './slot';
import { Uses } from './uses';

/** The derived fields of each model that is being emitted, and the uses that may have seen them. */
const derivations = new WeakMap<Level, Derivations>();

const isUsed = ({ uses }: Derivations): boolean => uses!.any;

/** @internal How many checksums a class has. */
export function countChecksums({ model }: Level): number {
  const { declared } = model as Pick<Binder, 'declared'>;
  return [...declared.values()].filter(({ checksum }) => checksum?.options).length;
}

/** @internal The twin of a `DerivedField`. Where that would take another pass, it asks for a `Retry`. */
export class EmittedField {
  /** The variables of its value, of whether that is known, and of the index of its slot or -1. */
  readonly value: string;
  readonly settled: string;
  readonly at: string;
  /** That of whether it has a slot that is still empty. */
  readonly isOpen: string;
  /** Adds code that may replace its guess, before anything has gone by that. */
  readonly prepare: (line: string) => void;
  /** The models that it lies in, from the one that derives it inwards. */
  readonly holders: Derivations[] = [];
  /** Emits the filling of its slot, if it has one. */
  private fill: ((value: string) => void) | undefined;
  fixed = false;
  /** How many bytes a fixed slot has after its first. A bit field may share its last with the next. */
  private extent = 0;
  /** Set once this function writes it, so that `value` is the last word on it. */
  isInlined = false;
  /** The coder of its slot, and the variable of the byte order there. */
  coder: Coder | undefined = undefined;
  le = '';
  /** How many places so far give it a value. */
  sources = 0;

  constructor(
    private readonly code: WriteProgram,
    self: string,
    readonly target: DerivedPath,
    private readonly retry: Retry,
  ) {
    this.value = retry.let(emitPath(self, target.path));
    this.settled = code.let('false');
    this.at = code.let('-1');
    this.isOpen = code.let('false');
    this.prepare = code.later();
  }

  /** Has the next write of `value` reserve a slot, if it can. */
  expect(): void {
    const { code, value } = this;
    this.isInlined = true;
    code.reserving.set(value, (part: EmitsWrite): Written => {
      const coder = part as Coder;
      this.fixed = coder.end(0) > 0;
      const nested = this.target.path.length > 1;
      // One of variable width would move bytes that others have found, or that a sum has covered.
      const mayMove = !nested && !countChecksums(code.owner!);
      if (code.loose || !canEmitSlot(coder) || !(this.fixed || mayMove))
        return coder.emitWrite(code, value);
      const spare = coder.traits & PACKED && code.spare;
      const open = spare ? '-1' : '';
      if (this.fixed) this.extent = ((-spare & 7) + coder.end(0) - 1) >> 3;
      // It outlives the windows around it, whose bytes must therefore stay where they are.
      code.emit(
        `${this.at}=${code.here}${open};${this.isOpen}=true;${nested ? 'io.placed++;' : ''}`,
      );
      this.fill = emitSlot(code, coder);
      [this.coder, this.le] = [coder, code.let(code.le)];
    });
  }

  /** Makes the field hold `value`. `path` leads to it from the current model. */
  derive(value: string, path: readonly string[]): void {
    const { code, settled, retry } = this;
    const own = derivationsOf(code)!;
    const isBelow = !this.isInlined && path.length > 1;
    this.sources++;
    if (isBelow) code.see([path.slice(0, 1)]);
    code.block(`if(${isBelow ? emitPath(code.owner!.self!, path) : this.value}!==${value})`, () => {
      const inner = this.holders.slice(this.holders.indexOf(own) + 1);
      code.giveUpIf(settled);
      code.emit(`${this.value}=${value};`);
      code.emit(assumption(code, path, value));
      retry.requestIf(
        inner.some(isUsed) ? 'true' : `!${this.isOpen}||${own.uses!.wouldDiffer(path)}`,
      );
    });
    code.emit(`${settled}=true;`);
    if (this.fixed) this.close();
  }

  /** Fills its slot if that is open. Unless something has derived a value, it gets the guess. */
  close(): void {
    const { code, fill, isOpen } = this;
    if (!fill) return;
    code.block(`if(${isOpen})`, () => {
      fill(this.value);
      code.emit(`${isOpen}=false;`);
    });
  }

  /** Closes its slot if that has a byte at or after an index, since those bytes are wanted. */
  pin(start: string): void {
    if (this.fixed) this.code.block(`if(${this.isOpenFrom(start)})`, () => this.close());
    else this.code.giveUpIf(this.isOpenFrom(start));
  }

  /** The condition that its slot has a byte at or after an index, and is still empty. */
  isOpenFrom(start: string): string {
    return `${this.isOpen}&&${this.at}+${this.extent}>=${start}`;
  }
}

/** @internal The derived fields of a model whose writing is being emitted. */
export class Derivations {
  /** By their dotted path from the model. */
  readonly fields = new Map<string, EmittedField>();
  /** Those that this model closes, in the order of their places. */
  readonly own: EmittedField[] = [];
  /** Undefined if it has no fields. */
  readonly uses: Uses | undefined;
  /** Undefined if it closes none, and nothing else may ask for one. */
  readonly retry: Retry | undefined;
  private readonly outerSources: number;

  /** `paths` are those that the model's own fields derive, in the order of their places. */
  constructor(
    private readonly code: WriteProgram,
    private readonly level: Level,
    paths: readonly DerivedPath[],
  ) {
    const outer = code.levels.at(-2);
    const prefix = outer?.model ? `${JSON.parse(outer.key)}.` : '';
    for (const [name, field] of derivations.get(outer!)?.fields ?? []) {
      if (name.startsWith(prefix) && field.target.direct)
        this.inherit(name.slice(prefix.length), field);
    }
    for (const path of paths) {
      if (this.fields.has(path.name)) continue;
      this.retry ??= new Retry(code, level);
      this.own.push(new EmittedField(code, level.self!, path, this.retry));
      this.add(path.name, this.own.at(-1)!);
    }
    if ((level.model as { deriver?: object }).deriver) this.retry ??= new Retry(code, level);
    derivations.set(level, this);
    this.outerSources = this.countOuterSources();
    if (this.fields.size) this.uses = new Uses(code);
  }

  private countOuterSources(): number {
    const outer = this.code.levels
      .slice(0, -1)
      .flatMap((level) => derivations.get(level)?.own ?? []);
    return outer.reduce((count, { sources }) => count + sources, 0);
  }

  /** After a retry, the field's guess is no longer what the user's instance holds. */
  private inherit(name: string, field: EmittedField): void {
    const { code, level } = this;
    const path = name.split('.');
    const differs = `${emitPath(level.self!, path)}!==${field.value}`;
    code.emit(`if(${code.watched(path)}&&${differs})${assumption(code, path, field.value)}`);
    this.add(name, field);
  }

  private add(name: string, field: EmittedField): void {
    this.fields.set(name, field);
    field.holders.push(this);
  }

  /** Bytes are all that a retry takes back, so nothing else may have come of the instance. */
  private get mayRetry(): boolean {
    const isOwn =
      this.fields.size === this.own.length && this.outerSources === this.countOuterSources();
    return isOwn && !((this.level.model as Coder).traits & (JUMPS | PACKED));
  }

  private emitRetry(retry: Retry): void {
    const { code, own } = this;
    const held = ({ target }: EmittedField): string => emitPath(code.instance!.given, target.path);
    const correct = (): void => {
      for (const it of own) {
        code.emit(`if(!${it.settled})${it.value}=${held(it)};`);
        code.block(`if(${it.value}!==${held(it)})`, () =>
          code.emit(assumption(code, it.target.path, it.value)),
        );
      }
    };
    if (!retry.emitEnd(correct)) return;
    // The coders decide what becomes of a value that only an earlier try has derived.
    for (const it of own)
      code.giveUpIf(`${retry.tries}&&!${it.settled}&&${it.value}!==${held(it)}`);
  }

  close(): void {
    if (this.retry && this.mayRetry) this.emitRetry(this.retry);
    // Those of variable width move what follows them, so they come last, from the end backwards.
    for (const field of this.own) if (field.fixed) field.close();
    for (const field of [...this.own].reverse()) if (!field.fixed) field.close();
  }
}

/** @internal Those of the nearest model, or of the given one. */
export function derivationsOf(code: WriteProgram, level = code.owner): Derivations | undefined {
  return derivations.get(level!);
}
