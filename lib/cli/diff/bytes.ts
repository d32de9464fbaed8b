import { toHex } from '../../io/bytes';
import { plural } from '../../io/errors';
import { align, BYTES } from './align';
import { type Difference, kindOf } from './difference';

/** How many bytes of a change are shown. */
const SHOWN = 16;

/** @internal */
export type Run = [from: number, to: number];

/** @internal Some runs of a file's bytes, seen as one sequence. */
export class Pieces {
  readonly bytes: Uint8Array;
  /** Where each run starts in `bytes`, and then where the last one ends. */
  private readonly starts = [0];

  /** `place` is where an insertion goes if there are no runs. */
  constructor(
    file: Uint8Array,
    private readonly runs: Run[],
    private readonly place: number,
  ) {
    for (const [from, to] of runs) this.starts.push(this.starts.at(-1)! + to - from);
    const views = runs.map(([from, to]) => file.subarray(from, to));
    this.bytes = views.length === 1 ? views[0] : Buffer.concat(views);
  }

  /** The offset in the file of an index, and how many bytes up to `end` follow it without a break. */
  locate(index: number, end: number): [offset: number, length: number] {
    const { runs, starts } = this;
    if (!runs.length) return [this.place, 0];
    let low = 0;
    for (let high = runs.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= index) low = middle;
      else high = middle - 1;
    }
    return [runs[low][0] + index - starts[low], Math.min(end, starts[low + 1]) - index];
  }
}

/** @internal A few bytes in hex, and as text if they are that. */
export function showBytes(bytes: Uint8Array): string {
  const shown = bytes.subarray(0, SHOWN);
  const text = String.fromCharCode(...shown);
  const quoted = /^[ -~]{2,}$/.test(text) ? ` ${JSON.stringify(text)}` : '';
  return toHex(shown, ' ') + (bytes.length > SHOWN ? ' …' : '') + quoted;
}

/** @internal Describes the replacement of some bytes, or of none, by others. */
export function describeBytes(old: Uint8Array, now: Uint8Array): Pick<Difference, 'kind' | 'text'> {
  const sides = [old, now].filter(({ length }) => length);
  const sizes = [...new Set(sides.map(({ length }) => plural(length)))].join(' -> ');
  return {
    kind: kindOf(old.length, now.length),
    text: `${sides.map(showBytes).join(' -> ')} (${sizes})`,
  };
}

/** @internal */
export function* diffBytes(a: Pieces, b: Pieces, path: string): Generator<Difference> {
  for (const change of align(a.bytes, b.bytes, BYTES)) {
    for (let { aFrom, bFrom } = change; aFrom < change.aTo || bFrom < change.bTo;) {
      const [aAt, aLength] = a.locate(aFrom, change.aTo);
      const [bAt, bLength] = b.locate(bFrom, change.bTo);
      const old = a.bytes.subarray(aFrom, (aFrom += aLength));
      const now = b.bytes.subarray(bFrom, (bFrom += bLength));
      yield { aAt, bAt, path, ...describeBytes(old, now) };
    }
  }
}
