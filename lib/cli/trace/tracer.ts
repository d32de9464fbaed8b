// The one file through which explain, explore and diff reach into the library's reader.
import { readWhole } from '../../api/decode';
import { pathOf, readPast } from '../../api/records';
import { inputOver } from '../../by-hand/binary-reader';
import { explainRead, type Explanation } from '../../explain/explain';
import { type Bounds, walk } from '../../explain/walk';
import { DecodeError } from '../../io/errors';
import type { Input, Readable } from '../../io/input';
import type { Type } from '../../io/types';
import { coderOf } from '../../schema/models';
import type { Layout } from '../layout';
import { Trace } from './trace';

/** Reads one value, or with `all`, the records, which only their parts keep. */
function readLayout(input: Input, { type, all, header, options }: Layout): unknown {
  if (!all) return readWhole(input, coderOf(type), options);
  const whole = (of: Type, index?: number): Readable => ({
    read: () => readPast(input, coderOf(of), index),
  });
  if (header) input.trace('(header)', whole(header));
  for (let index = 0; input.has(1); index++) {
    const offset = input.position;
    input.lastRecord = input.trace(index, whole(type, index));
    if (input.position > offset) continue;
    throw new DecodeError('LIMIT', 'a record takes no bytes, so they would never end', { offset });
  }
  return undefined;
}

/** @internal `explain`, also of a run of records. */
export function explainLayout(layout: Layout, bytes: Uint8Array, bounds: Bounds): Explanation {
  const options = { ...layout.options, ...bounds };
  return explainRead(layout.type, bytes, (input) => readLayout(input, layout), options);
}

/** @internal The same tree as `explainLayout` gives, as a `Trace`. Without a layout it is bare. */
export function traceLayout(layout: Layout | undefined, bytes: Uint8Array, bounds: Bounds): Trace {
  if (!layout) return new Trace(bytes, '(no model)');
  const trace = new Trace(bytes, pathOf(coderOf(layout.type)));
  const read = (input: Input): unknown => readLayout(input, layout);
  trace.error = walk(inputOver(bytes, layout.options), read, trace, bounds);
  trace.reorder();
  return trace;
}
