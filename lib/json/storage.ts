import { Expose, instanceToPlain, plainToClassFromExist } from 'class-transformer';
// @ts-expect-error -- class-transformer has no other way to its metadata, and no types for this one
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';
import type { MetadataStorage } from 'class-transformer/types/MetadataStorage';
import { SchemaError } from '../io/errors';
import type { Fields } from '../io/frame';
import type { Class } from '../io/types';
import type { JsonOptions } from './walk';

/** @internal What class-transformer's decorators, and ours, have recorded. */
export const storage = defaultMetadataStorage as MetadataStorage;

/** Standard decorators never see their class, so what they say waits by its metadata object. */
const waiting = new WeakMap<object, ((type: Class) => void)[]>();

/** @internal */
export function recordLater(metadata: object, record: (type: Class) => void): void {
  waiting.set(metadata, [...(waiting.get(metadata) ?? []), record]);
}

/** @internal Records what standard decorators have said about a class and its bases. */
export function catchUp(type: Class): void {
  for (let each: unknown = type; typeof each === 'function'; each = Object.getPrototypeOf(each)) {
    const metadata = Object.getOwnPropertyDescriptor(each, Symbol.metadata)?.value as object;
    for (const record of waiting.get(metadata) ?? []) record(each as Class);
    waiting.delete(metadata);
  }
}

let shared: boolean | undefined;

function isShared(): boolean {
  class Probe {}
  Expose()(Probe);
  return storage.getStrategy(Probe) === 'exposeAll';
}

/**
 * A bundler may resolve 'class-transformer' to its ES build, which has a storage of its own. Rules
 * that went there cannot be read, but they show when that build converts a stand-in.
 * @internal
 */
export function checkVisible(type: Class, properties: string[], options: JsonOptions): void {
  if ((shared ??= isShared())) return;
  const marks: Fields = Object.fromEntries(properties.map((name) => [name, Symbol()]));
  const blank = (): Fields => Object.create({ constructor: type }) as Fields;
  const untouched = (result: Fields): boolean =>
    Object.keys(result).length === properties.length &&
    properties.every((name) => result[name] === marks[name]);
  const { groups, version } = options;
  let cause: unknown;
  try {
    const plain = instanceToPlain(Object.assign(blank(), marks), { groups, version });
    const back = plainToClassFromExist(blank(), marks, { groups, version });
    if (untouched(plain) && untouched(back)) return;
  } catch (error) {
    cause = error;
  }
  const reason = 'this bundle holds two builds of class-transformer';
  const fix = "import Expose, Exclude and Transform from 'bytetag/json'";
  throw new SchemaError('BAD_MODEL', `${reason}; ${fix}`, { path: type.name, cause });
}
