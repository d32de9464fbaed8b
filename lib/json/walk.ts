import { isPlainObject, type Shape } from '../codecs/core/shape';
import type { Model } from '../codecs/model/model';
import type { Spot } from '../codecs/writing/listing';
import { BinaryError, DecodeError, EncodeError, type ErrorCode, show } from '../io/errors';
import type { Fields } from '../io/frame';
import { badArgument, type Limits, resolveLimits } from '../io/options';
import type { Class } from '../io/types';

/** A value that `JSON.stringify` and `JSON.parse` carry unchanged. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** Options of `toPlain` and `fromPlain`. */
export interface JsonOptions {
  /** The groups of `@Expose` and `@Transform` that apply. */
  groups?: string[];
  /** The version that their `since` and `until` are compared with. */
  version?: number;
  /** Limits to change for this call. Only `depth` has an effect here. */
  limits?: Partial<Limits>;
}

/** @internal */
export type JsonObject = Record<string, Json>;

/** @internal How one kind of value looks in JSON, in both directions. */
export interface Form<S = Shape> {
  toPlain(walk: Walk, value: unknown, shape: S): Json;
  fromPlain(walk: Walk, plain: unknown, shape: S): unknown;
}

/** @internal */
export type ShapeOf<Kind> = Kind extends 'model'
  ? { kind: 'model'; model: Model }
  : Extract<Shape, { kind: Kind }>;

/** @internal The instance in progress, or else the call itself. */
export class Owner {
  /** The field and the indexes that lead here, as the names of hidden bytes begin. */
  place = '';
  /** Hidden bytes that are still to be written, or have been read so far. */
  hidden: Map<string, Uint8Array> | undefined = undefined;
  /** Those that the instance has, whose names hold the indexes at which elements were read. */
  original: Map<string, Uint8Array> | undefined = undefined;
  /** Inside an array, where the element in progress has its own among such bytes. */
  source: Spot | undefined = undefined;
  /** The fields that the JSON leaves out so far. */
  readonly omitted: string[] = [];
  /** Checks that need the whole instance. */
  readonly checks: (() => void)[] = [];
  /** Paths within the field in progress that the writer derives. */
  derived: string[][] = [];

  constructor(readonly self?: Fields) {}
}

/** @internal The state of one call, in either direction. */
export class Walk {
  owner = new Owner();
  /** The keys and indexes that lead to the value in progress. */
  trail: (string | number)[] = [];
  /** The classes that a free-form value may hold here. */
  classes: Class[] = [];
  /** What the call has worked out about each class. */
  readonly cache = new Map<object, unknown>();
  /** The top-level value, until it is written as a model, which takes its hidden bytes along. */
  loose: unknown = undefined;
  private readonly ancestors: unknown[] = [];
  private readonly depth: number;

  constructor(
    readonly direction: 'toPlain' | 'fromPlain',
    readonly options: JsonOptions,
    private readonly label: string,
    private readonly formOf: (shape: Shape) => Form,
  ) {
    const { groups = [], version = 0, limits } = options;
    if (!Array.isArray(groups)) badArgument(`groups must be an array, not ${show(groups)}`);
    if (typeof version !== 'number') badArgument(`version must be a number, not ${show(version)}`);
    this.depth = resolveLimits(limits).depth;
  }

  toPlain(shape: Shape, value: unknown): Json {
    return this.formOf(shape).toPlain(this, value, shape);
  }

  fromPlain(shape: Shape, plain: unknown): unknown {
    return this.formOf(shape).fromPlain(this, plain, shape);
  }

  at<T>(key: string | number, run: () => T): T {
    this.trail.push(key);
    const result = run();
    this.trail.pop();
    return result;
  }

  /** Converts each item of an array. Holes count as `undefined`. */
  each<T>(items: ArrayLike<unknown>, convert: (item: unknown, index: number) => T): T[] {
    const { trail } = this;
    const last = trail.push(0) - 1;
    const results = new Array<T>(items.length);
    for (let i = 0; i < items.length; i++) results[i] = convert(items[i], (trail[last] = i));
    trail.pop();
    return results;
  }

  /** Goes one level deeper, into something that could hold itself. */
  inside<T>(container: unknown, run: () => T): T {
    const { ancestors, depth } = this;
    if (ancestors.includes(container)) this.fail('it contains itself, which JSON cannot', 'LIMIT');
    if (ancestors.push(container) > depth) {
      this.fail(`nesting exceeds the limit of ${depth}; raise limits.depth to allow it`, 'LIMIT');
    }
    const result = run();
    ancestors.pop();
    return result;
  }

  /** Returns undefined if the data does not suit `run`. */
  attempt<T>(run: () => T): { result: T } | undefined {
    const { owner, classes, trail, ancestors } = this;
    const [steps, levels, { place, source }] = [trail.length, ancestors.length, owner];
    try {
      return { result: run() };
    } catch (error) {
      const unsuited = error instanceof EncodeError || error instanceof DecodeError;
      if (!unsuited || error.code === 'LIMIT') throw error;
      [this.owner, this.classes, owner.place, owner.source] = [owner, classes, place, source];
      [this.trail, trail.length, ancestors.length] = [trail, steps, levels];
      return undefined;
    }
  }

  /** Runs a user's code. */
  call<T>(run: () => T): T {
    try {
      return run();
    } catch (cause) {
      this.blame(cause);
    }
  }

  blame(cause: unknown): never {
    const { name, message = show(cause) } = Object(cause) as Partial<Error>;
    if (name === 'InternalError' || (name === 'RangeError' && /call stack/.test(message))) {
      this.fail('nesting is too deep for the stack', 'LIMIT', cause);
    }
    this.fail(message, cause instanceof BinaryError ? cause.code : 'CALLBACK', cause);
  }

  refuse(expected: string, found: unknown): never {
    const seen = Array.isArray(found) ? 'an array' : isObject(found) ? 'an object' : show(found);
    this.fail(`expected ${expected}, got ${seen}`);
  }

  fail(reason: string, code: ErrorCode = 'BAD_VALUE', cause?: unknown): never {
    const steps = this.trail.map((key) =>
      typeof key === 'string' && /^[\w$]{1,60}$/.test(key) ? `.${key}` : `[${show(key)}]`,
    );
    if (steps.length > 40) steps.splice(20, steps.length - 40, '…');
    const path = (this.label + steps.join('')).replace(/^\./, '');
    const Failure = this.direction === 'toPlain' ? EncodeError : DecodeError;
    throw new Failure(code, reason, { path, cause });
  }
}

/** @internal Whether a value is an object as JSON has them. */
export function isObject(value: unknown): value is Fields {
  return isPlainObject(value);
}

/** @internal Whether a value is a JSON object with this key. */
export function has(value: unknown, key: string): value is Fields {
  return isObject(value) && Object.hasOwn(value, key);
}

/** @internal Sets a key as data, even `__proto__`. */
export function put(target: Fields, key: string, value: unknown): void {
  if (key !== '__proto__') return void (target[key] = value);
  Object.defineProperty(target, key, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}
