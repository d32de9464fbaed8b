import type { Coder } from '../codecs/core/coder';
import { fieldOf } from '../codecs/values/nan-keeper';
import {
  elementSpot,
  findMoves,
  type KeysOf,
  namesBelow,
  type Spot,
  TAG_IN_DOUBT,
} from '../codecs/writing/listing';
import type { Hidden } from '../io/hidden';
import { settleHidden } from '../io/unsettled';
import { surveyOf } from './survey';
import type { Walk } from './walk';

/**
 * Renames the hidden bytes of the array in progress for the indexes that its elements have now.
 * Returns where each element had them.
 * @internal
 */
export function followElements(
  walk: Walk,
  items: unknown[],
  keysOf?: KeysOf,
): (index: number) => Spot {
  const { owner } = walk;
  const { place } = owner;
  const spot = owner.source ?? { hidden: owner.original, place };
  const moves = findMoves(spot, items, keysOf);
  if (!moves) return (index) => elementSpot(spot, index);
  if (moves.doubt >= 0) walk.at(moves.doubt, () => walk.fail(TAG_IN_DOUBT, 'CONFLICT'));
  settleHidden(moves.hidden);
  const hidden = (owner.hidden ??= new Map());
  for (const name of namesBelow(spot)) if (name[0] === '[') hidden.delete(place + name);
  if (!place.includes('[')) followFirstNaNs(moves, hidden, place);
  for (let i = 0; i < items.length; i++) {
    const from = elementSpot(moves, i);
    for (const name of namesBelow(from))
      hidden.set(`${place}[${i}]${name}`, from.hidden!.get(from.place + name)!);
  }
  return (index) => elementSpot(moves, index);
}

/** An array has the bits of its first NaN at its field, and may have come from another one. */
function followFirstNaNs(from: Spot, hidden: Hidden, place: string): void {
  const kindsAt = (among: Hidden, field: string): string[] =>
    [...among.keys()]
      .filter((name) => name.startsWith(field))
      .map((name) => name.slice(field.length))
      .filter((kind) => /^(#\d+)*:(nan|stored|float)\d*$/.test(kind));
  const field = fieldOf(from.place);
  for (const kind of kindsAt(hidden, place)) hidden.delete(place + kind);
  for (const kind of kindsAt(from.hidden!, field))
    hidden.set(place + kind, from.hidden!.get(field + kind)!);
}

/** @internal Leaves out a field's leftovers if its value carries its own, or must not get them. */
export function dropLeftovers({ owner }: Walk, coder: Coder, value: unknown): void {
  const { hidden, self, place } = owner;
  for (const each of hidden ? surveyOf(coder).leftovers : []) {
    const name = `${place}:${each.kind}`;
    if (each.carriedBy(value) || !each.choose(self, place, value, hidden!.get(name)))
      hidden!.delete(name);
  }
}

/** @internal Gives a value the leftovers that the JSON has at its field's place. */
export function claimLeftovers({ owner }: Walk, coder: Coder, value: unknown): void {
  const { hidden, place, self } = owner;
  for (const each of hidden ? surveyOf(coder).leftovers : [])
    each.claim(hidden!.get(`${place}:${each.kind}`), value, self!);
}
