import type { Level, Program } from '../../compile/program';
import { emitLookUp, type WriteProgram } from '../../compile/write-program';
import type { UserFunction } from '../../io/cursor';
import { CAPTURES, JUMPS, POOLED } from '../core/traits';
import type { Field } from '../model/field';
import type { Model } from '../model/model';
import { lookUpsOf } from '../operands/usage';

/** @internal What a `LocalContext` knows of the values around its instance. Its function plainly asks for no other. */
export interface Surroundings {
  /** All that hold its field, the outermost first. */
  instances: unknown[];
  /** Whether the first of those is the root. */
  hasRoot: boolean;
  previous: unknown;
}

/** The field that a level has got to, and those before it. */
function fieldsSoFar(level: Level | undefined): Field[] {
  const { fields = [] } = (level?.model ?? {}) as Partial<Model>;
  return fields.slice(0, fields.findIndex(({ name }) => JSON.stringify(name) === level!.key) + 1);
}

function nearestArray({ levels }: Program): Level | undefined {
  return levels.filter(({ model }) => !model).pop();
}

function isInPlace(field: Field | undefined): boolean {
  return !!field && !(field.traits & (JUMPS | POOLED | CAPTURES));
}

/** Whether a chain of a context leads to something that is complete before the current instance begins. */
function leadsBack(code: Program, [member, name]: string[]): boolean {
  const { models, levels } = code;
  if (member === 'previous') {
    const array = nearestArray(code);
    return !!array?.items && isInPlace(fieldsSoFar(levels[levels.indexOf(array) - 1]).pop());
  }
  const level =
    member === 'root' ? models.at(-2) && models[0] : member === 'parent' && models.at(-2);
  return isInPlace(
    fieldsSoFar(level || undefined)
      .slice(0, -1)
      .find((it) => it.name === name),
  );
}

/** The chains that a function takes of other instances than its own. */
function chainsAround(compute: UserFunction): string[][] {
  return lookUpsOf(compute, 1).filter(([member]) => !/^(sizeOf|offsetOf)\(\)$/.test(member));
}

/**
 * Whether a `@Derive` looks at other instances, but only at what comes before its own. Generated code
 * can then ask it as it does any callback, and need not wait for the whole value.
 * @internal
 */
export function looksOnlyBack(code: Program, compute: UserFunction): boolean {
  const chains = chainsAround(compute);
  return chains.length > 0 && chains.every((chain) => leadsBack(code, chain));
}

/** @internal Has such a function see what it looks at as that will read back. */
export function emitLookBack(code: WriteProgram, compute: UserFunction): void {
  for (const [member, name] of chainsAround(compute)) {
    if (member === 'previous') code.seeAll();
    else code.see([[name]], code.models.at(member === 'root' ? 0 : -2));
  }
  emitLookUp(code);
}

/** @internal The expression of the {@link Surroundings} in a generated function. */
export function emitSurroundings(code: Program): string {
  const { items, key } = nearestArray(code) ?? {};
  const previous = items && `${key}?${items}[${key}-1]:undefined`;
  return `{instances:[${code.models.map(({ self }) => self)}],hasRoot:!depth,previous:${previous}}`;
}
