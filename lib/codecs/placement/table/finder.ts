import { GIVE_UP } from '../../../compile/program';
import { mappedBytes } from '../../../io/hidden';
import type { AsRead } from '../as-read';

type Finder = (holder: object, name: string) => number;

/** So many searches of all the targets take about as long as to index them. */
const MOST_SEARCHES = 32;

/** @internal Returns a function that gives the index that a target had when it was read, or -1. It tries `next` first. */
export function finderOf(old: AsRead, next: number): Finder {
  const { wereLazy } = old;
  let indexed: Finder | undefined;
  let searches = 0;
  // Mostly a few have come or gone, and the rest are in their order.
  const isAt = (index: number, holder: object, name: string): boolean =>
    old.holderOf(index) === holder && old.nameOf(index) === name;
  return (holder, name) => {
    if (!wereLazy && isAt(next, holder, name)) return next++;
    if (!wereLazy && isAt(next - 1, holder, name)) return next - 1;
    const maySearch = !wereLazy && !mappedBytes(holder) && searches++ < MOST_SEARCHES;
    let index = maySearch ? old.indexOf(holder) : (indexed ??= indexOf(old))(holder, name);
    while (maySearch && index >= 0 && old.nameOf(index) !== name)
      index = old.indexOf(holder, index + 1);
    if (index >= 0) next = index + 1;
    return index;
  };
}

function indexOf(old: AsRead): Finder {
  const byName = new Map<string, Map<unknown, number>>();
  for (let i = 0; i < old.count; i++) {
    const [holder, name] = [old.holderOf(i), old.nameOf(i)];
    if (!byName.has(name)) byName.set(name, new Map());
    // A lazy target may have been read for a copy of its holder, which has the same hidden bytes.
    const hidden = mappedBytes(holder!);
    for (const key of hidden ? [holder, hidden] : [holder]) byName.get(name)!.set(key, i);
  }
  return (holder, name) => {
    const [indexes, hidden] = [byName.get(name), mappedBytes(holder)];
    const index = indexes?.get(holder) ?? (hidden && indexes?.get(hidden)) ?? -1;
    // It has brought a place along, which may be one in this layout.
    if (index < 0 && hidden?.get(name)?.length) throw GIVE_UP;
    return index;
  };
}
