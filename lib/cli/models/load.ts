import { realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { CoderFactory } from '../../codecs/core/factory';
import type { Type } from '../../io/types';
import { coderOf, isModelClass } from '../../schema/models';
import { badUsage, fileFailure } from '../failure';
import { requireOwn } from '../own';
import { bundle } from './bundle';
import { isDescription, SCRIPT } from './file-kinds';

type Exports = Record<string, unknown>;

const AsyncFunction = (async () => {}).constructor as FunctionConstructor;

/** @internal Takes `file.ts#Class` apart. */
export function splitReference(reference: string): { file: string; name: string | undefined } {
  const [, file = reference, name] = /^(.+)#([^#/\\.]*)$/s.exec(reference) ?? [];
  return { file, name };
}

/** @internal Loads types that are named as `file.ts#Class`. Each file runs once. */
export class Models {
  private readonly loaded = new Map<string, Exports>();
  private readonly sources = new Set<string>();

  /** The models' files as they were named, then all that they import, and their tsconfig files. */
  get files(): string[] {
    return [...this.loaded.keys(), ...this.sources];
  }

  async load(reference: string, importPaths: string[] = []): Promise<Type> {
    const { file, name } = splitReference(reference);
    const exports = this.loaded.get(file) ?? (await evaluate(file, this.sources, importPaths));
    this.loaded.set(file, exports);
    const type = pick(exports, file, name);
    // A mistake in the model shows now, before any input is waited for.
    coderOf(type);
    return type;
  }
}

async function evaluate(
  file: string,
  sources: Set<string>,
  importPaths: string[],
): Promise<Exports> {
  try {
    if (statSync(file).isDirectory()) badUsage(`cannot read the model ${file}: it is a folder`);
  } catch (error) {
    throw fileFailure(`read the model ${file}`, error);
  }
  if (!SCRIPT.test(file) && !isDescription(file)) {
    badUsage(
      `${file} is no TypeScript, JavaScript or .ksy file; the model comes first: file.ts#Class`,
    );
  }
  const path = resolve(file);
  const code = await bundle(realpathSync(path), sources, importPaths);
  let exports!: Exports;
  const host = { requireOwn, deliver: (namespace: Exports) => (exports = namespace) };
  try {
    const body = `'use strict';${code}`;
    await new AsyncFunction('require', '__bytetagHost', body)(createRequire(path), host);
  } catch (error) {
    badUsage(
      `${file} failed as it was loaded: ${String(error).split('\n')[0]}${importHint(error)}`,
    );
  }
  return exports;
}

/** Models are not type-checked, so a decorator that was not imported shows only now. */
function importHint(error: unknown): string {
  const [, name] = /^ReferenceError: (\w+) is not defined$/.exec(String(error)) ?? [];
  const isOurs = name && Object.hasOwn(requireOwn('bytetag') as Exports, name);
  return isOurs ? `; import it from 'bytetag'` : '';
}

function isType(value: unknown): value is Type {
  return value instanceof CoderFactory || isModelClass(value);
}

function pick(exports: Exports, file: string, name: string | undefined): Type {
  const names = Object.keys(exports).filter((key) => isType(exports[key]));
  if (!name && (names.length === 1 || names.includes('default'))) {
    return (isType(exports.default) ? exports.default : exports[names[0]]) as Type;
  }
  if (name) {
    const fallback = exports.default as { name?: string } | undefined;
    const named = Object.hasOwn(exports, name) ? exports[name] : undefined;
    const found = named ?? (fallback?.name === name ? fallback : undefined);
    if (isType(found)) return found;
  }
  const problem = !name
    ? `name a model, as in ${file}#Class`
    : Object.hasOwn(exports, name)
      ? `${name} in ${file} is neither a class with bytetag decorators nor a codec`
      : `${file} does not export ${name}`;
  badUsage(`${problem}; it exports ${names.join(', ') || 'no model'}`);
}
