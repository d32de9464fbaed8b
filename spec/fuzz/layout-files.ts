import {
  At,
  Bytes,
  codec,
  Derive,
  Field,
  Length,
  LengthPrefixed,
  Pointer,
  Pool,
  Size,
  SizePrefixed,
  Struct,
  U16,
  U8,
} from 'bytetag';
import type { Random } from './random';

// Two families of models with offsets, and files for them that are laid out without the library.

export interface Style {
  placement: 'stay' | 'shift' | 'fixed';
  lazy: boolean;
  align: number;
  relative: boolean;
  /** Whether the tree is a file within a file. */
  inside: boolean;
  /** Whether it is two levels of directories with no labels, which generated code can save. */
  plain: boolean;
  last: boolean;
}

export function randomStyle(random: Random): Style {
  const plain = random.chance(0.5);
  return {
    placement: random.pick(['stay', 'stay', 'shift', 'shift', 'fixed'] as const),
    lazy: random.chance(0.4),
    align: random.pick([1, 1, 2, 4]),
    relative: random.chance(0.3),
    inside: !plain && random.chance(0.3),
    plain,
    last: plain && random.chance(0.2),
  };
}

function declare({ placement, lazy, align, relative, inside }: Style) {
  class Node {
    @U8 id = 0;
    @Pointer(codec.i16, codec.str(), { lazy, relative, nullable: -0x8000 }) name: string | null =
      null;
    @Pointer(codec.u8, codec.str(), { pool: (_, context) => context.ancestor(Tree)!.labels })
    label = '';
    @U16 offset = 0;
    @U8 size = 0;
    @At('offset', { lazy, align }) @Size('size') @Bytes data = new Uint8Array();
    @LengthPrefixed(8) @Pointer(codec.u16, () => Node, { lazy, align }) children: Node[] = [];
  }
  @Struct({ placement, origin: inside })
  class Tree {
    @Derive((_, context) => context.window.size) @U16 total = 0;
    @U16 labelsOffset = 0;
    @U8 labelsSize = 0;
    @Pool @At('labelsOffset') @Size('labelsSize') @Bytes labels = new Uint8Array();
    @LengthPrefixed(8) @Pointer(codec.u16, Node, { align }) children: Node[] = [];
  }
  class Outer {
    @SizePrefixed(16) @Field(Tree) tree = new Tree();
    @U8 end = 9;
  }
  return { nodeAt: (_depth: number): object => new Node(), type: inside ? Outer : Tree };
}

function declarePlain({ placement, lazy, align, relative, last }: Style) {
  const name = (relative: boolean) =>
    Pointer(codec.i16, codec.str(), { lazy, relative, nullable: -0x8000 });
  class Leaf {
    @U8 id = 0;
    @name(false) name: string | null = null;
    @U8 spare = 0;
    @U16 offset = 0;
    @U8 size = 0;
    @At('offset', { lazy, align }) @Size('size') @Bytes data = new Uint8Array();
    children = [];
  }
  class Folder {
    @U8 id = 0;
    @name(relative) name: string | null = null;
    @U8 spare = 0;
    @U16 offset = 0;
    @U8 size = 0;
    @At('offset') @Size('size') @Bytes data = new Uint8Array();
    @Pointer(codec.u16, codec.array(Leaf, { prefix: 8 }), { lazy, align, last })
    children: Leaf[] = [];
  }
  @Struct({ placement })
  class Tree {
    @Length(5) @Bytes spare = new Uint8Array(5);
    @LengthPrefixed(8) @Field(Folder) children: Folder[] = [];
  }
  return { nodeAt: (depth: number): object => (depth ? new Leaf() : new Folder()), type: Tree };
}

const declared = new Map<string, ReturnType<typeof declare | typeof declarePlain>>();

export function modelsFor(style: Style) {
  const key = JSON.stringify(style);
  if (!declared.has(key)) declared.set(key, (style.plain ? declarePlain : declare)(style));
  return declared.get(key)!;
}

/** What a node means, whatever its offsets are. */
export interface Content {
  id: number;
  name: string | null;
  label?: string;
  data: number[];
  children: Content[];
}

interface Piece {
  bytes: number[];
  at: number;
  /** Stores its offsets, once every piece has its place. */
  link?(): void;
}

/** A part of a piece, which targets may share. */
type Part = { piece: Piece; from: number; to: number };

const letters = (random: Random, most: number): number[] =>
  random.list(random.int(0, most), () => random.int(0x61, 0x7a));
const textOf = ({ piece, from, to }: Part): string =>
  String.fromCharCode(...piece.bytes.slice(from, to - 1));

export const randomText = (random: Random): string => String.fromCharCode(...letters(random, 9));

function store(piece: Piece, index: number, value: number): void {
  piece.bytes.splice(index, 2, value & 0xff, (value >> 8) & 0xff);
}

