import { INSTANCE_TAG } from '../codecs/containers/tagged';
import type { Fields } from '../io/frame';
import { adopt, hiddenBytes } from '../io/hidden';
import { settleHidden } from '../io/unsettled';
import { hiddenFromPlain, hiddenToPlain } from './bytes';
import { type JsonObject, Owner, type Walk } from './walk';

/** Runs `fill` with `owner` as the instance in progress. */
function within(walk: Walk, owner: Owner, container: unknown, fill: () => void): void {
  const { owner: outer, classes } = walk;
  [walk.owner, walk.classes] = [owner, []];
  walk.inside(container, fill);
  [walk.owner, walk.classes] = [outer, classes];
}

/** @internal Makes an instance's object: what `fill` puts in it, then the hidden bytes. */
export function instanceToPlain(
  walk: Walk,
  self: Fields,
  fill: (plain: JsonObject) => void,
): JsonObject {
  const owner = new Owner(self);
  const hidden = (owner.original = settleHidden(hiddenBytes.get(self)));
  const plain: JsonObject = {};
  owner.hidden = hidden && new Map(hidden);
  // The union around it says the same, as "$case".
  owner.hidden?.delete(INSTANCE_TAG);
  if (walk.loose === self) walk.loose = undefined;
  within(walk, owner, self, () => fill(plain));
  if (owner.hidden?.size) plain.$hidden = hiddenToPlain(walk, owner.hidden);
  return plain;
}

/** @internal Has `fill` set the properties of a new instance, and gives it its hidden bytes. */
export function instanceFromPlain(
  walk: Walk,
  self: Fields,
  plain: Fields,
  fill: () => void,
): Fields {
  const owner = new Owner(self);
  if (Object.hasOwn(plain, '$hidden')) owner.hidden = hiddenFromPlain(walk, plain.$hidden);
  within(walk, owner, plain, fill);
  finish(owner, self);
  return self;
}

/** @internal Runs the checks that waited for a value, and hands it the hidden bytes. */
export function finish({ checks, hidden }: Owner, value: unknown): void {
  for (const check of checks) check();
  adopt(value, hidden);
}
