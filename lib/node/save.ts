import { encode, encodeAll, type EncodeOptions } from '../api/encode';
import { writeAtomically, writeAtomicallySync } from './atomic-write';

/**
 * Writes a value as a whole file. Whatever fails, the file is wholly old or wholly new.
 * The value is encoded before the call returns, so later edits do not reach the file.
 */
export async function save<T>(
  value: T,
  path: string | URL,
  options?: EncodeOptions<T>,
): Promise<void> {
  await writeAtomically(path, encode(value, options));
}

/** As {@link save}, for back-to-back records. */
export async function saveAll<T>(
  values: Iterable<T>,
  path: string | URL,
  options?: EncodeOptions<T>,
): Promise<void> {
  await writeAtomically(path, encodeAll(values, options));
}

/** The blocking form of {@link save}. */
export function saveSync<T>(value: T, path: string | URL, options?: EncodeOptions<T>): void {
  writeAtomicallySync(path, encode(value, options));
}

/** The blocking form of {@link saveAll}. */
export function saveAllSync<T>(
  values: Iterable<T>,
  path: string | URL,
  options?: EncodeOptions<T>,
): void {
  writeAtomicallySync(path, encodeAll(values, options));
}
