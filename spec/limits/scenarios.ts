import { deflateSync } from 'node:zlib';
import {
  At,
  Bytes,
  codec,
  decode,
  decodeAll,
  decodeStream,
  encode,
  encodeAll,
  Field,
  fromHex,
  If,
  Length,
  LengthPrefixed,
  Pointer,
  Process,
  Rest,
  SizePrefixed,
  Struct,
  U8,
  U16,
  U32,
  Until,
} from 'bytetag';
import { binn } from 'bytetag/formats/binn';
import { zlib } from 'bytetag/node';

const MEBIBYTE = 2 ** 20;

class Chain {
  @Field(codec.nullable(() => Chain)) next: Chain | null = null;
}
class Linked {
  @Pointer(codec.u32, () => Linked, { nullable: 2 ** 32 - 1 }) next: Linked | null = null;
}
class Placed {
  @U8 offset = 0;
  @At('offset') @Field(() => Placed) next?: Placed;
}
class Fork {
  @Length(2) @Pointer(codec.u16, () => Fork, { nullable: true }) both: (Fork | null)[] = [];
}
class NarrowFork {
  @Pointer(codec.u8, () => NarrowFork, { nullable: true }) left: NarrowFork | null = null;
  @Pointer(codec.u8, () => NarrowFork, { nullable: true }) right: NarrowFork | null = null;
}
/** It takes much more memory than bytes. */
class RoomyFork {
  @Length(2) @Pointer(codec.u8, () => RoomyFork, { nullable: true }) both: (RoomyFork | null)[] =
    [];
  @Length(20) @Field(codec.bytes({ length: 0 })) views: Uint8Array[] = [];
}
class LazyFork {
  @Length(2)
  @Pointer(codec.u8, () => LazyFork, { nullable: true, lazy: true })
  both: (LazyFork | null)[] = [];
}
class PlacedFork {
  @U8 offset = 0;
  @If('offset') @At('offset') @Field(() => PlacedFork) left?: PlacedFork;
  @If('offset') @At('offset') @Field(() => PlacedFork) right?: PlacedFork;
}
class Style {
  @U32 color = 0;
  @Pointer(codec.u32, codec.str()) font = '';
}
class Cells {
  @LengthPrefixed(32) @Pointer(codec.u32, Style) styles: Style[] = [];
}
class Shared {
  @LengthPrefixed(16) @Pointer(codec.u32, codec.bytes({ prefix: 32 })) views: Uint8Array[] = [];
}
@Struct()
class Nothing {}
class Nothings {
  @LengthPrefixed(32) @Field(Nothing) items: Nothing[] = [];
}
class Grid {
  @U16 side = 0;
  @Length('side') @Field(codec.array(Nothing, { length: 'side' })) rows: Nothing[][] = [];
}
class Endless {
  @Rest @Field(Nothing) items: Nothing[] = [];
}
class Unending {
  @Until(() => false) @Field(Nothing) items: Nothing[] = [];
}
class Packed {
  @SizePrefixed(32) @Process(zlib) @Bytes data = new Uint8Array();
}
class Archive {
  @Rest @Field(Packed) members: Packed[] = [];
}
class Blob {
  @LengthPrefixed(32) @Bytes data = new Uint8Array();
}
class Counted {
  @U32 count = 0;
  @Length('count') @Field(codec.str()) names: string[] = [];
}
class Tree {
  @LengthPrefixed(32) @Field(() => Tree) children: Tree[] = [];
}

function u32(value: number): Buffer {
  return Buffer.from(Uint32Array.of(value).buffer);
}

/** The bytes of so many chained instances. */
function chain(depth: number): Uint8Array {
  return new Uint8Array(depth).fill(1, 0, -1);
}

function depthOf(node: Chain | null): number {
  let depth = 0;
  for (; node; node = node.next) depth++;
  return depth;
}

function cycle<T extends { next: unknown }>(node: T): T {
  return Object.assign(node, { next: node });
}

/** Each node points twice at the next, so that 40 of them stand for 2^40. */
function forks(): Uint8Array {
  const offsets = new Uint16Array(80).map((_, i) => (i < 78 ? 4 * ((i >> 1) + 1) : 0));
  return new Uint8Array(offsets.buffer);
}

/** The same in 122 bytes, with offsets of one byte. */
function narrowForks(): Uint8Array {
  return new Uint8Array(122).map((_, i) => (i < 120 ? 2 * ((i >> 1) + 1) : 0));
}

function countForks(fork: LazyFork | null): number {
  return fork ? 1 + countForks(fork.both[0]) + countForks(fork.both[1]) : 0;
}

/** A table whose cells all have one style, as a real file may. */
function cells(count: number): Buffer {
  const style = 4 + 4 * count;
  const pointers = Buffer.alloc(4 * count, u32(style));
  return Buffer.concat([u32(count), pointers, u32(7), u32(style + 8), Buffer.from('Helvetica\0')]);
}

/** So many pointers to the same 64 KiB. */
function shared(count: number): Buffer {
  const pointers = Array(count).fill(u32(2 + 4 * count));
  return Buffer.concat([u32(count).subarray(0, 2), ...pointers, u32(65536), Buffer.alloc(65536)]);
}

function member(deflated: Buffer): Buffer {
  return Buffer.concat([u32(deflated.length), deflated]);
}

