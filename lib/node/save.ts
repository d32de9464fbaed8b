import { encode, encodeAll, type EncodeOptions } from '../api/encode';
import { checkCall } from '../io/options';
import { RecordEncoder } from '../streams/record-encoder';
import { writeAtomically, writeAtomicallySync } from './atomic-write';
import { BLOCK } from './descriptors';

/**
 * Writes a value as a whole file. Whatever fails, the file is wholly old or wholly new.
 * The value is encoded before the call returns, so later edits do not reach the file.
 * @example await save(new Point(), 'point.bin');
 */
export async function save<T>(
  value: T,
  path: string | URL,
  options?: EncodeOptions<T>,
): Promise<void> {
  await writeAtomically(path, encode(value, options));
}

/**
 * As {@link save}, for back-to-back records. Those of an async iterable are encoded as they come,
 * so they need not fit in memory, and the file is replaced after the last.
 * @example await saveAll([new Point(), new Point()], 'points.bin');
 */
export async function saveAll<T>(
  values: Iterable<T> | AsyncIterable<T>,
  path: string | URL,
  options?: EncodeOptions<T>,
): Promise<void> {
  checkCall(options);
  const data = isAsync(values) ? blocks(values, options) : encodeAll(values, options);
  await writeAtomically(path, data);
}

function isAsync<T>(values: Iterable<T> | AsyncIterable<T>): values is AsyncIterable<T> {
  return Symbol.asyncIterator in Object(values);
}

async function* blocks<T>(
  values: AsyncIterable<T>,
  options: EncodeOptions<T> | undefined,
): AsyncGenerator<Uint8Array> {
  const encoder = new RecordEncoder(options);
  for await (const value of values) {
    encoder.add(value);
    if (encoder.output.pos >= BLOCK) yield encoder.drain();
  }
  yield encoder.drain();
}

/**
 * The blocking form of {@link save}.
 * @example saveSync(new Point(), 'point.bin');
 */
export function saveSync<T>(value: T, path: string | URL, options?: EncodeOptions<T>): void {
  writeAtomicallySync(path, encode(value, options));
}

/**
 * The blocking form of {@link saveAll}.
 * @example saveAllSync([1, 2, 3], 'words.bin', { type: codec.u16 });
 */
export function saveAllSync<T>(
  values: Iterable<T>,
  path: string | URL,
  options?: EncodeOptions<T>,
): void {
  writeAtomicallySync(path, encodeAll(values, options));
}
