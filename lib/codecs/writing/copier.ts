import { evaluate } from '../../compile/evaluate';
import type { Fields } from '../../io/frame';
import { hidingOf } from '../../io/hidden';
import type { Binder } from '../core/factory';
import { LAZIES } from '../core/lazy';
import type { Model } from '../model/model';
import { copyOf, creators, shareHidden } from './copy';

type Copy = typeof copyOf;

/** A model's instances seldom have more lists of keys than this. */
const MOST_SHAPES = 4;

/**
 * Has generated code copy the instances of a field's model several times as fast, by their keys. It
 * suits a decorator that makes nearly every new value need a copy.
 * @internal
 */
export function copyQuickly(binder: Binder): void {
  const model = binder.model as Model | undefined;
  if (model?.copy === copyOf) model.copy = learner(model, [], MOST_SHAPES);
}

/** Copies an instance in the general way, and makes a copier for the next ones that are like it. */
function learner(model: Model, shapes: Shape[], tries: number): Copy {
  return (self) => {
    const keys = Object.keys(self);
    // To look for these in every instance would take as long as the general way.
    const hasUnlisted = Reflect.ownKeys(self).some(
      (key) =>
        key !== LAZIES && !keys.includes(key as string) && !model.declared.has(key as string),
    );
    const known = [...shapes, { prototype: Object.getPrototypeOf(self) as object, keys }];
    const last = tries > 1 ? learner(model, known, tries - 1) : copyOf;
    model.copy = hasUnlisted
      ? copyOf
      : known.reduceRight((other, shape) => copierOf(model, shape, other), last);
    return copyOf(self);
  };
}

interface Shape {
  prototype: object;
  keys: string[];
}

/** Copies what has just these keys, and leaves all else to `other`. */
function copierOf(model: Model, { prototype, keys }: Shape, other: Copy): Copy {
  const isMade = creators.get(prototype) === model.create;
  if (!isMade && (prototype !== Object.prototype || creators.has(prototype))) return other;
  const unlisted = [...model.declared.keys()].filter((name) => !keys.includes(name));
  const differs = [
    `n!==${keys.length}||o[LAZIES]!==undefined||Object.getPrototypeOf(o)!==prototype`,
    ...unlisted.map((name) => `${JSON.stringify(name)} in o`),
  ];
  const moves = keys.map((key) => JSON.stringify(key)).map((key) => `c[${key}]=o[${key}];`);
  const source = `'use strict';const[Type,prototype,keys,LAZIES,hiding,shareHidden,other]=k;
return function(o){let n=0;for(const key in o)if(key!==keys[n++])return other(o);
if(${differs.join('||')})return other(o);
const c=${isMade ? 'new Type' : '{}'};${moves.join('')}if(hiding.any)shareHidden(c,o);return c}`;
  const parts = [model.maker(), prototype, keys, LAZIES, hidingOf(prototype), shareHidden, other];
  return (evaluate(source, parts) as ((self: Fields) => Fields) | undefined) ?? other;
}
