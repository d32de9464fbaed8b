import type { Input } from '../io/input';
import type { BitOrder } from '../io/options';
import type { PartStore } from './walk';

/** A node of an explanation: a field, an element, or bytes that no property holds. */
export interface ExplainedPart {
  /** The property, the index, or a label in parentheses such as `(length)` or `(padding)`. */
  readonly name: string | number;
  /** The trail of fields, as errors give it: `Png.chunks[3].data`. */
  readonly path: string;
  /** The first byte that the part touches. */
  readonly offset: number;
  /** How many bytes it touches. */
  readonly length: number;
  /** Its first bit, from the start of the input. */
  readonly bitOffset: number;
  /** How many bits it takes. */
  readonly bitLength: number;
  /** The end of a byte from which `bitOffset` counts. It matters only for a bit field. */
  readonly bitOrder: BitOrder;
  /** What was read; `undefined` if that was not completed. */
  readonly value: unknown;
  /** Whether the read stopped inside this part. */
  readonly failed: boolean;
  /** The parts inside it, in the order in which they were read. */
  readonly children: readonly ExplainedPart[];
}

/** @internal A tree may hold a million of these, so all that can be derived is. */
export class Part implements ExplainedPart {
  bitLength = 0;
  bitOrder: BitOrder = 'msb';
  value: unknown;
  failed = false;
  children: Part[] = [];
  readonly #parent: Part | undefined;

  constructor(
    readonly name: string | number,
    public bitOffset: number,
    parent?: Part,
  ) {
    this.#parent = parent;
    parent?.children.push(this);
  }

  get path(): string {
    const { name } = this;
    // Errors name no pointer target or map entry on the way to a field, so neither does this.
    const above = this.#parent?.path.replace(/\.?\(\w+\)$/, '') ?? '';
    return above + (typeof name === 'number' ? `[${name}]` : above ? `.${name}` : name);
  }

  get parent(): Part | undefined {
    return this.#parent;
  }

  get offset(): number {
    return Math.floor(this.bitOffset / 8);
  }

  get length(): number {
    return this.bitLength && Math.ceil((this.bitOffset + this.bitLength) / 8) - this.offset;
  }
}

/** @internal Keeps each part as an object. */
export class Parts implements PartStore<Part> {
  readonly root: Part;

  constructor(rootName: string) {
    this.root = new Part(rootName, 0);
  }

  add(name: string | number, parent: Part, bitOffset: number): Part {
    return new Part(name, bitOffset, parent);
  }

  align(part: Part, bitOffset: number): void {
    for (let each: Part | undefined = part; each; each = each.parent) {
      if (each.bitOffset === bitOffset) each.bitOffset += 8 - (bitOffset % 8);
    }
  }

  close(part: Part, cursor: Input, threw: boolean): void {
    part.bitLength = Math.max(cursor.bitPosition - part.bitOffset, 0);
    part.failed = threw;
    if (cursor.lsb) part.bitOrder = 'lsb';
  }

  setValue(part: Part, value: unknown): void {
    part.value = value;
  }

  fold({ parent, bitOffset, bitLength, bitOrder }: Part): void {
    const { children } = parent!;
    children.pop();
    let more = children.at(-1);
    if (more?.name !== '(more)') more = new Part('(more)', bitOffset, parent);
    more.bitLength = Math.max(bitOffset + bitLength - more.bitOffset, 0);
    more.bitOrder = bitOrder;
    more.value = ((more.value as number | undefined) ?? 0) + 1;
  }

  fail(part: Part): void {
    for (let each: Part | undefined = part; each; each = each.parent) each.failed = true;
  }
}
