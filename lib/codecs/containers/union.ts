import type { Program } from '../../compile/program';
import type { Written } from '../../compile/write-program';
import type { Cursor } from '../../io/cursor';
import { show } from '../../io/errors';
import { badArgument } from '../../io/options';
import type { Class, Type } from '../../io/types';
import { Coder } from '../core/coder';
import { showContent } from '../core/compare';
import type { Binder } from '../core/factory';
import { fit, isNumeric, isStruct, type Shape } from '../core/shape';

/** The types of a union, by the key that selects each. */
export type Cases<Self = unknown> = Record<string | number, Type<unknown, Self>>;

/** @internal One of several types, chosen by a key. */
export abstract class Union extends Coder {
  readonly shape: Shape;
  readonly cases = new Map<string, Coder>();
  readonly fallback: Coder | undefined;

  constructor(binder: Binder, cases: Cases, fallback?: Type) {
    super();
    for (const [key, type] of Object.entries(cases ?? {})) this.cases.set(key, binder.bind(type));
    this.fallback = fallback && binder.bind(fallback);
    const shapes = [...this.cases].map(([key, { shape }]): [string | undefined, Shape] => [
      key,
      shape,
    ]);
    if (this.fallback) shapes.push([undefined, this.fallback.shape]);
    if (!shapes.length) badArgument('a union needs at least one case');
    this.shape = { kind: 'union', cases: shapes };
    this.include(...this.all());
  }

  protected checkKeys(shape: Shape): void {
    const odd = [...this.cases.keys()].find((key) => `${+key}` !== key && !/^-?\d+$/.test(key));
    if (odd !== undefined && isNumeric(shape)) {
      badArgument(`the key ${show(odd)} can never match a number; write it as one`);
    }
  }

  protected select(cursor: Cursor, key: unknown, at?: number): Coder {
    const keys = (): string => [...this.cases.keys()].join(', ');
    return (
      this.cases.get(String(key)) ??
      this.fallback ??
      cursor.fail('UNKNOWN_TAG', `no case for ${showContent(key)}; the cases are ${keys()}`, at)
    );
  }

  /** The keys of the cases that fit a value best. */
  keysFor(value: unknown): string[] {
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

  /** A large union is not inlined, as each variable takes room on the stack. */
  protected canEmit(): boolean {
    return this.cases.size <= 32;
  }

  /** Emits a `switch` over the keys, which compare as text. Returns the variable of the result. */
  protected emitSelect(
    code: Program,
    key: string,
    each: (coder: Coder, key?: string) => Written,
  ): string {
    const result = code.let();
    code.block(`switch(typeof ${key}==='number'&&${key}===${key}?${key}:String(${key}))`, () => {
      const branch = (labels: string, coder: Coder, name?: string): void => {
        code.block(labels, () => code.emit(`${result}=${each(coder, name)};`));
        code.emit('break;');
      };
      for (const [name, coder] of this.cases)
        branch(
          `${`${+name}` === name ? `case ${+name}:` : ''}case ${JSON.stringify(name)}:`,
          coder,
          name,
        );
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
export function classOf({ shape }: Coder): Class | undefined {
  return shape.kind === 'model' && !isStruct(shape) ? shape.model.type : undefined;
}
