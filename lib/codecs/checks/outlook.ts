import type { Level, Program } from '../../compile/program';
import { emitLookUp, type WriteProgram } from '../../compile/write-program';
import type { UserFunction } from '../../io/cursor';
import { CAPTURES, DECIDES, JUMPS, LOOKS_UP, POOLED } from '../core/traits';
import type { Field } from '../model/field';
import type { Model } from '../model/model';
import { lookUpsOf } from '../operands/usage';
import { derivationsOf } from '../writing/emitted-field';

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

/** @internal */
export function nearestArray({ levels }: Program): Level | undefined {
  return levels.filter(({ model }) => !model).pop();
}

/** @internal */
export function isTable(code: Program): code is WriteProgram {
  return !!(code as WriteProgram).origin;
}

function isInPlace(field: Field | undefined): boolean {
  return !!field && !(field.traits & (JUMPS | POOLED | CAPTURES));
}

/** The level of the instance that a member of a context gives, if the function has it in progress. */
function levelOf({ models }: Program, member: string): Level | undefined {
  if (models.length < 2) return undefined;
  return member === 'root' ? models[0] : member === 'parent' ? models.at(-2) : undefined;
}

function earlierField(code: Program, [member, name]: string[]): Field | undefined {
  return fieldsSoFar(levelOf(code, member))
    .slice(0, -1)
    .find((it) => it.name === name);
}

/** Whether a chain of a context leads to something that is complete before the current instance begins. */
function leadsBack(code: Program, chain: string[]): boolean {
  if (chain[0] !== 'previous') return isInPlace(earlierField(code, chain));
  const { levels } = code;
  const array = nearestArray(code);
  return !!array?.items && isInPlace(fieldsSoFar(levels[levels.indexOf(array) - 1]).pop());
}

/** Whether it leads to a field that the writer cannot correct any more. */
function leadsToData(code: WriteProgram, chain: string[]): boolean {
  const field = earlierField(code, chain);
  if (!field || field.traits & (DECIDES | LOOKS_UP)) return false;
  const derived = derivationsOf(code, levelOf(code, chain[0]))?.fields.keys() ?? [];
  return [...derived].every((path) => path.split('.')[0] !== field.name);
}

/** @internal The chains that a function takes of other instances than its own. */
export function chainsAround(compute: UserFunction): string[][] {
  return lookUpsOf(compute, 1).filter(([member]) => !/^(sizeOf|offsetOf)\(\)$/.test(member));
}

/**
 * Whether a `@Derive` looks at other instances, but only at what comes before its own. Generated code
 * can then ask it as it does any callback, and need not wait for the whole value.
 * @internal
 */
export function looksOnlyBack(code: Program, compute: UserFunction): boolean {
  const chains = chainsAround(compute);
  // A table cannot write an instance again.
  const isKnown = (chain: string[]): boolean =>
    leadsBack(code, chain) && (!isTable(code) || leadsToData(code, chain));
  return chains.length > 0 && chains.every(isKnown);
}

/** @internal Has such a function see what it looks at as that will read back. */
export function emitLookBack(code: WriteProgram, compute: UserFunction): void {
  const chains = chainsAround(compute);
  for (const [member, name] of chains) {
    if (member === 'previous') code.seeAll();
    else code.see([[name]], levelOf(code, member));
  }
  if (!chains.every((chain) => leadsToData(code, chain))) emitLookUp(code);
}

/** @internal The expression of the {@link Surroundings} in a generated function. */
export function emitSurroundings(code: Program): string {
  const { items, key } = nearestArray(code) ?? {};
  const previous = items && `${key}?${items}[${key}-1]:undefined`;
  return `{instances:[${code.models.map(({ self }) => self)}],hasRoot:!depth,previous:${previous}}`;
}
