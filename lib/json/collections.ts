import { keysOfEntries } from '../codecs/containers/map';
import type { Shape } from '../codecs/core/shape';
import { type KeysOf, noteListing } from '../codecs/writing/listing';
import { tagOf } from '../io/bytes';
import { show } from '../io/errors';
import { checkKeys } from './keys';
import { followElements } from './moved';
import { type Form, has, type ShapeOf, type Walk } from './walk';

/** Like `walk.each`, and keeps track of the place, for hidden bytes and the tags of unions. */
function eachPlaced<T>(
  walk: Walk,
  items: unknown,
  convert: (item: unknown) => T,
  keysOf?: KeysOf,
): T[] {
  if (!Array.isArray(items)) return walk.refuse('an array', items);
  const { owner } = walk;
  const { place, derived, source } = owner;
  const sourceAt = walk.direction === 'toPlain' ? followElements(walk, items, keysOf) : undefined;
  owner.derived = [];
  const results = walk.each(items, (item, i) => {
    owner.place = `${place}[${i}]`;
    owner.source = sourceAt?.(i);
    return convert(item);
  });
  [owner.place, owner.derived, owner.source] = [place, derived, source];
  if (!sourceAt) noteListing({ hidden: owner.hidden, place }, results, keysOf);
  return results;
}

/** @internal */
export const arrayForm: Form<ShapeOf<'array'>> = {
  toPlain: (walk, value, { element }) =>
    eachPlaced(walk, value, (item) => walk.toPlain(element, item)),
  fromPlain: (walk, plain, { element }) =>
    eachPlaced(walk, plain, (item) => walk.fromPlain(element, item)),
};

/** @internal A map is a list of pairs, as an object would reorder keys that look like numbers. */
export const mapForm: Form<ShapeOf<'map'>> = {
  toPlain(walk, value, shape) {
    if (tagOf(value) !== 'Map') walk.refuse('a Map', value);
    return eachPlaced(
      walk,
      [...(value as Map<unknown, unknown>)],
      (pair) =>
        walk.each(pair as unknown[], (part, i) => walk.toPlain(i ? shape.value : shape.key, part)),
      keysOfEntries,
    );
  },
  fromPlain(walk, plain, shape) {
    if (!Array.isArray(plain)) walk.refuse('an array of [key, value] pairs', plain);
    const map = new Map<unknown, unknown>();
    eachPlaced(
      walk,
      plain,
      (pair) => {
        if (!Array.isArray(pair) || pair.length !== 2) return walk.refuse('[key, value]', pair);
        const [key, value] = walk.each(pair, (part, i) =>
          walk.fromPlain(i ? shape.value : shape.key, part),
        );
        if (map.has(key)) walk.fail(`the key ${show(key)} occurs twice`);
        map.set(key, value);
        return [key];
      },
      keysOfEntries,
    );
    return map;
  },
};

/** @internal Whether `null` or `undefined` is one of a shape's own values. */
export function holdsEmpty(shape: Shape, empty: unknown): boolean {
  switch (shape.kind) {
    case 'optional':
      return shape.empty === empty || holdsEmpty(shape.inner, empty);
    case 'constant':
      return shape.value === empty;
    case 'union':
      return shape.cases.some(([, each]) => holdsEmpty(each, empty));
    default:
      return shape.kind === 'converted' || shape.kind === 'custom';
  }
}

/** @internal No value is `null`. A value that would look the same is wrapped in `$some`. */
export const optionalForm: Form<ShapeOf<'optional'>> = {
  toPlain(walk, value, { inner, empty }) {
    if (value === empty || ((value ?? null) === null && !holdsEmpty(inner, value))) return null;
    const plain = walk.toPlain(inner, value);
    return plain === null || has(plain, '$some') ? { $some: plain } : plain;
  },
  fromPlain(walk, plain, { inner, empty }) {
    if (plain === null) return empty;
    if (!has(plain, '$some')) return walk.fromPlain(inner, plain);
    checkKeys(walk, plain, '$some');
    return walk.at('$some', () => walk.fromPlain(inner, plain.$some));
  },
};