/** A file whose pieces lie in any order, with gaps between them, and share bytes. */
export function randomFile(random: Random, style: Style) {
  const pieces: Piece[] = [];
  const add = (bytes: number[]): Piece => pieces[pieces.push({ bytes, at: 0 }) - 1];
  const whole = (piece: Piece): Part => ({ piece, from: 0, to: piece.bytes.length });
  const [names, blobs, labels]: Part[][] = [[], [], []];
  const nodes: { piece: Piece; content: Content }[] = [];
  const pool = add([]);
  // Generated code has a way of its own for files with neither shared bytes nor gaps.
  const sharing = !style.plain || random.chance(0.6);
  const gapping = !style.plain || random.chance(0.6);

  /** An earlier text or its tail, or else a new one. */
  function text(known: Part[], make: () => Part): Part {
    if (!sharing || !known.length || random.chance(0.6)) return known[known.push(make()) - 1];
    const part = random.pick(known);
    return random.chance(0.5) ? part : { ...part, from: random.int(part.from, part.to - 1) };
  }

  function newLabel(): Part {
    if (random.chance(0.3)) pool.bytes.push(0xee);
    const from = pool.bytes.length;
    return { piece: pool, from, to: pool.bytes.push(...letters(random, 3), 0) };
  }

  function blob(): Part {
    if (!sharing || !blobs.length || random.chance(0.7))
      return blobs[blobs.push(whole(add(letters(random, 8)))) - 1];
    const { piece, to } = random.pick(blobs);
    const from = random.int(0, to);
    return random.chance(0.5) ? whole(piece) : { piece, from, to: random.int(from, to) };
  }

  function link(piece: Piece, storeOffsets: () => void): void {
    const earlier = piece.link;
    piece.link = () => (earlier?.(), storeOffsets());
  }

  /** The nodes lie in a row: the first level's in the head, and the second's in a piece. */
  function directory(depth: number, piece: Piece): Content[] {
    if (depth > 1) return [];
    const list = depth ? add([]) : piece;
    const at = piece.bytes.length;
    if (depth) link(piece, () => store(piece, at, list.at));
    if (depth) piece.bytes.push(0, 0);
    const count = random.int(depth ? 0 : 1, 3);
    list.bytes.push(count);
    return random.list(count, () => node(depth + 1, list).content);
  }

  function children(depth: number, piece: Piece): Content[] {
    if (style.plain) return directory(depth, piece);
    const chosen = random.list(random.int(depth ? 0 : 1, 3 - depth), () =>
      nodes.length && depth && random.chance(0.15) ? random.pick(nodes) : node(depth + 1),
    );
    const start = piece.bytes.push(chosen.length);
    piece.bytes.push(...chosen.flatMap(() => [0, 0]));
    link(piece, () => chosen.forEach((child, i) => store(piece, start + 2 * i, child.piece.at)));
    return chosen.map(({ content }) => structuredClone(content));
  }

  function node(depth: number, host?: Piece) {
    const name = random.chance(0.2)
      ? null
      : text(names, () => whole(add([...letters(random, 6), 0])));
    const [id, label, data] = [
      random.int(0, 255),
      host ? undefined : text(labels, newLabel),
      blob(),
    ];
    const piece = host ?? add([]);
    const start = piece.bytes.length;
    piece.bytes.push(id, 0, 0, label?.from ?? 0, 0, 0, data.to - data.from);
    link(piece, () => {
      const base = style.relative && !(host && depth > 1) ? piece.at + start + 1 : 0;
      store(piece, start + 1, name ? name.piece.at + name.from - base : -0x8000);
      store(piece, start + 4, data.piece.at + data.from);
    });
    const content = {
      id,
      name: name && textOf(name),
      label: label && textOf(label),
      data: data.piece.bytes.slice(data.from, data.to),
      children: children(depth, piece),
    };
    return nodes[nodes.push({ piece, content }) - 1];
  }

  const head: Piece = { bytes: [0, 0, 0, 0, 0], at: 0, link: () => store(head, 2, pool.at) };
  const content = children(0, head);
  head.bytes[4] = pool.bytes.length;
  if (random.chance(0.7)) {
    for (let i = pieces.length; i > 1; i--) pieces.push(...pieces.splice(random.int(0, i - 1), 1));
  }

  // No two gaps have the same bytes, and nothing else has a run of three like them.
  const gaps: number[][] = [];
  const placed = [head];
  let size = head.bytes.length;
  const put = (piece: Piece): void => {
    piece.at = size;
    size += piece.bytes.length;
    placed.push(piece);
  };
  const isAligned = random.chance(0.7);
  for (const piece of [...pieces, undefined]) {
    if (gapping && random.chance(0.3))
      put({ bytes: gaps[gaps.push([0xf1, 0x80 + gaps.length, 0xf2]) - 1], at: 0 });
    if (!piece) break;
    if (isAligned) put({ bytes: Array(-size & (style.align - 1)).fill(0), at: 0 });
    put(piece);
  }
  for (const piece of placed) piece.link?.();
  store(head, 0, size);
  const tree = placed.flatMap(({ bytes }) => bytes);
  const bytes = Uint8Array.from(style.inside ? [size & 0xff, size >> 8, ...tree, 9] : tree);
  return { bytes, content, gaps };
}
