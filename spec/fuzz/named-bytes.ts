import {
  Anchor,
  Bytes,
  clone,
  codec,
  create,
  decode,
  encode,
  EncodeError,
  Field,
  LengthPrefixed,
  Offset,
  Pointer,
  Size,
  SizePrefixed,
  Str,
  Struct,
  toHex,
  U8,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { type Counts, Fault, withCompile } from './checks';
import { Random } from './random';

// Files whose offsets only name a byte. No two such bytes are alike, so the byte that an offset
// leads to tells whether it is right. The files are made and judged without the library.

interface Style {
  placement: 'stay' | 'shift';
  lazy: boolean;
  /** Whether offsets have 64 bits. */
  wide: boolean;
  /** Set if the tree is a file within a file, with or without a size. */
  inside: 'sized' | 'bare' | false;
  /** Whether the tree has pointers, and so gaps. */
  scattered: boolean;
}

function declare({ placement, lazy, wide, inside }: Style) {
  const stored = (wide ? codec.u64 : codec.u16) as typeof codec.u16;
  class Box {
    @Str name = '';
    @LengthPrefixed(8) @Offset(stored) offsets: number[] = [];
    @U8 size = 0;
    @Anchor @Size('size') @Bytes data = new Uint8Array();
    @Anchor @LengthPrefixed(8) @Field(() => Box) boxes: Box[] = [];
    @LengthPrefixed(8) @Pointer(codec.u16, () => Box, { lazy }) far: Box[] = [];
    @Pointer(codec.u16, codec.bytes({ prefix: 8 }), { lazy, nullable: true })
    blob: Uint8Array | null = null;
  }
  @Struct({ placement, origin: !!inside })
  class Tree extends Box {}
  class Bare {
    @Str title = '';
    @Field(Tree) tree = new Tree();
  }
  class Sized extends Bare {
    @SizePrefixed(16) @Field(Tree) override tree = new Tree();
  }
  const type: new () => object = inside ? { bare: Bare, sized: Sized }[inside] : Tree;
  return { Box, type };
}

const originOf = (file: Uint8Array, { inside }: Style): number =>
  inside ? file.indexOf(0) + (inside === 'sized' ? 3 : 1) : 0;

const declared = new Map<string, ReturnType<typeof declare>>();

function modelsFor(style: Style) {
  const key = JSON.stringify(style);
  if (!declared.has(key)) declared.set(key, declare(style));
  return declared.get(key)!;
}

/** A box whose offsets are the bytes that they name. */
interface Content {
  name: string;
  offsets: number[];
  data: Uint8Array;
  boxes: Content[];
  far: Content[];
  blob: Uint8Array | null;
}

/** The bytes from here on stand once in a file, but for those of offsets. */
const FIRST_MARK = 0x80;

const randomName = (random: Random): string => 'n'.repeat(random.int(0, 6));
const allOf = (box: Content): Content[] => [box, ...[...box.boxes, ...box.far].flatMap(allOf)];
const marksOf = (tree: Content): number[] =>
  allOf(tree)
    .flatMap(({ data, blob }) => [...data, ...(blob ?? [])])
    .filter((byte) => byte >= FIRST_MARK);

function randomFile(random: Random, { wide, inside, scattered }: Style) {
  let mark = FIRST_MARK;
  const marks = (most: number): number[] =>
    random.list(Math.min(random.int(0, most), 256 - mark), () => mark++);
  const blobs: Uint8Array[] = [];
  const blob = (): Uint8Array =>
    blobs.length && random.chance(0.3)
      ? random.pick(blobs)
      : blobs[blobs.push(Uint8Array.from(marks(3))) - 1];
  const box = (depth: number): Content => ({
    name: randomName(random),
    offsets: [],
    data: Uint8Array.from(marks(3)),
    boxes: random.list(random.int(0, 2 - depth), () => box(depth + 1)),
    far: random.list(scattered ? random.int(0, 2 - depth) : 0, () => box(depth + 1)),
    blob: scattered && random.chance(0.4) ? blob() : null,
  });
  const tree = box(0);
  const targets = [...allOf(tree).flatMap(({ far }) => far), ...blobs];
  const pieces: (Content | Uint8Array | number[])[] = [];
  for (const piece of [...targets, ...targets.map(() => (random.chance(0.4) ? marks(3) : []))])
    pieces.splice(random.int(0, pieces.length), 0, piece);
  const inGaps = pieces.flatMap((piece) => (Array.isArray(piece) ? piece : []));
  const named = [...marksOf(tree), ...inGaps];
  for (const it of allOf(tree))
    it.offsets = random.list(named.length && random.int(0, 2), () => random.pick(named));

  // The first round finds where each mark and each target lies, and the second stores that.
  const places = new Map<unknown, number>();
  let bytes: number[] = [];
  const link = (to: unknown, width = 2): void => {
    const at = places.get(to) ?? 0;
    bytes.push(at & 0xff, at >> 8, ...Array(width - 2).fill(0));
  };
  const putMarks = (list: Iterable<number>): void => {
    for (const byte of list) places.set(byte, bytes.push(byte) - 1);
  };
  function put(it: Content): void {
    bytes.push(...Buffer.from(it.name), 0, it.offsets.length);
    for (const byte of it.offsets) link(byte, wide ? 8 : 2);
    bytes.push(it.data.length);
    putMarks(it.data);
    bytes.push(it.boxes.length);
    it.boxes.forEach(put);
    bytes.push(it.far.length);
    for (const target of [...it.far, it.blob]) link(target);
  }
  for (let round = 0; round < 2; round++) {
    bytes = [];
    put(tree);
    for (const piece of pieces) {
      places.set(piece, bytes.length);
      if (piece instanceof Uint8Array) bytes.push(piece.length);
      if ('name' in piece) put(piece);
      else putMarks(piece);
    }
  }
  const size = inside === 'sized' ? [bytes.length & 0xff, bytes.length >> 8] : [];
  const header = inside ? [0x74, 0, ...size] : [];
  return { bytes: Uint8Array.from([...header, ...bytes]), tree, inGaps, places };
}

/** Reads a file, and gives for each offset the byte that it leads to. */
function contentOf(whole: Uint8Array, style: Style): Content {
  const file = Buffer.from(whole.subarray(originOf(whole, style)));
  function read(cursor: { at: number }): Content {
    const take = (count: number): Buffer => file.subarray(cursor.at, (cursor.at += count));
    const list = <T>(each: () => T): T[] => Array.from({ length: take(1)[0] }, each);
    const name = `${take(file.indexOf(0, cursor.at) + 1 - cursor.at)}`.slice(0, -1);
    const offsets = list(() => file[take(style.wide ? 8 : 2).readUInt16LE()]);
    const data = Uint8Array.from(take(take(1)[0]));
    const boxes = list(() => read(cursor));
    const far = list(() => read({ at: take(2).readUInt16LE() }));
    const at = take(2).readUInt16LE();
    const blob = at ? Uint8Array.from(file.subarray(at + 1, at + 1 + file[at])) : null;
    return { name, offsets, data, boxes, far, blob };
  }
  return read({ at: 0 });
}

interface Maker {
  box(): Content;
  /** What stands in `offsets` for a byte of the file as it was loaded. */
  offset(byte: number): number;
}

/** Makes the same random edits to a tree or to its content, and tells what they were. */
function edit(tree: Content, seed: number, named: number[], make: Maker): string[] {
  const random = new Random(~seed);
  // Bytes that grew back would stand in for those that were cut off.
  const grows = random.chance(0.6);
  const resized = (bytes: Uint8Array): Uint8Array =>
    grows ? Uint8Array.from([...bytes, ...Array(random.int(1, 9)).fill(1)]) : bytes.slice(0, -1);
  const edits: Record<string, (box: Content, list: Content[]) => unknown> = {
    name: (box) => (box.name = randomName(random)),
    data: (box) => (box.data = resized(box.data)),
    blob: (box) => box.blob && (box.blob = random.chance(0.2) ? null : resized(box.blob)),
    offset: (box) => named.length && box.offsets.unshift(make.offset(random.pick(named))),
    add: (_, list) => list.splice(random.int(0, list.length), 0, make.box()),
    remove: (_, list) => list.splice(random.int(0, list.length), 1),
    reverse: (_, list) => list.reverse(),
  };
  return random.list(random.int(1, 3), () => {
    const boxes = allOf(tree);
    const [kind, index] = [random.pick(Object.keys(edits)), random.int(0, boxes.length - 1)];
    const list = random.pick(['boxes', 'far'] as const);
    edits[kind](boxes[index], boxes[index][list]);
    return `${kind} ${index} ${list}`;
  });
}

/** Checks a file with `@Offset` and `@Anchor`: as it is, and after random edits. */
export function checkNamedBytes(seed: number, counts: Counts): void {
  const random = new Random(seed);
  const style: Style = {
    placement: random.pick(['stay', 'shift'] as const),
    lazy: random.chance(0.3),
    wide: random.chance(0.2),
    inside: random.pick([false, false, 'sized', 'bare'] as const),
    scattered: random.chance(0.6),
  };
  const { Box, type } = modelsFor(style);
  const { bytes, tree, inGaps, places } = randomFile(random, style);
  const details: Record<string, string> = { style: JSON.stringify(style), file: toHex(bytes) };
  const count = (what: string) => (counts[what] = (counts[what] ?? 0) + 1);
  function demand(promise: string, expected: unknown, actual: unknown): void {
    const texts = { expected: JSON.stringify(expected), actual: JSON.stringify(actual) };
    if (texts.expected !== texts.actual) throw new Fault(promise, { ...details, ...texts });
  }

  const load = (from: Uint8Array = bytes) => decode(type, from);
  const viaJson = (value) => fromPlain(type, JSON.parse(JSON.stringify(toPlain(value))));
  /** The saved bytes or the error's code, which must be the same in each way. */
  function save(change: (value) => unknown): string {
    const changed = (value) => (change(value), value);
    const [first, ...others] = Object.entries({
      'as it is': () => encode(changed(load())),
      'without generated code': () => withCompile(false, () => encode(changed(load()))),
      'after JSON': () => encode(changed(viaJson(load()))),
      'from a clone': () => encode(changed(clone(load()))),
      'by way of JSON': () => encode(viaJson(changed(load()))),
    }).map(([way, action]) => {
      try {
        return [way, toHex(action())];
      } catch (error) {
        return [way, error instanceof EncodeError ? error.code : `${error}`];
      }
    });
    for (const [way, result] of others)
      demand(`named bytes are saved alike ${way}`, first[1], result);
    return first[1];
  }

  count('cases');
  demand('the judge of named bytes reads its own file', tree, contentOf(bytes, style));
  demand(
    'named bytes save back unchanged',
    toHex(bytes),
    save(() => {}),
  );

  const named = [...marksOf(tree), ...inGaps];
  details.edits = edit(tree, seed, named, {
    box: () => ({ name: '', offsets: [], data: new Uint8Array(), boxes: [], far: [], blob: null }),
    offset: (byte) => byte,
  }).join(', ');
  const saved = save((value) => {
    if (style.inside) value.title = 'a longer title';
    edit(value.tree ?? value, seed, named, {
      box: () => create(Box, {}),
      offset: (byte) => (style.wide ? BigInt(places.get(byte)!) : places.get(byte)) as number,
    });
  });
  const left = new Set([...marksOf(tree), ...inGaps]);
  const offsets = allOf(tree).flatMap((it) => it.offsets);
  if (offsets.some((byte) => !left.has(byte))) {
    demand('an edit that removes a named byte is refused', 'BAD_OFFSET', saved);
    return void count('named bytes: removal refused');
  }
  demand(
    'an edit that keeps the named bytes saves',
    true,
    /^[\da-f]+$/.test((details.saved = saved)),
  );
  const result = Buffer.from(saved, 'hex');
  demand('each offset names the same byte', tree, contentOf(result, style));
  demand('edited named bytes save back unchanged', saved, toHex(encode(load(result))));
  const origin = originOf(result, style);
  if (offsets.some((byte) => result[origin + places.get(byte)!] !== byte))
    count('named bytes: followed');
}
