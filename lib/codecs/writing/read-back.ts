import { Input } from '../../io/input';
import type { Draft } from './draft';

/** @internal A cursor over what has been written, in a window that ends at an absolute offset. */
export function readBack(draft: Draft, end: number): Input {
  const { base, origin, le, lsb, args, limits, anchor, peeker, record, lastRecord } = draft;
  const input = new Input();
  Object.assign(input, { origin, le, lsb, args, limits, anchor, peeker, record, lastRecord });
  input.handle = draft.reader;
  input.end = Math.min(end, draft.position);
  input.window = { start: draft.windowStart, end: input.end, reach: 0 };
  input.home = { start: Math.max(draft.home.start, base), end: input.end, reach: 0 };
  input.shared.size = input.end - base;
  input.attach(draft.bytes.subarray(0, input.end - base), base);
  return input;
}
