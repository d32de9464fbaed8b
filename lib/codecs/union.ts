import type { Cursor } from '../io/cursor';
import { UTF8 } from '../io/encodings';
import { show } from '../io/errors';
import { hiddenBytes, hide } from '../io/hidden';
import type { Input } from '../io/input';
import { badArgument } from '../io/options';
import type { Output } from '../io/output';
import type { Type } from '../io/types';
import { Coder, type Scope } from './coder';
import { showContent } from './constant';
import { type Operand, Query } from './query';
import { Reference, typedKey } from './reference';
import { isFatal } from './settle';
import { fit, type Shape } from './shape';

/** The types of a union, by the key that selects each. */
export type Cases = Record<string | number, Type>;

/** @internal Where an instance keeps the tag that its class does not settle. */
export const INSTANCE_TAG = ':tag';

/** @internal One of several types, chosen by a key. */
export abstract class Union extends Coder {
  readonly shape: Shape;
  readonly cases = new Map<string, Coder>();
  readonly fallback: Coder | undefined;

  constructor(scope: Scope, cases: Cases, fallback?: Type) {
    super();
    for (const [key, type] of Object.entries(cases ?? {})) this.cases.set(key, scope.bind(type));
    this.fallback = fallback && scope.bind(fallback);
    const shapes = [...this.cases].map(([key, { shape }]): [string | undefined, Shape] => [
      key,
      shape,
    ]);
    if (this.fallback) shapes.push([undefined, this.fallback.shape]);
    if (!shapes.length) badArgument('a union needs at least one case');
    this.shape = { kind: 'union', cases: shapes };
  }

