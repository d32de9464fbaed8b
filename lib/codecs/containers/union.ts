import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Cursor } from '../../io/cursor';
import { show } from '../../io/errors';
import { badArgument } from '../../io/options';
import type { Class, Type } from '../../io/types';
import { Coder } from '../core/coder';
import { showContent } from '../core/compare';
import type { Binder } from '../core/factory';
import { fit, isNumeric, isStruct, type Shape } from '../core/shape';
import { PACKED } from '../core/traits';
import { Model } from '../model/model';
import type { BitEmitter } from '../values/bit-emitter';
import { ByKind } from './by-kind';
import { type EmittedCase, ListedCase, type Row } from './listed-case';

/** The types of a union, by the key that selects each. */
export type Cases<Self = unknown> = Record<string | number, Type<unknown, Self>>;

/** More cases are not inlined, as each variable takes room on the stack. */
const MOST_INLINED = 32;

/** A key, and the number that it spells, if any. */
function spellingsOf(key: string): unknown[] {
  return `${+key}` === key ? [+key, key] : [key];
}

/** The number that a key spells, or else its text. */
function numberOrText(key: unknown): unknown {
  if (typeof key === 'bigint' && Number.isSafeInteger(Number(key))) return Number(key);
  return spellingsOf(String(key))[0];
}

/** @internal One of several types, chosen by a key. */
export abstract class Union extends Coder {
  readonly shape: Shape;
  readonly cases = new Map<string, Coder>();
  readonly fallback: Coder | undefined;
  /** The cases whose key is a byte, which is quicker to look up than its text. */
  private readonly bySmallKey: Coder[] = [];
  private readonly best: ByKind<string[]>;

  constructor(binder: Binder, cases: Cases, fallback?: Type) {
    super();
    for (const [key, type] of Object.entries(cases ?? {})) this.cases.set(key, binder.bind(type));
    for (const [key, coder] of this.cases)
      if (`${+key & 255}` === key) this.bySmallKey[+key] = coder;
    this.fallback = fallback && binder.bind(fallback);
    const shapes = [...this.cases].map(([key, { shape }]): [string | undefined, Shape] => [
      key,
      shape,
    ]);
    if (this.fallback) shapes.push([undefined, this.fallback.shape]);
    if (!shapes.length) badArgument('a union needs at least one case');
    this.shape = { kind: 'union', cases: shapes };
    this.best = new ByKind(this.shape, (value) => this.rank(value));
    this.include(...this.all());
  }

  protected checkKeys(shape: Shape): void {
    const odd = [...this.cases.keys()].find((key) => `${+key}` !== key && !/^-?\d+$/.test(key));
    if (odd !== undefined && isNumeric(shape)) {
      badArgument(`the key ${show(odd)} can never match a number; write it as one`);
    }
  }

  caseOf(key: unknown): Coder | undefined {
    const isSmall = typeof key === 'number' && (key & 255) === key;
    return (isSmall ? this.bySmallKey[key] : this.cases.get(String(key))) ?? this.fallback;
  }

  protected select(cursor: Cursor, key: unknown, at?: number): Coder {
    const coder = this.caseOf(key);
    if (coder) return coder;
    const keys = [...this.cases.keys()].join(', ');
    cursor.fail('UNKNOWN_TAG', `no case for ${showContent(key)}; the cases are ${keys}`, at);
  }

  /** The keys of the cases that fit a value best. */
  keysFor(value: unknown): readonly string[] {
    return this.best.get(value);
  }

  private rank(value: unknown): string[] {
    let keys: string[] = [];
    let best = 1;
    for (const [key, { shape }] of this.cases) {
      const rank = fit(shape, value);
      if (rank > best) [best, keys] = [rank, [key]];
      else if (rank === best) keys.push(key);
    }
    return keys;
  }

  all(): Coder[] {
    return [...this.cases.values(), ...(this.fallback ? [this.fallback] : [])];
  }

  /** The cases that generated code finds as a `ListedCase`. */
  protected get listed(): [key: string, coder: Coder][] {
    const isClass = (coder: Coder): boolean => !!classOf(coder) && coder instanceof Model;
    const isLarge = this.cases.size > MOST_INLINED && !(this.traits & PACKED);
    return isLarge ? [...this.cases].filter(([, coder]) => isClass(coder)) : [];
  }

  /** The others, which it inlines. */
  protected get inlined(): [key: string, coder: Coder][] {
    const listed = new Map(this.listed);
    return [...this.cases].filter(([key]) => !listed.has(key));
  }

  protected canEmit(): boolean {
    return this.inlined.length <= MOST_INLINED;
  }

  /** Defined if it may begin or end inside a byte. */
  private get bits(): BitEmitter | undefined {
    return this.traits & PACKED ? (this.bitEmitter as BitEmitter) : undefined;
  }

  override isLooseBits(afterGap?: boolean): boolean {
    return this.canEmit() && this.all().every((coder) => this.bits?.isCase(coder, afterGap));
  }

  /** Comes before anything else is emitted, since the cases may end on different bits. */
  protected loosen(code: ReadProgram | WriteProgram): void {
    this.bits?.loosen(code, this);
  }

  protected emitCase<T>(code: ReadProgram | WriteProgram, coder: EmittedCase, emit: () => T): T {
    return this.bits ? this.bits.emitCase(code, coder as Coder, emit) : emit();
  }

  /** Emits a `switch` over the keys, which compare as text. Returns the variable of the result. */
  protected emitSelect(
    code: ReadProgram | WriteProgram,
    key: string,
    each: (coder: EmittedCase, key?: string) => Written,
  ): string {
    const result = code.let();
    // An engine jumps straight to its case only if all the labels are numbers.
    const areNumbers = [...this.cases.keys()].every((name) =>
      Number.isFinite(spellingsOf(name)[0]),
    );
    const labelsOf = (name: string): unknown[] => (areNumbers ? [+name] : spellingsOf(name));
    const other = areNumbers ? code.constant(numberOrText) : 'String';
    const sought = code.let(`typeof ${key}==='number'&&${key}===${key}?${key}:${other}(${key})`);
    const rows = this.listed.flatMap(([name, coder]) =>
      labelsOf(name).map((by): Row => [by, coder]),
    );
    const listed = rows.length > 0 && new ListedCase(code, rows, sought);
    if (listed) code.block(`if(${listed.found})`, () => code.emit(`${result}=${each(listed)};`));
    code.block(`${listed ? 'else ' : ''}switch(${sought})`, () => {
      const branch = (labels: string, coder: Coder, name?: string): void => {
        const emit = (): void => code.emit(`${result}=${each(coder, name)};`);
        code.block(labels, () => this.emitCase(code, coder, emit));
        code.emit('break;');
      };
      for (const [name, coder] of this.inlined) {
        const labels = labelsOf(name).map((by) => `case ${by === name ? JSON.stringify(by) : by}:`);
        branch(labels.join(''), coder, name);
      }
      if (this.fallback) branch('default:', this.fallback);
      else code.block('default:', () => code.refuseIf('true'));
    });
    return result;
  }

  override end(start: number): number {
    return this.all()
      .map((coder) => coder.end(start))
      .reduce((a, b) => (a === b ? a : NaN));
  }

  override alignment(): number {
    return Math.max(...this.all().map((coder) => coder.alignment()));
  }
}

/** @internal The class of a coder's values, if they are instances of one. */
export function classOf({ shape }: EmittedCase): Class | undefined {
  return shape.kind === 'model' && !isStruct(shape) ? shape.model.type : undefined;
}
