import type { Input } from '../io/input';
import type { BitOrder } from '../io/options';
import type { PartStore } from './walk';

/** Where a part lies in the bytes that a `@Process` has decoded. */
export interface DecodedPlace {
  /** All the decoded bytes of the nearest `@Process`. */
  readonly bytes: Uint8Array;
  /** The first of them that the part touches. */
  readonly offset: number;
  /** How many of them it touches. */
  readonly length: number;
  /** Its first bit, from their start. */
  readonly bitOffset: number;
  /** How many bits it takes. */
  readonly bitLength: number;
}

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
  /** Its place inside a `@Process`. Its other offsets and lengths are then those of the stored bytes. */
  readonly decoded?: DecodedPlace;
  /** What was read; `undefined` if that was not completed. */
  readonly value: unknown;
  /** Whether the read stopped inside this part. */
  readonly failed: boolean;
  /** The parts inside it, in the order in which they were read. */
  readonly children: readonly ExplainedPart[];
}

/** A run of bits. A tree may hold a million of these, so all that can be derived is. */
class Span {
  bitLength = 0;

  constructor(public bitOffset: number) {}

  get offset(): number {
    return Math.floor(this.bitOffset / 8);
  }

  get length(): number {
    return this.bitLength && Math.ceil((this.bitOffset + this.bitLength) / 8) - this.offset;
  }
}

class DecodedSpan extends Span implements DecodedPlace {
  constructor(
    readonly bytes: Uint8Array,
    bitOffset: number,
  ) {
    super(bitOffset);
  }
}

class Part extends Span implements ExplainedPart {
  declare decoded?: DecodedSpan;
  bitOrder: BitOrder = 'msb';
  value: unknown;
  failed = false;
  children: Part[] = [];
  readonly #parent: Part | undefined;

  constructor(
    readonly name: string | number,
    bitOffset: number,
    parent?: Part,
  ) {
    super(bitOffset);
    this.#parent = parent;
    parent?.children.push(this);
    if (!parent?.decoded) return;
    this.decoded = new DecodedSpan(parent.decoded.bytes, bitOffset);
    [this.bitOffset, this.bitLength] = [parent.bitOffset, parent.bitLength];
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

  /** Its place in the bytes that it was read from. */
  get own(): Span {
    return this.decoded ?? this;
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

  setDecoded(part: Part, bytes: Uint8Array, start: number, end: number): void {
    if (!part.decoded) [part.bitOffset, part.bitLength] = [8 * start, 8 * (end - start)];
    part.decoded = new DecodedSpan(bytes, 0);
  }

  align(part: Part, bitOffset: number): void {
    for (let each: Part | undefined = part; each?.own.bitOffset === bitOffset; each = each.parent)
      each.own.bitOffset += 8 - (bitOffset % 8);
  }

  close(part: Part, cursor: Input, threw: boolean): void {
    part.own.bitLength = Math.max(cursor.bitPosition - part.own.bitOffset, 0);
    part.failed = threw;
    if (cursor.lsb) part.bitOrder = 'lsb';
  }

  setValue(part: Part, value: unknown): void {
    part.value = value;
  }

  fold({ parent, own, bitOrder }: Part): void {
    const { bitOffset, bitLength } = own;
    const { children } = parent!;
    children.pop();
    let more = children.at(-1);
    if (more?.name !== '(more)') more = new Part('(more)', bitOffset, parent);
    more.own.bitLength = Math.max(bitOffset + bitLength - more.own.bitOffset, 0);
    more.bitOrder = bitOrder;
    more.value = ((more.value as number | undefined) ?? 0) + 1;
  }

  fail(part: Part): void {
    for (let each: Part | undefined = part; each; each = each.parent) each.failed = true;
  }
}
