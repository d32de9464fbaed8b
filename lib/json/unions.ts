import { SwitchCoder } from '../codecs/containers/switch';
import { INSTANCE_TAG, TaggedCoder } from '../codecs/containers/tagged';
import type { Union } from '../codecs/containers/union';
import { sameData } from '../codecs/core/compare';
import { fit, isStruct, type Shape, typedKey } from '../codecs/core/shape';
import { UTF8 } from '../io/encodings';
import { show } from '../io/errors';
import { hide } from '../io/hidden';
import { nearest, suggest } from '../io/spelling';
import { checkKeys, refuseKey, refuseMissing } from './keys';
import { evaluate, selectorOf, unionOf } from './survey';
import {
  type Form,
  has,
  isObject,
  type Json,
  type JsonObject,
  type ShapeOf,
  type Walk,
} from './walk';

type UnionShape = ShapeOf<'union'>;
type Case = UnionShape['cases'][number];

const DEFAULT = '$default';

function caseFor({ cases }: UnionShape, key: unknown): Case | undefined {
  return cases.find(([each]) => each === String(key) || each === undefined);
}

/** Where the owner keeps the tag of a value that is not an instance. */
function tagPlace(walk: Walk, union: TaggedCoder): string {
  return `${walk.owner.place}:${union.kind}`;
}

/** The case that a selector or a kept tag names. */
function statedCase(walk: Walk, shape: UnionShape, value?: unknown): Case | undefined {
  const union = unionOf(shape);
  if (union instanceof SwitchCoder) {
    const known = evaluate(union.selector, walk.owner.self);
    return known && caseFor(shape, known.answer);
  }
  const tagged = union as TaggedCoder;
  const key = tagged.earlierKey(value, walk.owner.hidden?.get(tagPlace(walk, tagged)));
  return key === undefined ? undefined : caseFor(shape, key);
}

function bestCases(shape: UnionShape, value: unknown): Case[] {
  const union = unionOf(shape);
  if (union instanceof TaggedCoder) return union.keysFor(value).map((key) => caseFor(shape, key)!);
  const { cases } = shape;
  const ranks = cases.map(([, each]) => fit(each, value));
  const best = Math.max(1, ...ranks);
  return cases.filter((_, i) => ranks[i] === best);
}

function isOpaque(shape: Shape): boolean {
  return shape.kind === 'converted' || shape.kind === 'custom' || isStruct(shape);
}

function holdsOpaque(shape: Shape): boolean {
  if (shape.kind === 'union') return shape.cases.some(([, each]) => holdsOpaque(each));
  if (shape.kind === 'array') return holdsOpaque(shape.element);
  return shape.kind === 'optional' ? holdsOpaque(shape.inner) : isOpaque(shape);
}

/** Chooses as the writer would. */
function chooseCase(walk: Walk, shape: UnionShape, value: unknown, stated?: Case): Case {
  const rank = stated ? fit(stated[1], value) : 0;
  if (rank === 3) return stated!;
  const best = bestCases(shape, value);
  if (!best.length) walk.fail(`no case holds ${show(value)}`, 'UNKNOWN_TAG');
  const outranked = best[0][1].kind === 'model' && fit(best[0][1], value) > rank;
  if (rank && (!outranked || unionOf(shape) instanceof TaggedCoder)) return stated!;
  if (best.length === 1 || !best.some(([, each]) => holdsOpaque(each))) return best[0];
  // Nothing but trying tells such cases apart.
  const { checks } = walk.owner;
  const pending = checks.length;
  let unproven: Case | undefined;
  for (const each of best) {
    const back = walk.attempt(() => walk.fromPlain(each[1], walk.toPlain(each[1], value)));
    const own = checks.splice(pending);
    if (!back || !sameData(back.result, value)) continue;
    if (walk.attempt(() => own.forEach((check) => check()))) return each;
    // Its converter may only lack a field that is still to come.
    unproven ??= each;
  }
  // A plain object that stands for an instance comes back as one, and so passes no trial.
  if (!best.some(([, each]) => isOpaque(each))) return best[0];
  return unproven ?? walk.fail(`no case holds ${show(value)}`, 'UNKNOWN_TAG');
}

/** Whether the JSON holds a field that tells the case. */
function hasSelector(walk: Walk, union: Union): boolean {
  const selector = selectorOf(union);
  return selector !== undefined && !walk.owner.omitted.includes(selector);
}

