import { Scrap, scrapStoreOf } from '../../../compile/scraps';
import { type Fields, Frame, snapshotOf } from '../../../io/frame';
import { hide } from '../../../io/hidden';
import type { Input } from '../../../io/input';
import type { Coder } from '../../core/coder';
import type { Model } from '../../model/model';
import { chargeLeaf } from '../jump';
import { spellPlace } from '../layout';
import { ElementPlaces } from './element-places';
import type { LoadedPool } from './loaded-pool';

/** @internal What this needs of a `PooledTarget`. */
export interface Pooled {
  readonly target: Coder;
  readonly kind: string;
  readonly field: string;
  /** Where a whole field keeps the place of its target. */
  readonly place: string;
  poolOf(cursor: Input): Uint8Array;
  /** Fails unless the bytes are a pool that has an offset. */
  loadedPool(cursor: Input, bytes: Uint8Array, offset: number, from: number): LoadedPool;
}

/** What is noted for each target besides its instance. `INDEX` is -1 unless it is an element. */
const [INDEX, OFFSET, FROM, IS_LITTLE, NUMBERS] = [0, 1, 2, 3, 4];

/** @internal The targets of one pointer that are known to lie in the same pool. */
export class Group {
  private readonly selves: Fields[] = [];
  private readonly numbers: number[] = [];
  /** A cursor at the first one's offset. */
  private readonly first: Input;
  private bytes: Uint8Array | undefined = undefined;

  constructor(
    input: Input,
    private readonly pooled: Pooled,
    /** What they have in common, from which the pool follows. */
    readonly scope: unknown,
  ) {
    this.first = input.fork();
    this.first.frame = snapshotOf(input.frame);
  }

  /** `from` is the absolute offset of the offset itself. */
  add(self: Fields, index: number, offset: number, from: number, le: boolean): undefined {
    this.selves.push(self);
    this.numbers.push(index, offset, from, +le);
  }

  /** Asks for its pool. Returns false if that was another one before. */
  findPool(): boolean {
    const known = this.bytes;
    this.bytes = this.pooled.poolOf(this.first);
    return !known || known === this.bytes;
  }

  /** `arrays` gathers those whose elements have targets. */
  read(arrays: Map<unknown[], ElementPlaces>): void {
    const { selves, numbers, pooled, first } = this;
    const { target, kind, field } = pooled;
    const bytes = this.bytes ?? pooled.poolOf(first);
    const pool = pooled.loadedPool(first, bytes, 0, numbers[FROM]);
    const cursor = this.cursorIn(bytes, pool.position);
    const { frame } = cursor;
    const keepPlace = this.placeKeeper();
    const fast = cursor.compiled && !target.namesField ? target.fastRead : null;
    let places: ElementPlaces | undefined;
    for (let i = 0, at = 0; i < selves.length; i++, at += NUMBERS) {
      const [self, index, offset] = [selves[i], numbers[at + INDEX], numbers[at + OFFSET]];
      frame.owner.self = self;
      if (index >= 0) frame.key = index;
      if (!(offset >= 0 && offset <= bytes.length))
        pooled.loadedPool(cursor, bytes, offset, numbers[at + FROM]);
      cursor.pos = offset | 0;
      cursor.le = numbers[at + IS_LITTLE] > 0;
      const value = fast?.alone ? fast(cursor, undefined, frame.depth, false) : target.read(cursor);
      const end = cursor.pos;
      chargeLeaf(cursor, value, end - offset);
      pool.note(bytes, offset, end);
      if (index < 0) {
        self[field] = value;
        keepPlace(self, spellPlace(offset, end));
        continue;
      }
      const items = self[field] as unknown[];
      if (self !== selves[i - 1] && !(places = arrays.get(items)))
        arrays.set(items, (places = new ElementPlaces(self, field, kind)));
      items[index] = value;
      places!.add(index, offset, end);
    }
  }

  /** It has frames of its own, in which each instance takes its turn. */
  private cursorIn(bytes: Uint8Array, start: number): Input {
    const cursor = this.first.fork().over(bytes, start);
    const owner = snapshotOf(cursor.frame.owner);
    owner.key = this.pooled.field;
    cursor.frame = cursor.frame.self ? owner : new Frame(owner);
    cursor.home = cursor.window = { start, end: cursor.end, reach: 0, keeper: undefined };
    cursor.source = undefined;
    cursor.spareBits = 0;
    cursor.uncounted = -1;
    return cursor;
  }

  private placeKeeper(): (self: Fields, place: Uint8Array) => void {
    const { compiled, frame } = this.first;
    const { place: name } = this.pooled;
    if (!compiled) return (self, place) => hide(self, name, place.slice());
    const { keep, find } = scrapStoreOf((frame.owner.model as Model).prototype);
    return (self, place) => {
      const last = find(self);
      keep(self, name, place, 0, place.length, last instanceof Scrap ? last : undefined);
    };
  }
}
