import { gapTo } from '../../../io/bytes';
import { digestOf } from '../layout';

/** The numbers that are noted for each target. Its offset is a multiple of `STEP`, and not `TABOO`. */
const [OFFSET, SIZE, STEP, TABOO, DIGEST, NUMBERS] = [0, 1, 2, 3, 4, 5];

/** An engine makes an array of up to so many bytes several times as fast as a larger one. */
const CHEAP = 64;

/** @internal Whether some bytes have a part of others at an index. */
export function holds(
  bytes: Uint8Array,
  at: number,
  part: Uint8Array,
  from: number,
  size: number,
): boolean {
  for (let i = 0; i < size; i++) if (bytes[at + i] !== part[from + i]) return false;
  return true;
}

/** The same bytes, or a copy that has room for `size`. */
function grown(bytes: Uint8Array, size: number): Uint8Array {
  if (size <= bytes.length) return bytes;
  const larger = new Uint8Array(size <= CHEAP ? CHEAP : 2 * size + 2048);
  larger.set(bytes);
  return larger;
}

/** @internal Adds targets to the end of a pool. Those that ask for just the same share their bytes. */
export class Appender {
  size: number;
  /** They may go on past its size. */
  bytes: Uint8Array;
  private readonly numbers: number[] = [];
  /** An open hash table of the targets, as the index past their numbers. */
  private table: number[] = new Array<number>(16).fill(0);

  /** It leaves the bytes that it starts from alone. */
  constructor(start: Uint8Array) {
    this.size = start.length;
    this.bytes = grown(start, start.length + 1);
  }

  /** Returns the offset. */
  add(source: Uint8Array, from: number, size: number, step: number, taboo: number): number {
    const { numbers, table } = this;
    const digest = digestOf(source, from, from + size) >>> 2;
    let slot = digest & (table.length - 1);
    for (; table[slot]; slot = (slot + 1) & (table.length - 1)) {
      const at = table[slot] - NUMBERS;
      const asksTheSame =
        numbers[at + DIGEST] === digest &&
        numbers[at + SIZE] === size &&
        numbers[at + STEP] === step &&
        numbers[at + TABOO] === taboo;
      if (asksTheSame && holds(this.bytes, numbers[at + OFFSET], source, from, size))
        return numbers[at + OFFSET];
    }
    let offset = step > 1 ? this.size + gapTo(step, this.size) : this.size;
    if (offset === taboo) offset += step;
    const bytes = (this.bytes = grown(this.bytes, (this.size = offset + size)));
    for (let i = 0; i < size; i++) bytes[offset + i] = source[from + i];
    table[slot] = numbers.push(offset, size, step, taboo, digest);
    if (2 * numbers.length > NUMBERS * table.length) this.spread();
    return offset;
  }

  private spread(): void {
    const { numbers } = this;
    const table = (this.table = new Array<number>(Math.max(4 * this.table.length, 256)).fill(0));
    for (let at = 0; at < numbers.length; at += NUMBERS) {
      let slot = numbers[at + DIGEST] & (table.length - 1);
      while (table[slot]) slot = (slot + 1) & (table.length - 1);
      table[slot] = at + NUMBERS;
    }
  }

  toBytes(): Uint8Array {
    return this.bytes.slice(0, this.size);
  }
}
