import { isDeepStrictEqual } from 'node:util';
import { summaryOf } from '../../explain/text';
import { align, BYTES, ELEMENTS } from './align';
import { describeBytes, showBytes } from './bytes';
import { type Difference, kindOf } from './difference';

type Finding = Pick<Difference, 'kind' | 'path' | 'text'>;

/** @internal Mixes one more number into a hash. */
export function mix(hash: number, item: number): number {
  const mixed = Math.imul(hash ^ item, 0x9e3779b1);
  return (mixed ^ (mixed >>> 15)) + 1;
}

/** @internal Whether a value has no members to compare. */
export function isScalar(value: unknown): boolean {
  return typeof value !== 'object' || !value || value instanceof Date;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

function membersOf(value: object): Map<unknown, unknown> {
  return value instanceof Map
    ? value
    : new Map(value instanceof Set ? value.entries() : Object.entries(value));
}

/** @internal A value in one line, with its first few members. */
export function preview(value: unknown, depth = 2): string {
  if (value instanceof Uint8Array && value.length) return showBytes(value);
  const summary = summaryOf('', value) || 'nothing';
  if (isScalar(value) || !depth) return summary;
  const members = isList(value)
    ? Array.from({ length: Math.min(value.length, 7) }, (_, i) => preview(value[i], depth - 1))
    : [...membersOf(value as object)]
        .slice(0, 7)
        .map(([key, each]) => `${String(key)}: ${preview(each, depth - 1)}`);
  const shown = [...members.slice(0, 6), ...(members.length > 6 ? ['…'] : [])].join(', ');
  return isList(value) ? `[${shown}]` : `{ ${shown} }`;
}

/** "old -> new". Long texts are shown from near their first difference. */
function describeChange(old: unknown, now: unknown): string {
  if (typeof old === 'string' && typeof now === 'string' && Math.max(old.length, now.length) > 40) {
    let same = 0;
    while (same < old.length && old[same] === now[same]) same++;
    if (same > 20)
      return [old, now].map((text) => preview(`…${text.slice(same - 10)}`)).join(' -> ');
  }
  return `${preview(old)} -> ${preview(now)}`;
}

/** @internal The path of `count` elements from `first` on. */
export function elementsPath(path: string, first: number, count: number): string {
  return `${path}[${first}${count > 1 ? `..${first + count - 1}` : ''}]`;
}

const FLOAT = new Float64Array(1);
const HALVES = new Int32Array(FLOAT.buffer);

function hashOf(value: unknown, depth = 8): number {
  let hash = 0;
  if (typeof value === 'number' || value instanceof Date) {
    FLOAT[0] = +value;
    return mix(mix(1, HALVES[0]), HALVES[1]);
  }
  if (isScalar(value)) for (const char of String(value)) hash = mix(hash, char.codePointAt(0)!);
  else if (depth) {
    const members = isList(value) ? Array.from(value) : membersOf(value as object).values();
    for (const member of members) hash = mix(hash, hashOf(member, depth - 1));
  }
  return hash;
}

function* diffLists(
  path: string,
  a: ArrayLike<unknown>,
  b: ArrayLike<unknown>,
): Generator<Finding> {
  const hashes = (list: ArrayLike<unknown>): Int32Array =>
    new Int32Array(list.length).map((_, i) => hashOf(list[i]));
  const slice = (list: ArrayLike<unknown>, from: number, to: number): unknown[] =>
    Array.from({ length: Math.min(to - from, 7) }, (_, i) => list[from + i]);
  for (const { aFrom, aTo, bFrom, bTo } of align(hashes(a), hashes(b), ELEMENTS)) {
    const [dropped, added] = [aTo - aFrom, bTo - bFrom];
    if (dropped === added && (added === 1 || !isScalar(b[bFrom]))) {
      for (let i = 0; i < added; i++)
        yield* diffValues(`${path}[${bFrom + i}]`, a[aFrom + i], b[bFrom + i]);
      continue;
    }
    const sides = [slice(a, aFrom, aTo), slice(b, bFrom, bTo)].filter(({ length }) => length);
    yield {
      kind: kindOf(dropped, added),
      path: added ? elementsPath(path, bFrom, added) : elementsPath(path, aFrom, dropped),
      text: sides.map((side) => preview(side)).join(' -> '),
    };
  }
}

/** @internal Compares values whose members have no place in the file, such as inflated ones. */
export function* diffValues(path: string, a: unknown, b: unknown): Generator<Finding> {
  if (isDeepStrictEqual(a, b)) return;
  if (isScalar(a) || isScalar(b) || Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) {
    yield { kind: 'changed', path, text: describeChange(a, b) };
  } else if (a instanceof Uint8Array && b instanceof Uint8Array) {
    for (const { aFrom, aTo, bFrom, bTo } of align(a, b, BYTES)) {
      const at = `${path}[${bFrom < bTo ? bFrom : aFrom}]`;
      yield { path: at, ...describeBytes(a.subarray(aFrom, aTo), b.subarray(bFrom, bTo)) };
    }
  } else if (isList(a) && isList(b)) yield* diffLists(path, a, b);
  else {
    const [old, now] = [membersOf(a as object), membersOf(b as object)];
    for (const key of new Set([...old.keys(), ...now.keys()])) {
      const inner = `${path}.${String(key)}`;
      if (old.has(key) && now.has(key)) yield* diffValues(inner, old.get(key), now.get(key));
      else
        yield {
          kind: kindOf(+old.has(key), +now.has(key)),
          path: inner,
          text: preview(old.get(key) ?? now.get(key)),
        };
    }
  }
}
