import { labelOf, printable, summaryOf } from '../../explain/text';
import type { PartStore } from '../../explain/walk';
import type { DecodeError } from '../../io/errors';
import type { Input } from '../../io/input';
import { type Columns, FIELD, RAW, SKIPPED, UNREAD } from '../page/shared/tree';

/** The labels whose bytes have one role, whatever their value. */
const ROLES: Record<string, number> = {
  '(no model)': UNREAD,
  '(trailing)': UNREAD,
  '(gap)': UNREAD,
  '(skip)': SKIPPED,
  '(padding)': SKIPPED,
  '(left over)': SKIPPED,
  '(magic)': FIELD,
};

/** Values are kept in pages of 2 to this power, since one long array is slow to grow. */
const PAGE_BITS = 16;
const PAGE_MASK = 2 ** PAGE_BITS - 1;

/** A name that parts share. */
interface Word {
  name: string;
  label: string;
  role: number | undefined;
  index: number;
  /** The word that came after it the last time. Records repeat, so this saves most look-ups. */
  next: Word | undefined;
}

type Column = Uint8Array | Int32Array | Uint32Array | Float64Array;

/**
 * The tree that `explain` gives, in columns. A part takes some 25 bytes and no object of its own,
 * so tens of millions of them fit in memory.
 * @internal
 */
export class Trace implements Columns, PartStore<number> {
  readonly root = 0;
  count = 0;
  parents = new Int32Array(0);
  bitOffsets: Uint32Array | Float64Array;
  bitLengths: Uint32Array | Float64Array;
  roles = new Uint8Array(0);
  failed: number[] = [];
  foldedTargets: number[] = [];
  readonly decoded = new Map<number, Uint8Array>();
  error: DecodeError | undefined = undefined;
  /** An element's index, or the complement of an index into `words`. */
  private names = new Int32Array(0);
  private readonly words: Word[] = [];
  private readonly wordsByName = new Map<string, Word>();
  private lastWord: Word | undefined = undefined;
  private values: unknown[][] = [];

  constructor(
    readonly bytes: Uint8Array,
    rootName: string,
  ) {
    const Bits = bytes.length < 2 ** 29 ? Uint32Array : Float64Array;
    this.bitOffsets = new Bits(0);
    this.bitLengths = new Bits(0);
    this.add(rootName, -1, 0);
  }

  add(name: string | number, parent: number, bitOffset: number): number {
    const part = this.count++;
    if (part === this.parents.length) this.grow();
    const word = typeof name === 'number' ? undefined : this.wordOf(name);
    this.names[part] = word ? ~word.index : (name as number);
    this.parents[part] = parent;
    this.bitOffsets[part] = bitOffset;
    this.bitLengths[part] = 0;
    this.roles[part] = word?.role ?? FIELD;
    (this.values[part >> PAGE_BITS] ??= new Array(PAGE_MASK + 1))[part & PAGE_MASK] = undefined;
    return part;
  }

  setDecoded(part: number, bytes: Uint8Array): void {
    this.decoded.set(part, bytes);
    if (bytes.length < 2 ** 29 || this.bitOffsets instanceof Float64Array) return;
    this.bitOffsets = new Float64Array(this.bitOffsets);
    this.bitLengths = new Float64Array(this.bitLengths);
  }

  align(part: number, bitOffset: number): void {
    for (let each = part; this.bitOffsets[each] === bitOffset; each = this.parents[each])
      this.bitOffsets[each] += 8 - (bitOffset % 8);
  }

  close(part: number, cursor: Input): void {
    this.bitLengths[part] = Math.max(cursor.bitPosition - this.bitOffsets[part], 0);
  }

  setValue(part: number, value: unknown): void {
    this.values[part >> PAGE_BITS][part & PAGE_MASK] = value;
    if (!(value instanceof Uint8Array)) return;
    const code = this.names[part];
    this.roles[part] = (code < 0 ? this.words[~code].role : RAW) ?? RAW;
  }

  value(part: number): unknown {
    return this.values[part >> PAGE_BITS][part & PAGE_MASK];
  }

  name(part: number): string | number {
    const code = this.names[part];
    return code < 0 ? this.words[~code].name : code;
  }

  label(part: number): string {
    const code = this.names[part];
    return code < 0 ? this.words[~code].label : `[${code}]`;
  }

