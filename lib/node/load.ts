import fs from 'node:fs';
import { decode, decodeAll, type DecodeOptions } from '../api/decode';
import type { ReadOptions } from '../io/options';
import type { Type } from '../io/types';

/**
 * Reads a whole file as one value.
 * @example
 * await save(new Point(), 'point.bin');
 * const point = await load(Point, 'point.bin');
 */
export async function load<T>(
  type: Type<T>,
  path: string | URL,
  options?: DecodeOptions,
): Promise<T> {
  return decode(type, await fs.promises.readFile(path), options);
}

/**
 * Reads a whole file as back-to-back records. For a file larger than memory, use `records`.
 * @example
 * await saveAll([new Point(), new Point()], 'points.bin');
 * const points = await loadAll(Point, 'points.bin');
 */
export async function loadAll<T>(
  type: Type<T>,
  path: string | URL,
  options?: ReadOptions,
): Promise<T[]> {
  return decodeAll(type, await fs.promises.readFile(path), options);
}

/**
 * The blocking form of {@link load}.
 * @example
 * saveSync(new Point(), 'point.bin');
 * const point = loadSync(Point, 'point.bin');
 */
export function loadSync<T>(type: Type<T>, path: string | URL, options?: DecodeOptions): T {
  return decode(type, fs.readFileSync(path), options);
}

/**
 * The blocking form of {@link loadAll}.
 * @example
 * saveAllSync([new Point(), new Point()], 'points.bin');
 * const points = loadAllSync(Point, 'points.bin');
 */
export function loadAllSync<T>(type: Type<T>, path: string | URL, options?: ReadOptions): T[] {
  return decodeAll(type, fs.readFileSync(path), options);
}
