import { type DecodeOptions, readWhole } from '../api/decode';
import { pathOf } from '../api/records';
import { inputOver } from '../by-hand/binary-reader';
import type { ByteSource } from '../io/bytes';
import type { DecodeError } from '../io/errors';
import type { Input, Readable } from '../io/input';
import { CALL_OPTIONS, checkCall, checkCount } from '../io/options';
import type { Type } from '../io/types';
import { coderOf } from '../schema/models';
import { type ExplainedPart, Parts } from './part';
import { render } from './text';
import { walk } from './walk';

/** Options of {@link explain}. Elements past a bound are read, but share one `(more)` part. */
export interface ExplainOptions extends DecodeOptions {
  /** How many elements of each array get a part of their own. Default: `Infinity`. */
  maxElements?: number;
  /** The size of the tree from which arrays show their first element only. Default: 250,000. */
  maxParts?: number;
}

/** What {@link explain} found. */
export interface Explanation<T = unknown> {
  /** The tree of all that was read. */
  readonly root: ExplainedPart;
  /** What `decode` would return; `undefined` after a failure. */
  readonly value: T | undefined;
  /** What `decode` would throw. */
  readonly error: DecodeError | undefined;
  /** The annotated hex dump. */
  toString(): string;
}

/**
 * Reads as `decode` does, and tells where every field lies. Bad bytes do not make it throw.
 * @example console.log(`${explain(Point, fromHex('01 02'))}`); // each field beside its bytes
 */
export function explain<T>(
  type: Type<T>,
  bytes: ByteSource,
  options?: ExplainOptions,
): Explanation<T> {
  checkCall(options, `${CALL_OPTIONS} maxElements maxParts`);
  const read = (input: Input): unknown => readWhole(input, coderOf(type), options);
  return explainRead(type, bytes, read, options) as Explanation<T>;
}

/** @internal Explains any way of reading `type` from the bytes. */
export function explainRead(
  type: Type,
  source: ByteSource,
  read: Readable['read'],
  options: ExplainOptions = {},
): Explanation {
  const { maxElements = Infinity, maxParts = 250_000 } = options;
  if (maxElements !== Infinity) checkCount('maxElements', maxElements);
  if (maxParts !== Infinity) checkCount('maxParts', maxParts);
  const parts = new Parts(pathOf(coderOf(type)));
  const input = inputOver(source, options);
  const { bytes } = input;
  const error = walk(input, read, parts, { maxElements, maxParts });
  const { root } = parts;
  return { root, value: root.value, error, toString: () => render(root, error, bytes) };
}