function namedCase(walk: Walk, { cases }: UnionShape, name: unknown): Case {
  const names = cases.map(([key]) => key ?? DEFAULT);
  return walk.at('$case', () => {
    if (typeof name !== 'string' && typeof name !== 'number') walk.refuse('a string', name);
    const found = cases[names.indexOf(`${name}`)];
    return (
      found ??
      walk.fail(`no case ${show(name)}; ${suggest(`${name}`, names, 'cases')}`, 'UNKNOWN_TAG')
    );
  });
}

function refuseUnmarked(walk: Walk, shape: UnionShape, plain: unknown): never {
  const union = unionOf(shape);
  const names = shape.cases.map(([key]) => show(key ?? DEFAULT)).join(', ');
  const selector = selectorOf(union);
  if (hasSelector(walk, union)) {
    const key = show(walk.owner.self![selector!]);
    walk.fail(`no case for ${selector} ${key}; the cases are ${names}`, 'UNKNOWN_TAG');
  }
  if (!isObject(plain)) return walk.refuse('an object with "$case" and "$value"', plain);
  const misspelt = Object.keys(plain).find((key) => nearest(key, ['$case']));
  if (misspelt) refuseKey(walk, misspelt, ['$case']);
  refuseMissing(
    walk,
    '$case',
    `${selector ? `, and so is ${selector}` : ''}; the cases are ${names}`,
  );
}

/** Makes sure that the writer takes the case that the JSON names. */
function enforce(walk: Walk, shape: UnionShape, chosen: Case, value: unknown): void {
  const union = unionOf(shape);
  const { owner } = walk;
  const [key, { kind }] = chosen;
  if (union instanceof TaggedCoder) {
    const misleads = union.earlierKey(value, undefined) !== undefined;
    if (bestCases(shape, value)[0] === chosen && !isOpaque(chosen[1]) && !misleads) return;
    const tag = UTF8.encode(key!)!;
    if (kind === 'model') hide(value as object, INSTANCE_TAG, tag);
    else (owner.hidden ??= new Map()).set(tagPlace(walk, union), tag);
    return;
  }
  const selector = selectorOf(union);
  if (selector !== undefined && !hasSelector(walk, union)) {
    if (key === undefined) return;
    const { shape: stored } = (union as SwitchCoder).selector as { shape: Shape };
    owner.self![selector] = typedKey(key, stored, owner.self![selector]);
    owner.omitted.splice(owner.omitted.indexOf(selector), 1);
    return;
  }
  const stated = statedCase(walk, shape);
  if (!stated || stated === chosen || chooseCase(walk, shape, value, stated) !== stated) return;
  const [named, selected] = [key, stated[0]].map((each) => show(each ?? DEFAULT));
  walk.fail(`"$case" is ${named}, but the other fields select ${selected}`, 'CONFLICT');
}

/** @internal A union names its case by key, unless a field beside it does. */
export const unionForm: Form<UnionShape> = {
  toPlain(walk, value, shape): Json {
    const union = unionOf(shape);
    const stated = statedCase(walk, shape, value);
    const chosen = chooseCase(walk, shape, value, stated);
    const [$case = DEFAULT, inner] = chosen;
    if (union instanceof TaggedCoder) walk.owner.hidden?.delete(tagPlace(walk, union));
    const plain = walk.toPlain(inner, value);
    if (chosen === stated && hasSelector(walk, union) && !has(plain, '$case')) return plain;
    return inner.kind === 'model' ? { $case, ...(plain as JsonObject) } : { $case, $value: plain };
  },

  fromPlain(walk, plain, shape) {
    if (!has(plain, '$case')) {
      const stated = hasSelector(walk, unionOf(shape)) && statedCase(walk, shape);
      return stated ? walk.fromPlain(stated[1], plain) : refuseUnmarked(walk, shape, plain);
    }
    const { $case, ...rest } = plain;
    const chosen = namedCase(walk, shape, $case);
    const inner = chosen[1];
    if (inner.kind !== 'model') checkKeys(walk, rest, '$value');
    const value =
      inner.kind === 'model'
        ? walk.fromPlain(inner, rest)
        : walk.at('$value', () => walk.fromPlain(inner, rest.$value));
    enforce(walk, shape, chosen, value);
    return value;
  },
};
