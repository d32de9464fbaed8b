import type { Fields } from '../io/frame';
import { suggest } from '../io/spelling';
import type { Walk } from './walk';

/** @internal */
export function refuseKey(walk: Walk, key: string, keys: string[]): never {
  walk.trail.push(key);
  walk.fail(`unknown key; ${suggest(key, keys, 'keys')}`);
}

/** @internal Fails unless an object has exactly these keys. */
export function checkKeys(walk: Walk, plain: Fields, ...keys: string[]): void {
  for (const key of Object.keys(plain)) if (!keys.includes(key)) refuseKey(walk, key, keys);
  for (const key of keys) if (!Object.hasOwn(plain, key)) refuseMissing(walk, key);
}

/** @internal */
export function refuseMissing(walk: Walk, key: string, hint = ''): never {
  walk.trail.push(key);
  walk.fail(`the key is missing${hint}`);
}
