import type { Coder } from '../codecs/core/coder';
import { CoderFactory } from '../codecs/core/factory';
import { isPlainObject } from '../codecs/core/shape';
import { BIT_ORDERS, JUMPS } from '../codecs/core/traits';
import { Model } from '../codecs/model/model';
import { EncodeError, show } from '../io/errors';
import { badArgument } from '../io/options';
import type { Class, Type } from '../io/types';
import { FieldBinder } from './binder';
import { ModelBuilder } from './build';
import { atPath } from './declaration';
import { linkOuterFields } from './outer-fields';
import { lineageOf, MODEL_KIND, originalOf, twoCopies } from './registry';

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
    const coder = atPath('', () => new FieldBinder(modelOf).bind(type));
    if (!outer) linkOuterFields(started.map(modelOf));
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

/** Every release's codecs have these two properties. */
function isForeignCodec(type: unknown): boolean {
  return (
    typeof (type as CoderFactory | undefined)?.make === 'function' &&
    'measurable' in (type as object)
  );
}

/** A struct is given only as a function's result. */
function classOf(type: unknown): Class | CoderFactory {
  if (isModelClass(type)) return type;
  if (typeof type !== 'function') {
    if (isForeignCodec(type)) badArgument(twoCopies('the codec'));
    const hint = type === undefined ? '; for a class declared later, use () => Class' : '';
    badArgument(`expected a class or a codec, got ${show(type)}${hint}`);
  }
  if (!type.prototype || /^function\s*\(\)/.test(`${type}`)) {
    const result: unknown = type.length ? undefined : (type as () => unknown)();
    if (result instanceof CoderFactory && 'fields' in result) return result;
    if (result instanceof CoderFactory)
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
  if (type instanceof CoderFactory) return new FieldBinder(modelOf).bind(type) as Model;
  const known = coders.get(type);
  if (known) return known as Model;
  const depth = lineageOf(type).length;
  const Kind = (type as { [MODEL_KIND]?: typeof Model })[MODEL_KIND] ?? Model;
  // Instances of a wrapped class know only the original, unless that lacks its decorators.
  const original = lineageOf(originalOf(type)).length === depth ? originalOf(type) : type;
  let lastStandIn = type;
  const model: Model = new Kind(original, (subclass) => {
    if (subclass === lastStandIn) return true;
    const { readFrom, writeTo } = subclass.prototype as Record<string, unknown>;
    const own = type.prototype as Record<string, unknown>;
    const isAlike =
      lineageOf(subclass).length === depth && readFrom === own.readFrom && writeTo === own.writeTo;
    if (isAlike) lastStandIn = subclass;
    return isAlike;
  });
  model.constructedBy = type;
  coders.set(type, model);
  unfinished!.push(type);
  atPath(type.name, () => new ModelBuilder(model, modelOf).build());
  model.complete();
  return model;
}

/** The coder of a type that has been used before. */
function knownCoder(type: Type): Coder | undefined {
  if (type === lastType) return lastCoder;
  const coder = coders.get(type);
  if (coder && !unfinished) [lastType, lastCoder] = [type, coder];
  return coder;
}

/** @internal The coder that writes a value: that of `type`, or else of the value's class. */
export function coderFor(value: unknown, type: Type | undefined): Coder {
  if (type !== undefined) return coderOf(type);
  const own = (value as object | undefined)?.constructor as Class;
  const known = knownCoder(own);
  if (known) return known;
  const builtIn = isPlainObject(value) || Array.isArray(value) || ArrayBuffer.isView(value);
  if (value && typeof value === 'object' && !builtIn) return coderOf(own);
  throw new EncodeError('BAD_VALUE', `${show(value)} has no model; name one with the type option`);
}

/** @internal The number of bytes that every value takes, or NaN. Pointers make it NaN. */
export function fixedBytes(coder: Coder): number {
  const varies = coder.traits & JUMPS || (coder.traits & BIT_ORDERS) === BIT_ORDERS;
  return (coder.fixedBytes ??= varies ? NaN : Math.ceil(coder.end(0) / 8));
}