  protected checkKeys({ kind }: Shape): void {
    const odd = [...this.cases.keys()].find((key) => `${+key}` !== key && !/^-?\d+$/.test(key));
    if (odd !== undefined && (kind === 'number' || kind === 'bigint')) {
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

  protected all(): Coder[] {
    return [...this.cases.values(), ...(this.fallback ? [this.fallback] : [])];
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

/** @internal A union whose key is an earlier field, or a function's result. */
export class SwitchCoder extends Union {
  /** Set if the key may follow from what remains, and a value may not tell the writer which it was. */
  readonly keepsKey: boolean;
  private readonly kind: string;

  constructor(
    scope: Scope,
    readonly selector: Operand,
    cases: Cases,
    fallback: Type | undefined,
  ) {
    super(scope, cases, fallback);
    const kinds = this.all().map(({ shape }) =>
      shape.kind === 'model' ? shape.model : shape.kind,
    );
    const vague = kinds.some((kind) =>
      /^(converted|custom|unknown|optional|union)$/.test(`${kind}`),
    );
    this.keepsKey =
      selector instanceof Query &&
      selector.contextual &&
      (vague || new Set(kinds).size < kinds.length);
    this.kind = scope.unique('key');
    if (!(selector instanceof Reference)) return;
    scope.derives = true;
    this.checkKeys(selector.shape);
  }

  read(input: Input): unknown {
    input.measured = false;
    const key = this.selector.ask(input);
    if (this.keepsKey && input.measured) input.keep(this.kind, UTF8.encode(String(key))!);
    return this.select(input, key).read(input);
  }

  write(output: Output, value: unknown): unknown {
    return this.select(output, this.keyFor(output, value)).write(output, value);
  }

  /** The key to write a value under. A named field is corrected if the value's class settles it. */
  private keyFor(output: Output, value: unknown): unknown {
    const { selector } = this;
    if (!(selector instanceof Reference)) {
      const caseOf = (key: unknown): Coder | undefined =>
        this.cases.get(String(key)) ?? this.fallback;
      let guessed: unknown;
      const guess = (): unknown => {
        const kept = output.kept(this.kind);
        const earlier = kept && UTF8.decode(kept, true);
        const shape = kept && caseOf(earlier)?.shape;
        return (guessed = shape && fit(shape, value) ? earlier : this.keysFor(value)[0]);
      };
      return selector.foresee(
        output,
        guess,
        0,
        undefined,
        (answer) => caseOf(answer) === caseOf(guessed),
      );
    }
    const stored = selector.ask(output);
    const current = this.cases.get(String(stored)) ?? this.fallback;
    const rank = current ? fit(current.shape, value) : 0;
    if (rank === 3 || !selector.settable) return stored;
    const keys = this.keysFor(value);
    const rival = this.cases.get(keys[0])?.shape;
    if (!rival || (rank && (rival.kind !== 'model' || fit(rival, value) <= rank))) return stored;
    if (keys.length > 1) {
      const name = selector.path.join('.');
      output.fail(
        'BAD_VALUE',
        `${name} is ${show(stored)}, but ${show(value)} needs ${keys.join(' or ')}`,
      );
    }
    selector.derive(output, selector.typed(output, keys[0]));
    return keys[0];
  }
}

/** @internal A union that stores its own key, just before the value. */
export class TaggedCoder extends Union {
  readonly kind: string;
  /** Whether every case is a class of its own, so that a value always settles its tag. */
  readonly distinct: boolean;

  constructor(
    scope: Scope,
    readonly tag: Coder,
    cases: Cases,
  ) {
    super(scope, cases);
    this.checkKeys(tag.shape);
    this.kind = scope.unique('tag');
    const shapes = [...this.cases.values()].map(({ shape }) => shape);
    this.distinct = new Set(shapes.filter(({ kind }) => kind === 'model')).size === shapes.length;
  }

  read(input: Input): unknown {
    const start = input.position;
    const key = input.trace('(tag)', this.tag);
    const coder = this.select(input, key, start);
    const value = coder.read(input);
    if (this.distinct) return value;
    // An inner union's tag must not be taken for this one's.
    const misleads = coder.shape.kind !== 'model' && this.carriedKey(value) !== undefined;
    if (!misleads && this.keysFor(value)[0] === String(key)) return value;
    // The value does not tell its tag. An instance carries it, so that it may change places.
    const bytes = UTF8.encode(String(key))!;
    if (coder.shape.kind === 'model') hide(value as object, INSTANCE_TAG, bytes);
    else input.keep(this.kind, bytes);
    return value;
  }

  write(output: Output, value: unknown): unknown {
    const keys = this.keysFor(value);
    const earlier = this.earlierKey(value, output.kept(this.kind));
    if (earlier !== undefined) keys.unshift(earlier);
    // Cases that can only tell by trying, such as converted values, come last.
    for (const [key, { shape }] of this.distinct ? [] : this.cases) {
      if (shape.kind !== 'model' && !keys.includes(key) && fit(shape, value)) keys.push(key);
    }
    if (!keys.length) output.fail('UNKNOWN_TAG', `no case holds ${show(value)}`);
    if (keys.length > 1 && this.distinct) {
      output.fail(
        'UNKNOWN_TAG',
        `${show(value)} could be any of the cases; use an instance of one`,
      );
    }
    const undo = keys.length > 1 ? output.checkpoint() : undefined;
    for (let i = 0; ; i++) {
      try {
        this.tag.write(output, typedKey(keys[i], this.tag.shape));
        return this.cases.get(keys[i])!.write(output, value);
      } catch (error) {
        const sure = this.cases.get(keys[i])!.shape.kind === 'model';
        if (sure || i === keys.length - 1 || isFatal(error)) throw error;
        undo!();
      }
    }
  }

  /** The tag that a value was read with, from its place or else from itself, if that still suits. */
  earlierKey(value: unknown, kept: Uint8Array | undefined): string | undefined {
    const key = kept && UTF8.decode(kept, true);
    const shape = this.cases.get(key!)?.shape;
    return shape && fit(shape, value) ? key : this.carriedKey(value);
  }

  private carriedKey(value: unknown): string | undefined {
    const carried = hiddenBytes.get(value as object)?.get(INSTANCE_TAG);
    const key = carried && UTF8.decode(carried, true);
    const shape = this.cases.get(key!)?.shape;
    return shape?.kind === 'model' && fit(shape, value) > 1 ? key : undefined;
  }

  override end(start: number): number {
    return super.end(this.tag.end(start));
  }
}
