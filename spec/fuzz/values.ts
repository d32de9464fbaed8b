import { BitSet, toHex } from 'bytetag';
import { ElementPlaces } from '../../lib/codecs/placement/pool/element-places';
import { hiddenBytes } from '../../lib/io/hidden';
import type { Random } from './random';

/** All of a value as text, its classes and hidden bytes included. It reads lazy pointers. */
export function dump(value): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || !value) return Object.is(value, -0) ? '-0' : String(value);
  const shown = contents(value);
  for (const it of hiddenBytes.get(value)?.values() ?? [])
    if (it instanceof ElementPlaces) it.make!();
  // An element's place is empty until it is needed, and generated code leaves most of those out.
  const hidden = [...(hiddenBytes.get(value) ?? [])]
    .filter(([at, bytes]) => bytes.length || !/]:target\d*$/.test(at))
    .map(([at, bytes]) => `${at}=${ArrayBuffer.isView(bytes) ? toHex(bytes) : ''}`);
  return shown + (hidden.length ? ` /* ${hidden.sort().join(' ')} */` : '');
}

function contents(value): string {
  if (Array.isArray(value)) return `[${Array.from(value, dump).join(', ')}]`;
  if (value instanceof Uint8Array) return `fromHex('${Buffer.from(value).toString('hex')}')`;
  const name = value.constructor?.name;
  if (value instanceof Date) return `Date(${+value})`;
  if (value instanceof BitSet) return `BitSet(${value.length}, ${value})`;
  if (value instanceof Map || ArrayBuffer.isView(value))
    return `${name}(${dump([...(value as never)])})`;
  return `${name} { ${Object.keys(value)
    .map((key) => `${key}: ${dump(value[key])}`)
    .join(', ')} }`;
}

/** Every property and element inside a value, as its holder and its key. */
export function places(value, found: [object, string][] = []): [object, string][] {
  if (typeof value !== 'object' || !value) return found;
  if (ArrayBuffer.isView(value) || value instanceof BitSet) return found;
  if (value instanceof Map) for (const item of value.values()) places(item, found);
  for (const key of Object.keys(value)) {
    found.push([value, key]);
    places(value[key], found);
  }
  return found;
}

export function freeze<T>(value: T): T {
  for (const [holder] of places(value)) Object.freeze(holder);
  return value;
}

const JUNK = [
  ...[undefined, null, true, false, 0, -0, 1, -1, 1.5, 128, 256, 65536, NaN, Infinity, 1e39],
  ...[2 ** 24, 2 ** 31, 2 ** 32, -(2 ** 31) - 1, 2 ** 53, 1n, -1n, 2n ** 63n, 2n ** 64n],
  ...['', '1', 'a\0b', 'a\n', 'a ', '\ud800', 'Ā', 'x'.repeat(300), Symbol('junk')],
];

function junk(random: Random, old) {
  if (Array.isArray(old) && random.chance(0.6))
    return random.pick([
      old.slice(1),
      [...old, ...old.slice(0, 1)],
      [...old].reverse(),
      Array(old.length),
    ]);
  if (typeof old === 'object' && old?.constructor.name.startsWith('Model') && random.chance(0.4))
    return { ...old };
  if (random.chance(0.8)) return random.pick(JUNK);
  return random.pick([[], [1], {}, new Uint8Array(2), new Int8Array(1), new Date(1), new Map()]);
}

/** Replaces one part of a value, or all of it, with something that is probably wrong. */
export function spoil(random: Random, value) {
  const root = { value };
  const [holder, key] = random.pick(places(root));
  holder[key] = junk(random, holder[key]);
  return root.value;
}