/** The start of a zlib stream of zeros. Flushed blocks stand alone, so one can be repeated. */
function bomb(mebibytes: number): Buffer {
  const flushed = deflateSync(Buffer.alloc(MEBIBYTE), { finishFlush: 3 });
  const blocks = Array(mebibytes).fill(flushed.subarray(2));
  return member(Buffer.concat([flushed.subarray(0, 2), ...blocks]));
}

function members(count: number): Buffer {
  return Buffer.concat(Array(count).fill(member(deflateSync(Buffer.alloc(MEBIBYTE)))));
}

/** Binn lists inside each other. */
function lists(depth: number): Buffer {
  const heads = Array.from({ length: depth }, (_, i) => [
    Buffer.of(0xe0),
    u32(2 ** 31 + 6 * (depth - i) + 1).reverse(),
    Buffer.of(1),
  ]);
  return Buffer.concat([...heads.flat(), Buffer.of(0)]);
}

async function firstSize(type, head: Uint8Array, mebibytes: number, limits?): Promise<number> {
  function* source() {
    yield head;
    for (let i = 0; i < mebibytes; i++) yield new Uint8Array(MEBIBYTE).fill(0x61);
  }
  for await (const record of decodeStream<Blob>(type, source(), { limits }))
    return record.data.length;
  return 0;
}

const HUGE = fromHex('ffffffff 00');

/** Hostile inputs, and legitimate ones that are large. Each gives a number, or throws. */
export const SCENARIOS = {
  'deep nesting': () => decode(Chain, chain(MEBIBYTE)),
  'deep nesting in a hand-written codec': () => decode(binn(), lists(50_000)),
  'deep nesting with the limit lifted': () =>
    decode(Chain, chain(MEBIBYTE), { limits: { depth: Infinity } }),
  'nesting at the limit': () => depthOf(decode(Chain, chain(500))),
  'nesting just past the limit': () => decode(Chain, chain(501)),
  'nesting under a raised limit': () => {
    const options = { limits: { depth: 800 } };
    return encode(decode(Chain, chain(800), options), options).length;
  },
  'a cyclic object': () => encode(cycle(new Chain())),
  'a cyclic object behind a pointer': () => encode(cycle(new Linked())),
  'a pointer cycle': () => decode(Linked, u32(0)),
  'a cycle through @At': () => decode(Placed, Uint8Array.of(0)),
  'pointers that double the work': () => decode(Fork, forks()),
  'one-byte pointers that double the work': () => decode(NarrowFork, narrowForks()),
  'one-byte pointers to roomy targets': () =>
    decode(RoomyFork, narrowForks(), { limits: { emptyElements: Infinity } }),
  'lazy pointers that double the work': () => countForks(decode(LazyFork, narrowForks())),
  'an offset that @At follows twice': () =>
    decode(
      PlacedFork,
      new Uint8Array(60).map((_, i) => (i + 1) % 60),
    ),
  'many pointers to one small target': () => decode(Cells, cells(50_000)).styles.length,
  'pointers to one large target': () => decode(Shared, shared(60_000)),
  'a hundred pointers to one target': () => decode(Shared, shared(100)),
  'a hundred pointers under a raised limit': () =>
    decode(Shared, shared(100), { limits: { pointerBytes: 8 * MEBIBYTE } }).views.length,
  'a huge count of empty elements': () => decode(Nothings, u32(2 ** 32 - 1)),
  'empty elements in nested arrays': () => decode(Grid, fromHex('ffff')),
  'empty elements at the limit': () => encode(decode(Nothings, u32(2 ** 18))).length,
  'empty elements under a raised limit': () =>
    decode(Nothings, u32(300_000), { limits: { emptyElements: 300_000 } }).items.length,
  '@Until without progress': () => decode(Unending, new Uint8Array()),
  '@Rest without progress': () => decode(Endless, Uint8Array.of(1)),
  'records without progress': () => decodeAll(Nothing, Uint8Array.of(1)),
  'writing records without progress': () => encodeAll([new Nothing()]),
  'a stream without progress': () => firstSize(Nothing, Uint8Array.of(1), 0),
  'a decompression bomb': () => decode(Packed, bomb(4096)),
  'members that together pass a lowered limit': () =>
    decode(Archive, members(9), { limits: { decompressedBytes: 8 * MEBIBYTE } }),
  'members under a raised limit': () =>
    decode(Archive, members(9), { limits: { decompressedBytes: 9 * MEBIBYTE } }).members.length,
  'a hostile length in a stream': () => firstSize(Blob, HUGE, Infinity),
  'a hostile length in decodeAll': () => decodeAll(Blob, HUGE),
  'endless text in a stream': () => firstSize(codec.str(), new Uint8Array(), Infinity),
  'a large record under a raised limit': () =>
    firstSize(Blob, u32(65 * MEBIBYTE), 65, { recordBytes: 66 * MEBIBYTE }),
  'a huge count of numbers': () => decode(codec.array(codec.u8, { prefix: 32 }), HUGE),
  'a huge count of strings': () => decode(Counted, HUGE),
  'a huge typed array': () => decode(codec.typedArray(Float64Array, { prefix: 32 }), HUGE),
  'a huge map': () => decode(codec.map(codec.u8, codec.u8, { prefix: 32 }), HUGE),
  'a huge window': () => decode(codec.sized(codec.u8, { prefix: 32 }), HUGE),
  'huge counts inside each other': () =>
    decode(Tree, Buffer.concat(Array(2 ** 21).fill(u32(2 ** 22)))),
};
