import { BinaryError, SchemaError } from '../io/errors';
import { badArgument } from '../io/options';
import type { Class } from '../io/types';
import type { Annotation, ClassFacts, Facts, StructOptions } from './facts';
import { lineageOf } from './registry';

/** @internal A class as it is declared, with what it inherits. */
export interface Declaration {
  options: StructOptions;
  magic: ClassFacts['magic'];
  /** In layout order. */
  properties: Map<string, Facts>;
}

/** @internal Runs a step of building, and reports its complaint as a `SchemaError` at `path`. */
export function atPath<T>(path: string, build: () => T): T {
  try {
    return build();
  } catch (cause) {
    if (cause instanceof SchemaError) throw cause;
    if (cause instanceof BinaryError) throw new SchemaError('BAD_MODEL', cause.reason, { path });
    throw new SchemaError('BAD_MODEL', `${(cause as Error)?.message ?? cause}`, { path, cause });
  }
}

/** @internal */
export function pathOf(type: Class, property: string | undefined): string {
  return [type.name, property].filter(Boolean).join('.');
}

function merge(annotations: Annotation[]): Facts & ClassFacts {
  const merged: Facts & ClassFacts = {};
  const owners = new Map<string, string>();
  for (const { decorator, facts, problem } of annotations) {
    if (problem) badArgument(`@${decorator} ${problem}`);
    const { asserts, ...slots } = facts;
    if (asserts) merged.asserts = [...asserts, ...(merged.asserts ?? [])];
    for (const [slot, fact] of Object.entries(slots)) {
      if (fact === undefined) {
        badArgument(`@${decorator} got undefined; for a class declared later, use () => Class`);
      }
      const rival = owners.get(slot);
      if (rival) badArgument(`@${decorator} and @${rival} clash; keep one, and nest with a codec`);
      owners.set(slot, decorator);
    }
    Object.assign(merged, slots);
  }
  return merged;
}

/** @internal */
export function declarationOf(type: Class): Declaration {
  const declaration: Declaration = { options: {}, magic: undefined, properties: new Map() };
  for (const annotations of lineageOf(type)) {
    for (const name of new Set(annotations.map(({ property }) => property))) {
      const own = annotations.filter(({ property }) => property === name);
      const facts = atPath(pathOf(type, name), () => merge(own));
      // Setting a key that a Map has keeps its place, as a redeclared field must.
      if (name !== undefined) declaration.properties.set(name, facts);
      else {
        Object.assign(declaration.options, facts.options);
        declaration.magic = facts.magic ?? declaration.magic;
      }
    }
  }
  return declaration;
}
