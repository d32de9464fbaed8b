import { evaluate } from '../../compile/evaluate';
import type { Program } from '../../compile/program';
import { hidingOf } from '../../io/hidden';
import type { Class } from '../../io/types';
import { LAZIES } from '../core/lazy';
import { copyOf, creators, shareHidden } from './copy';

/** What a copier needs of a `Model`. */
interface Copied {
  readonly prototype: object;
  readonly create: unknown;
  copy: typeof copyOf;
  maker(): Class;
}

// The usual case of `copyOf`. Each class gets this code anew, so that the engine meets one shape in each.
const SOURCE = `'use strict';const[Type,prototype,LAZIES,hiding,shareHidden,copyOf]=k;
return function(o){if(o[LAZIES]!==undefined||Object.getPrototypeOf(o)!==prototype)return copyOf(o);
if(Object.getOwnPropertyNames(o).length!==Object.keys(o).length)return copyOf(o);
const c=Object.assign(new Type,o);if(hiding.any)shareHidden(c,o);return c}`;

/** @internal Gives the nearest model a quicker `copy`, for a field that makes most new values need one. */
export function copyQuickly({ owner }: Program): void {
  const model = owner?.model as Copied | undefined;
  if (model?.copy !== copyOf || creators.get(model.prototype) !== model.create) return;
  const { prototype } = model;
  model.copy = (self) => {
    const parts = [model.maker(), prototype, LAZIES, hidingOf(prototype), shareHidden, copyOf];
    model.copy = (evaluate(SOURCE, parts) as typeof copyOf | undefined) ?? copyOf;
    return copyOf(self);
  };
}
