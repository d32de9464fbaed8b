import { isDeepStrictEqual } from 'node:util';
import { plural } from '../../io/errors';
import { FIELD, UNREAD } from '../page/shared/tree';
import type { Trace } from '../trace/trace';
import { align, bestSplit, ELEMENTS } from './align';
import type { Change } from './sequence';
import { diffBytes, Pieces } from './bytes';
import type { Difference } from './difference';
import { Side } from './side';
import { diffValues, elementsPath, isScalar, preview } from './values';

/** Parts that follow from their value, and so are not told beside a change of that. */
const BOOKKEEPING = ['(length)', '(present)'];

/** @internal What differs between two reads: the fields, and the bytes that those leave over. */
export function diffTraces(first: Trace, second: Trace): Difference[] {
  const comparison = new Comparison(new Side(first), new Side(second));
  const { a, b, found, movedPointers } = comparison;
  if (first.roles[0] !== UNREAD) comparison.compare(0, 0);
  for (const difference of diffBytes(a.unsettled(), b.unsettled(), '')) found.push(difference);
  if (found.length) return found.sort((x, y) => x.bAt - y.bAt);
  if (movedPointers.length) return movedPointers;
  // The files may still differ, as in the length of some padding.
  const whole = ({ bytes }: Trace): Pieces => new Pieces(bytes, [[0, bytes.length]], 0);
  return [...diffBytes(whole(first), whole(second), '')];
}

/** Walks two trees side by side. `x` is always a part of `a`, and `y` one of `b`. */
class Comparison {
  readonly found: Difference[] = [];
  /** One insertion moves many targets, so these are told only if nothing else differs. */
  readonly movedPointers: Difference[] = [];

  constructor(
    readonly a: Side,
    readonly b: Side,
  ) {}

