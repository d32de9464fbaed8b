import type { Layer } from '../codecs/core/factory';
import type { ClassLayout } from '../codecs/model/model';
import { BinaryError, SchemaError } from '../io/errors';
import { badArgument, checkOptions } from '../io/options';
import type { Class } from '../io/types';
import type { Annotation, Facts, StructOptions } from './annotation';
import { isForeign, lineageOf, twoCopies } from './registry';

/** @internal A class as it is declared, with what it inherits. */
export interface Declaration {
  options: StructOptions;
  magic: Layer | undefined;
  layout: ClassLayout | undefined;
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

function merge(annotations: Annotation[]): Facts {
  const merged: Facts = {};
  const owners = new Map<string, string>();
  for (const { decorator, facts, problem, accepts } of annotations) {
    if (problem) badArgument(`@${decorator} ${problem}`);
    if (accepts) checkOptions(...accepts);
    // The one slot that may be filled many times.
    const { asserts, ...slots } = facts;
    const outer = merged.asserts;
    if (asserts && outer)
      merged.asserts = { wrap: (inner, all) => outer.wrap(asserts.wrap(inner, all), all) };
    else if (asserts) merged.asserts = asserts;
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
  const declaration: Declaration = {
    options: {},
    magic: undefined,
    layout: undefined,
    properties: new Map(),
  };
  for (const annotations of lineageOf(type)) {
    const foreign = annotations.find(isForeign);
    if (foreign) badArgument(twoCopies(`its @${foreign.decorator}`));
    for (const name of new Set(annotations.map(({ property }) => property))) {
      const own = annotations.filter(({ property }) => property === name);
      const facts = atPath(pathOf(type, name), () => merge(own));
      // Setting a key that a Map has keeps its place, as a redeclared field must.
      if (name !== undefined) declaration.properties.set(name, facts);
      else {
        Object.assign(declaration.options, facts.options);
        if (facts.options && 'layout' in facts.options)
          declaration.layout = facts.layouts![facts.options.layout!]?.();
        declaration.magic = facts.magic ?? declaration.magic;
      }
    }
  }
  return declaration;
}
