import { startsWith } from './input';
import { native } from './utf8';

/** Up to this many bytes, a loop beats the cost of a call into the platform. */
const NEAR = 96;

/** @internal The index at which a mark first lies between two others, on a multiple of `unit`, or -1. */
export function findMark(
  bytes: Uint8Array,
  start: number,
  end: number,
  mark: Uint8Array,
  unit: number,
): number {
  const first = mark[0];
  for (let at = start, last = end - mark.length; at <= last; at += unit) {
    if (bytes[at] === first && (mark.length < 2 || startsWith(bytes, at, mark))) return at;
    if (at === start + NEAR && unit < 2) return findFar(bytes, at, last, mark);
  }
  return -1;
}

function findFar(bytes: Uint8Array, at: number, last: number, mark: Uint8Array): number {
  const { indexOf } = (last < 2 ** 28 && native) || bytes;
  // A view keeps the platform's search from running past the end.
  const view = bytes.subarray(0, last + 1);
  while ((at = indexOf.call(view, mark[0], at + 1)) >= 0 && !startsWith(bytes, at, mark));
  return at;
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
