import { startsWith } from './input';
import { native } from './utf8';

/** Up to this many bytes, a loop beats the cost of a call into the platform. */
const NEAR = 64;

/** @internal The index at which a mark first lies between two others, on a multiple of `unit`, or -1. */
export function findMark(
  bytes: Uint8Array,
  start: number,
  end: number,
  mark: Uint8Array,
  unit: number,
): number {
  const first = mark[0];
  const last = end - mark.length;
  let near = unit > 1 || last < start + 2 * NEAR ? last : start + NEAR;
  for (let at = start; at >= 0;) {
    for (; at <= near; at += unit)
      if (bytes[at] === first && (mark.length < 2 || startsWith(bytes, at, mark))) return at;
    if (at > last) break;
    const { indexOf } = (end < 2 ** 31 && native) || bytes;
    // A view keeps the platform's search from running past the end.
    at = near = indexOf.call(bytes.subarray(0, last + 1), first, at);
  }
  return -1;
}

/** @internal Passes over a run of one byte, four at a time. It may stop short of the run's end. */
export function skipRun(b: Uint8Array, at: number, end: number, fill: number): number {
  while (
    at + 4 <= end &&
    !((b[at] ^ fill) | (b[at + 1] ^ fill) | (b[at + 2] ^ fill) | (b[at + 3] ^ fill))
  )
    at += 4;
  return at;
}
