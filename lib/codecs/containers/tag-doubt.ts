// An edit of an array of plain values may have several readings. That matters only to their tags.
import { toHex } from '../../io/bytes';
import { namesBelow, type Spot } from '../writing/listing';
import { embed, indexesByValue, isObject, NEW, type Sources } from '../writing/sources';

type TagAt = (index: number) => string;

/** Numbers the elements so that equal values have one number until their tag changes. */
function runsOfTags(groups: Map<unknown, number[]>, tagAt: TagAt): number[] {
  const runs: number[] = [];
  for (const group of groups.values()) {
    group.forEach((index, n) => {
      runs[index] = n && runs[group[n - 1]] + +(tagAt(index) !== tagAt(group[n - 1]));
    });
  }
  return runs;
}

function afterRemoval({ before, after, indexes }: Sources, tagAt: TagAt): number {
  const latest = embed(after, before, true)!;
  const runs = runsOfTags(indexesByValue(before), tagAt);
  return indexes.findIndex((index, i) => runs[index] !== runs[latest[i]]);
}

function afterMoves({ before, after, indexes }: Sources, tagAt: TagAt): number {
  const groups = indexesByValue(before);
  const runs = runsOfTags(groups, tagAt);
  // `shift()` and `push(12)` make [11, 12] of [10, 11], and so does adding 1 to each.
  const mayBeEdits =
    after.length === before.length &&
    indexes.includes(NEW) &&
    !after.some((item, i) => isObject(item) && indexes[i] !== NEW && indexes[i] !== i);
  return after.findIndex(
    (item, i) =>
      runs[groups.get(item)?.at(-1) ?? NEW] || (mayBeEdits && tagAt(indexes[i]) !== tagAt(i)),
  );
}

/** @internal The first element that could as well have a source with another tag, or -1. */
export function findTagInDoubt({ hidden, place }: Spot, sources: Sources): number {
  const tagAt = (index: number): string => {
    const element = `${place}[${index}]`;
    return namesBelow({ hidden, place: element })
      .filter((name) => /^:tag\d*$/.test(name))
      .map((name) => name + toHex(hidden!.get(element + name)!))
      .join();
  };
  if (sources.edit === 'removal') return afterRemoval(sources, tagAt);
  return sources.edit === 'moves' ? afterMoves(sources, tagAt) : -1;
}
