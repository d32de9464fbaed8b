import type { Level } from '../../compile/program';
import type { Path, WriteProgram } from '../../compile/write-program';
import { fieldOf, isPrimitive, type Shape } from '../core/shape';
import { derivationsOf } from './emitted-field';

/** @internal That of a level's instance. */
export function shapeAt(level: Level | undefined): Shape | undefined {
  return (level?.model as { shape: Shape } | undefined)?.shape;
}

/**
 * For a function that sees nothing of the nearest instance but some primitives, the expression of
 * an object with just those, as they will be saved. For any other, the instance is kept correct.
 * @internal
 */
export function emitStandIn(code: WriteProgram, sight: Path[]): string | undefined {
  const isPlain = ([name]: Path): boolean => isPrimitive(fieldOf(shapeAt(code.owner), name));
  if (!sight.every(isPlain)) return void code.see(sight);
  const members = sight.map(([name]) => {
    const key = JSON.stringify(name);
    code.instance!.shown.push(name);
    const known = derivationsOf(code)?.fields.get(name)?.value ?? code.instance!.values.get(name);
    return `${key}:${known ?? `${code.owner!.self}[${key}]`}`;
  });
  return `{${[...new Set(members)]}}`;
}