  summary(part: number): string {
    const value = this.value(part);
    const summary = summaryOf(this.name(part), value);
    return typeof value === 'number' ? summary : printable(summary);
  }

  fail(part: number): void {
    this.failed = [];
    for (let each = part; each >= 0; each = this.parents[each]) this.failed.unshift(each);
  }

  fold(element: number): void {
    const { parents, bitOffsets, bitLengths, decoded } = this;
    for (let part = element + 1; part < this.count; part++) {
      if (this.name(part) !== '(target)' || this.isDecoded(part)) continue;
      const end = bitOffsets[part] + bitLengths[part];
      this.foldedTargets.push(Math.floor(bitOffsets[part] / 8), Math.ceil(end / 8));
    }
    for (let part = element + 1; decoded.size && part < this.count; part++) decoded.delete(part);
    const end = bitOffsets[element] + bitLengths[element];
    this.count = element;
    const goesOn = this.name(element - 1) === '(more)' && parents[element - 1] === parents[element];
    const more = goesOn ? element - 1 : this.add('(more)', parents[element], bitOffsets[element]);
    bitLengths[more] = Math.max(end - bitOffsets[more], 0);
    this.setValue(more, ((this.value(more) as number | undefined) ?? 0) + 1);
  }

  /** Moves parts that were read out of turn, as lazy targets are, to below their parents. */
  reorder(): void {
    if (this.isInOrder()) return;
    const { count, parents, values } = this;
    const sizes = new Int32Array(count).fill(1);
    for (let part = count - 1; part > 0; part--) sizes[parents[part]] += sizes[part];
    const places = new Int32Array(count);
    const nextChild = new Int32Array(count).fill(1, 0, 1);
    for (let part = 1; part < count; part++) {
      places[part] = nextChild[parents[part]];
      nextChild[parents[part]] += sizes[part];
      nextChild[part] = places[part] + 1;
    }
    for (let part = 1; part < count; part++) parents[part] = places[parents[part]];
    for (const column of [parents, this.names, this.bitOffsets, this.bitLengths, this.roles]) {
      column.slice(0, count).forEach((cell, part) => (column[places[part]] = cell));
    }
    this.values = values.map((page) => page.slice());
    places.forEach((place, part) => {
      this.values[place >> PAGE_BITS][place & PAGE_MASK] =
        values[part >> PAGE_BITS][part & PAGE_MASK];
    });
    this.failed = this.failed.map((part) => places[part]);
    const decoded = [...this.decoded];
    this.decoded.clear();
    for (const [part, bytes] of decoded) this.decoded.set(places[part], bytes);
  }

  private isDecoded(part: number): boolean {
    while (this.decoded.size && part > 0 && !this.decoded.has(part)) part = this.parents[part];
    return this.decoded.has(part);
  }

  /** Whether each part's parent is the part before it, or an ancestor of that. */
  private isInOrder(): boolean {
    const { count, parents } = this;
    for (let part = 1; part < count; part++) {
      let above = part - 1;
      while (above > parents[part]) above = parents[above];
      if (above !== parents[part]) return false;
    }
    return true;
  }

  private wordOf(name: string): Word {
    const { lastWord } = this;
    if (lastWord?.next?.name === name) return (this.lastWord = lastWord.next);
    let word = this.wordsByName.get(name);
    if (!word) {
      const label = printable(labelOf(name));
      const role = Object.hasOwn(ROLES, name) ? ROLES[name] : undefined;
      word = { name, label, role, index: this.words.length, next: undefined };
      this.words.push(word);
      this.wordsByName.set(name, word);
    }
    if (lastWord) lastWord.next = word;
    return (this.lastWord = word);
  }

  private grow(): void {
    // Memory that is never written costs nothing, so the first guess is generous.
    const capacity = 2 * this.count + Math.min(Math.floor(this.bytes.length / 2), 2 ** 25);
    const grown = <T extends Column>(column: T): T => {
      const larger = new (column.constructor as new (length: number) => T)(capacity);
      larger.set(column);
      return larger;
    };
    this.names = grown(this.names);
    this.parents = grown(this.parents);
    this.bitOffsets = grown(this.bitOffsets);
    this.bitLengths = grown(this.bitLengths);
    this.roles = grown(this.roles);
  }
}