  compare(x: number, y: number): void {
    const { a, b, found } = this;
    if (this.haveSameBytes(x, y) || this.isBlankPadding(x, y)) return this.settle(x, y);
    const [xs, ys] = [a.children(x), b.children(y)];
    const cut = a.isCut(x) || b.isCut(y);
    const whole = !a.failed(x) && !b.failed(y);
    if (whole && this.compareMovedOut(x, y)) return this.settle(x, y);
    const [old, now] = [a.columns.value(x), b.columns.value(y)];
    const isComposite = [a, b].some((side, i) =>
      [xs, ys][i].some(
        (child) => !/^\((?!target|key|value|more|header)/.test(side.columns.label(child)),
      ),
    );
    const isOtherKind =
      Object(old).constructor !== Object(now).constructor || (old === null) !== (now === null);
    if (whole && isOtherKind && isComposite) {
      const texts = [old, now].map(
        (value) => (isScalar(value) ? '' : `${Object(value).constructor?.name} `) + preview(value),
      );
      const text = texts.join(' -> ');
      found.push({ kind: 'changed', aAt: a.place(x), bAt: b.place(y), path: b.path(y), text });
      return this.settle(x, y);
    }

    const before = found.length;
    const minor: [number, number][] = [];
    this.compareElements(x, y, xs, ys, cut);
    this.compareNamed(x, y, xs, ys, minor);
    if (cut) return minor.forEach(([i, j]) => this.compare(i, j));
    this.compareOwn(x, y, whole && !isComposite);
    const explained = found.length > before;
    for (const [i, j] of minor) {
      if (explained) this.settle(i, j);
      else this.compare(i, j);
    }
  }

  /** Tells how the values differ, where only one side has its value behind a pointer, as TIFF's longer ones are. */
  private compareMovedOut(x: number, y: number): boolean {
    const { a, b, found } = this;
    const [i, j] = [a.targetOf(x), b.targetOf(y)];
    if ((i === undefined) === (j === undefined)) return false;
    const [old, now] = [a.columns.value(i ?? x), b.columns.value(j ?? y)];
    if (old == null || now == null || isDeepStrictEqual(old, now)) return false;
    const { length } = found;
    for (const finding of diffValues(b.path(y), old, now))
      found.push({ aAt: a.place(i ?? x), bAt: b.place(j ?? y), ...finding });
    return found.length > length;
  }

  /** Padding changes its length with whatever comes before it. */
  private isBlankPadding(x: number, y: number): boolean {
    const { a, b } = this;
    if (a.columns.name(x) !== '(padding)') return false;
    return new Set([...a.ownBytes(x).bytes, ...b.ownBytes(y).bytes]).size <= 1;
  }

  private haveSameBytes(x: number, y: number): boolean {
    const { a, b } = this;
    const [aFrom, bFrom] = [a.from(x), b.from(y)];
    const length = a.to(x) - aFrom;
    if (length !== b.to(y) - bFrom || !a.isPlain(x) || !b.isPlain(y)) return false;
    const [left, right] = [a.columns.bytes, b.columns.bytes];
    for (let i = 0; i < length; i++) if (left[aFrom + i] !== right[bFrom + i]) return false;
    return true;
  }

  /** Compares the bytes that no child takes: by their value, if they are all of one. */
  private compareOwn(x: number, y: number, byValue: boolean): void {
    const { a, b, found } = this;
    const [old, now] = [a.columns.value(x), b.columns.value(y)];
    const [left, right] = [a.ownBytes(x), b.ownBytes(y)];
    const before = found.length;
    const isStored = (value: unknown, { bytes }: Pieces): boolean =>
      value instanceof Uint8Array && !Buffer.compare(value, bytes);
    const hasValue =
      old instanceof Uint8Array
        ? !(isStored(old, left) && isStored(now, right))
        : a.columns.roles[x] === FIELD && a.columns.name(x) !== '(more)';
    if (byValue && hasValue && !isDeepStrictEqual(old, now)) {
      const list = a.columns.name(x) === '(offset)' ? this.movedPointers : found;
      for (const finding of diffValues(b.path(y), old, now))
        list.push({ aAt: a.place(x), bAt: b.place(y), ...finding });
      if (list !== found) return this.settle(x, y);
    }
    if (found.length === before && Buffer.compare(left.bytes, right.bytes)) {
      for (const difference of diffBytes(left, right, b.path(y))) found.push(difference);
    }
    // A bit field that is as it was says nothing of the spare bits beside it.
    const inPhase = a.columns.bitOffsets[x] % 8 === b.columns.bitOffsets[y] % 8;
    if (!a.isAligned(x) && inPhase && found.length === before) return;
    a.settleOwn(x);
    b.settleOwn(y);
  }

  /** Pairs the children that are not elements by their labels. Bookkeeping goes to `minor`. */
  private compareNamed(
    x: number,
    y: number,
    xs: number[],
    ys: number[],
    minor: [number, number][],
  ): void {
    const { a, b } = this;
    // Trailing bytes are compared with whatever else is left over.
    const named = ({ columns }: Side, parts: number[]): number[] =>
      parts.filter(
        (part) => typeof columns.name(part) === 'string' && columns.roles[part] !== UNREAD,
      );
    const unpaired = named(b, ys);
    for (const i of named(a, xs)) {
      const name = a.columns.name(i) as string;
      const index = unpaired.findIndex((j) => b.columns.name(j) === name);
      if (index < 0) {
        if (!b.isCut(y))
          this.addAlone('removed', a, [i], unpaired.length ? b.from(unpaired[0]) : b.to(y));
        continue;
      }
      const [j] = unpaired.splice(index, 1);
      if (BOOKKEEPING.includes(name)) minor.push([i, j]);
      else this.compare(i, j);
    }
    if (a.isCut(x)) return;
    for (const j of unpaired) {
      const later = ys.slice(ys.indexOf(j)).map((each) => b.columns.name(each));
      const next = xs.find((i) => later.includes(a.columns.name(i)));
      this.addAlone('inserted', b, [j], next === undefined ? a.to(x) : a.from(next));
    }
  }

  private compareElements(
    x: number,
    y: number,
    allXs: number[],
    allYs: number[],
    cut: boolean,
  ): void {
    const { a, b } = this;
    const xs = allXs.filter((part) => typeof a.columns.name(part) === 'number');
    const ys = allYs.filter((part) => typeof b.columns.name(part) === 'number');
    if (!xs.length && !ys.length) return;
    const hashes = (side: Side, parts: number[]): Int32Array =>
      new Int32Array(parts.length).map((_, i) => side.hash(parts[i]));
    const changes = align(hashes(a, xs), hashes(b, ys), ELEMENTS);
    let [i, j] = [0, 0];
    // Equal hashes only choose the pairs. Each is still compared.
    const pairUpTo = (end: number): void => {
      while (i < end) this.compare(xs[i++], ys[j++]);
    };
    for (const change of changes) {
      const { aFrom, aTo, bFrom, bTo } = change;
      const pairs = Math.min(aTo - aFrom, bTo - bFrom);
      const reachesCut =
        cut && ((a.isCut(x) && aTo === xs.length) || (b.isCut(y) && bTo === ys.length));
      pairUpTo(aFrom + (reachesCut ? pairs : this.splitOf(xs, ys, change)));
      if (reachesCut) return;
      const [dropped, added] = [aTo - aFrom - pairs, bTo - bFrom - pairs];
      if (dropped)
        this.addAlone(
          'removed',
          a,
          xs.slice(i, (i += dropped)),
          j < ys.length ? b.from(ys[j]) : b.to(y),
        );
      if (added)
        this.addAlone(
          'inserted',
          b,
          ys.slice(j, (j += added)),
          i < xs.length ? a.from(xs[i]) : a.to(x),
        );
    }
    pairUpTo(xs.length);
  }

  /** Where, among elements that all changed, the surplus of one side is likeliest to be. */
  private splitOf(xs: number[], ys: number[], { aFrom, aTo, bFrom, bTo }: Change): number {
    const { a, b } = this;
    const pairs = Math.min(aTo - aFrom, bTo - bFrom);
    if (aTo - aFrom === bTo - bFrom) return pairs;
    const likeness = (i: number, j: number): number => {
      const others = b.children(b.located(ys[j]));
      return a
        .children(a.located(xs[i]))
        .filter((child, n) => n < others.length && a.hash(child) === b.hash(others[n])).length;
    };
    return bestSplit(
      pairs,
      (n) => likeness(aFrom + n, bFrom + n) - likeness(aTo - pairs + n, bTo - pairs + n),
    );
  }

  /** Reports a field, or a run of elements, that only one side has. `other` is its place in the other. */
  private addAlone(kind: 'inserted' | 'removed', side: Side, parts: number[], other: number): void {
    const { columns } = side;
    const [first] = parts;
    if (side.failed(first)) return;
    const name = columns.name(first);
    const own = side.place(first);
    const [aAt, bAt] = kind === 'removed' ? [own, other] : [other, own];
    const path =
      typeof name === 'number'
        ? elementsPath(side.path(first).replace(/\[\d+\]$/, ''), name, parts.length)
        : side.path(first);
    const size = side.to(parts.at(-1)!) - side.from(first);
    const values = parts.slice(0, 7).map((part) => columns.value(part));
    const isBytes = columns.roles[first] !== FIELD && values[0] === undefined;
    const shown = isBytes
      ? preview(side.ownBytes(first).bytes)
      : preview(parts.length > 1 ? values : values[0]);
    if (size || !String(name).startsWith('('))
      this.found.push({ kind, aAt, bAt, path, text: `${shown} (${plural(size)})` });
    for (const part of parts) side.settle(part);
  }

  private settle(x: number, y: number): void {
    this.a.settle(x);
    this.b.settle(y);
  }
}
