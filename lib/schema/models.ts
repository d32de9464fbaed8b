import { BOTH_BIT_ORDERS, type Coder, Recipe } from '../codecs/coder';
import { Model } from '../codecs/model';
import { show } from '../io/errors';
import { badArgument } from '../io/options';
import type { Class, Type } from '../io/types';
import { ModelBuilder } from './build';
import { atPath } from './declaration';
import { lineageOf } from './registry';
import { FieldScope } from './scope';

const coders = new WeakMap<object, Coder>();

/** Calls come in runs of one type, and for a small value the look-up is much of the cost. */
let lastType: Type | undefined;
let lastCoder: Coder | undefined;

/** The models of the build in progress. They may refer to each other, so they stand or fall as one. */
let unfinished: Class[] | undefined;

/** @internal The coder of a top-level type. It is built once. */
export function coderOf(type: Type): Coder {
  return knownCoder(type) ?? buildCoder(type);
}

function buildCoder(type: Type): Coder {
  const outer = unfinished;
  const started = (unfinished = outer ?? []);
  try {
    const scope = new FieldScope(modelOf);
    const coder = atPath('', () => scope.bind(type));
    // Code is generated only for bit fields whose offsets a model fixes.
    if (scope.packed) coder.fastRead = coder.fastWrite = null;
    if (scope.jumps || scope.bitOrders === BOTH_BIT_ORDERS) coder.fixedBytes = NaN;
    coders.set(type, coder);
    return coder;
  } catch (error) {
    if (!outer) for (const each of started) coders.delete(each);
    throw error;
  } finally {
    unfinished = outer;
  }
}

/** @internal Whether a class has annotations, or marshals itself. */
export function isModelClass(type: unknown): type is Class {
  if (typeof type !== 'function' || !type.prototype) return false;
  const { readFrom, writeTo } = type.prototype as Record<string, unknown>;
  return !!(readFrom ?? writeTo) || lineageOf(type as Class).length > 0;
}

function classOf(type: unknown): Class {
  if (isModelClass(type)) return type;
  if (typeof type !== 'function') {
    const hint = type === undefined ? '; for a class declared later, use () => Class' : '';
    badArgument(`expected a class or a codec, got ${show(type)}${hint}`);
  }
  if (!type.prototype || /^function\s*\(\)/.test(`${type}`)) {
    const result: unknown = type.length ? undefined : (type as () => unknown)();
    if (result instanceof Recipe)
      badArgument('a function gives a codec here; call it, as in codec.str()');
    if (typeof result === 'function' && result.prototype) return classOf(result);
    badArgument(
      `${show(type)} gives no class; a codec's function must be called, as in codec.str()`,
    );
  }
  badArgument(`${type.name} has no decorated fields; add some, or @Struct() if it takes no bytes`);
}

function modelOf(given: unknown): Model {
  const type = classOf(given);
  const known = coders.get(type);
  if (known) return known as Model;
  const depth = lineageOf(type).length;
  const model: Model = new Model(type, (subclass) => {
    const { readFrom, writeTo } = subclass.prototype as Record<string, unknown>;
    const own = type.prototype as Record<string, unknown>;
    return (
      lineageOf(subclass).length === depth && readFrom === own.readFrom && writeTo === own.writeTo
    );
  });
  coders.set(type, model);
  unfinished!.push(type);
  atPath(type.name, () => new ModelBuilder(model, modelOf).build());
  model.busy = false;
  return model;
}

/** @internal The coder of a type that has been used before. */
export function knownCoder(type: Type): Coder | undefined {
  if (type === lastType) return lastCoder;
  const coder = coders.get(type);
  if (coder && !unfinished) [lastType, lastCoder] = [type, coder];
  return coder;
}
