import { OUT_OF_LINE } from '../../io/frame';
import type { Input } from '../../io/input';
import type { Coder } from '../core/coder';
import { force, Lazy } from '../core/lazy';

/** Counts the bytes read through pointers since the last count, so that they cannot multiply. */
function account(input: Input, extra: number): void {
  const { shared, limits } = input;
  if (input.uncounted >= 0) {
    shared.pointerBytes += Math.abs(input.position - input.uncounted);
    input.uncounted = input.position;
  }
  const usual = 8 * (shared.size + shared.decompressedBytes) + 2 ** 22;
  const most = limits.pointerBytes >= 0 ? limits.pointerBytes : usual;
  if ((shared.pointerBytes += extra) > most) {
    input.exceed('pointerBytes', 'the number of bytes read through pointers', most);
  }
}

/** @internal Reads a value at an absolute offset, named at `from`. The cursor stays where it is. */
export function readAt(
  input: Input,
  position: number,
  target: Coder,
  from: number,
  lazy = false,
): unknown {
  const { home } = input;
  const there = input.fork();
  there.window = home;
  there.setEnd(home.end);
  account(input, 1);
  const load = (cursor: Input): unknown => {
    if (position < home.start || !cursor.has(position - cursor.position)) {
      cursor.fail('BAD_OFFSET', `the offset leads to byte ${position}, outside the data`, from);
    }
    cursor.seek((cursor.uncounted = position));
    const { owner } = cursor.frame;
    const { bitRuns } = owner;
    owner.bitRuns = OUT_OF_LINE;
    const value = force(cursor.trace('(target)', target));
    cursor.closeBits();
    owner.bitRuns = bitRuns;
    account(cursor, 0);
    home.reach = Math.max(home.reach, cursor.position);
    return value;
  };
  if (!lazy) return load(there);
  there.frame = input.frame.snapshot();
  if (input.eager) {
    let held: [unknown] | undefined;
    const once = (): unknown => (held ??= [load(there)])[0];
    (input.shared.owed ??= []).push(once);
    return new Lazy(once);
  }
  // The target's size is unknown, so anything up to the end may belong to it.
  home.reach = home.end;
  // Generated code leaves it to the top-level call to find an exact error, and that is over.
  there.compiled = false;
  return new Lazy(() => load(there.fork()));
}
