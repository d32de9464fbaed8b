// Words of the vocabulary that real formats use together.
import * as b from 'bytetag';
import { codec } from 'bytetag';
import { list, make, type Random } from '../workloads/random';
import { readText, word, writeText } from '../workloads/text';
import { crc32Of } from './files';
import { putText, textAt } from './offsets';
import {
  copyIn,
  copyOut,
  fail,
  field,
  getU16,
  getU32,
  setU16,
  setU32,
  shape,
  someBytes,
} from './shape';

const data = (random: Random) => someBytes(random, 1 + random.below(12));
const name = (random: Random) => word(random, 4, 14);

class Optional {
  @b.U8 size = 0;
  @b.If('size') @b.Length('size') @b.Bytes data?: Uint8Array = undefined;
}

export const IfOnCount = shape(Optional, {
  make: (random) => ({ data: random.below(3) ? data(random) : undefined }),
  read(bytes, _view, at, item) {
    if ((item.size = bytes[at++])) item.data = copyOut(bytes, at, item.size);
    return at + item.size;
  },
  write(bytes, _view, at, { data }) {
    bytes[at++] = data ? data.length : 0;
    return data ? copyIn(bytes, at, data) : at;
  },
});

class Guarded {
  @b.U16 size = 0;
  @b.U8 kind = 0;
  @b.Checksum('crc32') @b.U32 crc = 0;
  @b.Length('size') @b.Bytes data!: Uint8Array;
}

export const summedHeader = shape(Guarded, {
  make: (random) => ({ kind: random.below(9), data: data(random) }),
  read(bytes, view, at, item) {
    item.size = getU16(view, at);
    item.kind = bytes[at + 2];
    if ((item.crc = getU32(view, at + 3)) !== crc32Of(bytes, at, at + 3)) fail();
    item.data = copyOut(bytes, at + 7, item.size);
    return at + 7 + item.size;
  },
  write(bytes, view, at, { kind, data }) {
    setU16(view, at, data.length);
    bytes[at + 2] = kind;
    setU32(view, at + 3, crc32Of(bytes, at, at + 3));
    return copyIn(bytes, at + 7, data);
  },
});

class Time {
  @b.U32 seconds = 0;
}

class Chunk {
  @b.U32 size = 0;
  @b.U32 type = 0;
  @b.Size('size') @b.Switch('type', { 1: Time }, { default: codec.bytes() }) body!:
    Time | Uint8Array;
  @b.Checksum('crc32', { from: 'type' }) @b.U32 crc = 0;
}

/** As in PNG. */
export const summedChunk = shape(Chunk, {
  make: (random) =>
    random.below(2)
      ? { body: make(Time, { seconds: random.below(1e9) }) }
      : { type: 2, body: data(random) },
  read(bytes, view, at, item) {
    const end = at + 8 + (item.size = getU32(view, at));
    item.type = getU32(view, at + 4);
    if (item.type === 1) (item.body = new Time()).seconds = getU32(view, at + 8);
    else item.body = copyOut(bytes, at + 8, item.size);
    if ((item.crc = getU32(view, end)) !== crc32Of(bytes, at + 4, end)) fail();
    return end + 4;
  },
  write(bytes, view, at, { type, body }) {
    const isTime = body instanceof Time;
    const end = isTime
      ? (setU32(view, at + 8, body.seconds), at + 12)
      : copyIn(bytes, at + 8, body);
    setU32(view, at, end - at - 8);
    setU32(view, at + 4, isTime ? 1 : type);
    setU32(view, end, crc32Of(bytes, at + 4, end));
    return end + 4;
  },
});

const MESSAGES = list(50, () => {
  class Message {
    value = 0;
  }
  (b.U16 as PropertyDecorator)(Message.prototype, 'value');
  return Message;
});

/** By hand, each class would have functions of its own, and an engine tunes each to its class. */
const CODECS = MESSAGES.map((Type, tag) =>
  new Function(
    'Type',
    `return {
      read(view, at) { const it = new Type(); it.value = view.getUint16(at, true); return it; },
      write(view, at, it) { view.setUint8(at, ${tag}); view.setUint16(at + 1, it.value, true); },
    }`,
  )(Type),
);
const [READERS, WRITERS] = [
  CODECS.map(({ read }) => read),
  new Map(MESSAGES.map((Type, tag) => [Type as unknown, CODECS[tag].write])),
];

export const fiftyCases = field(
  [b.Tagged(codec.u8, Object.fromEntries(MESSAGES.entries()))],
  (random) => make(random.pick(MESSAGES), { value: random.below(999) }),
  (bytes, view, at, item) => ((item.value = READERS[bytes[at]](view, at + 1)), at + 3),
  (_bytes, view, at, message) => (WRITERS.get(message.constructor)(view, at, message), at + 3),
);

export const sizedNumbers = field(
  [b.Length(3), b.Field(codec.sized(codec.u16, { prefix: 8 }))],
  (random) => list(3, () => random.below(999)),
  (bytes, view, at, item) => {
    const values = (item.value = new Array<number>(3));
    for (let i = 0; i < 3; i++, at += 1 + bytes[at]) values[i] = getU16(view, at + 1);
    return at;
  },
  (bytes, view, at, values) => {
    for (let i = 0; i < 3; i++, at += 3) {
      bytes[at] = 2;
      setU16(view, at + 1, values[i]);
    }
    return at;
  },
);

/** Writes the names behind records of eight bytes, each of which has the offset `slot` bytes in. */
function putNames(
  bytes: Buffer,
  view: DataView,
  at: number,
  items: { name: string }[],
  slot: number,
): number {
  for (let i = 0; i < items.length; i++) {
    setU32(view, 4 + 8 * i + slot, at);
    at = putText(bytes, at, items[i].name);
  }
  return at;
}

class Wide {
  @b.Pointer(codec.u64, codec.str()) name = '';
}

export const widePointer = shape(Wide, {
  make: (random) => ({ name: name(random) }),
  read(bytes, view, at, item) {
    item.name = getU32(view, at + 4) ? fail() : textAt(bytes, getU32(view, at));
    return at + 8;
  },
  write: (_bytes, view, at) => (setU32(view, at + 4, 0), at + 8),
  finish: (bytes, view, at, items) => putNames(bytes, view, at, items, 0),
});

class Versioned {
  @b.If((_, { args }) => args !== 'old') @b.U32 flags = 0;
  @b.Pointer(codec.u32, codec.str()) name = '';
}

export const pointerBesideContext = shape(Versioned, {
  make: (random) => ({ flags: random.below(9), name: name(random) }),
  read(bytes, view, at, item) {
    item.flags = getU32(view, at);
    item.name = textAt(bytes, getU32(view, at + 4));
    return at + 8;
  },
  write: (_bytes, view, at, { flags }) => (setU32(view, at, flags), at + 8),
  finish: (bytes, view, at, items) => putNames(bytes, view, at, items, 4),
});

class Label {
  @b.U8 words = 4;
  @b.Size((self: Label) => 4 * self.words) @b.Str({ pad: ' ' }) name = '';
}

export const paddedByFunction = shape(Label, {
  make: (random) => ({ words: 4 + random.below(2), name: name(random) }),
  read(bytes, _view, at, item) {
    const next = at + 1 + 4 * (item.words = bytes[at]);
    let end = next;
    while (end > at + 1 && bytes[end - 1] === 32) end--;
    item.name = readText(bytes, at + 1, end);
    return next;
  },
  write(bytes, _view, at, { words, name }) {
    const next = at + 1 + 4 * (bytes[at] = words);
    for (let i = writeText(bytes, at + 1, name); i < next; i++) bytes[i] = 32;
    return next;
  },
});

class Count {
  @b.U16 count = 0;
}

class Packet {
  @b.Bits(4) flags = 0;
  @b.Tagged(codec.bits(4), { 1: Time, 2: Count }) body!: Time | Count;
}

export const tagOfBits = shape(Packet, {
  make: (random) => ({
    flags: random.below(16),
    body: random.below(2)
      ? make(Time, { seconds: random.below(1e9) })
      : make(Count, { count: random.below(999) }),
  }),
  read(bytes, view, at, item) {
    const tag = bytes[at] & 15;
    item.flags = bytes[at] >> 4;
    if (tag === 1) return (((item.body = new Time()).seconds = getU32(view, at + 1)), at + 5);
    if (tag === 2) return (((item.body = new Count()).count = getU16(view, at + 1)), at + 3);
    return fail();
  },
  write(bytes, view, at, { flags, body }) {
    const isTime = body instanceof Time;
    bytes[at] = (flags << 4) | (isTime ? 1 : 2);
    if (isTime) return (setU32(view, at + 1, body.seconds), at + 5);
    return (setU16(view, at + 1, body.count), at + 3);
  },
});

@b.Struct({ origin: true })
class Named {
  @b.Pointer(codec.u8, codec.str()) name = '';
}

/** The offset of each record counts from that record. */
export const ownOrigin = field(
  [b.SizePrefixed(8), b.Field(Named)],
  (random) => make(Named, { name: name(random) }),
  (bytes, _view, at, item) => {
    (item.value = new Named()).name = textAt(bytes, at + 1 + bytes[at + 1]);
    return at + 1 + bytes[at];
  },
  (bytes, _view, at, { name }) => {
    const end = putText(bytes, at + 2, name);
    bytes[at] = end - at - 1;
    bytes[at + 1] = 1;
    return end;
  },
);

class Flagged {
  @b.U8 flags = 0;
  @b.U8 size = 0;
  @b.If((it) => it.flags & 1) @b.U16 extra = 0;
  @b.Length('size') @b.Bytes data!: Uint8Array;
}

/** In a new record, the callback runs while the count is stale. */
export const IfBesideCount = shape(Flagged, {
  make(random) {
    const flags = random.below(4);
    return { flags, extra: flags & 1 ? random.below(999) : 0, data: data(random) };
  },
  read(bytes, view, at, item) {
    item.flags = bytes[at++];
    item.size = bytes[at++];
    if (item.flags & 1) item.extra = getU16(view, (at += 2) - 2);
    item.data = copyOut(bytes, at, item.size);
    return at + item.size;
  },
  write(bytes, view, at, { flags, extra, data }) {
    bytes[at++] = flags;
    bytes[at++] = data.length;
    if (flags & 1) setU16(view, (at += 2) - 2, extra);
    return copyIn(bytes, at, data);
  },
});

@b.Struct({ origin: true })
class Aligned {
  @b.LengthPrefixed(8) @b.Bytes data!: Uint8Array;
  @b.Align(4) @b.U16 end = 0;
}

/** The padding of each record counts from that record. */
export const alignedOrigin = shape(Aligned, {
  make: (random) => ({ data: data(random), end: random.below(999) }),
  read(bytes, view, at, item) {
    item.data = copyOut(bytes, at + 1, bytes[at]);
    at += (bytes[at] + 4) & ~3;
    item.end = getU16(view, at);
    return at + 2;
  },
  write(bytes, view, at, { data, end }) {
    const past = at + ((data.length + 4) & ~3);
    bytes[at] = data.length;
    for (at = copyIn(bytes, at + 1, data); at < past;) bytes[at++] = 0;
    setU16(view, at, end);
    return at + 2;
  },
});

/** Short text or null, as in Kafka's records. */
export const nullableAfterVarint = field<string | null>(
  [
    b.Field(
      codec.nullable(codec.str({ prefix: codec.zigzag() }), {
        sentinel: -1,
        storedAs: codec.zigzag(),
      }),
    ),
  ],
  (random) => (random.below(4) ? name(random) : null),
  (bytes, _view, at, item) => {
    const stored = bytes[at++];
    if (stored > 127) fail();
    const end = stored & 1 ? at : at + (stored >> 1);
    item.value = stored & 1 ? null : readText(bytes, at, end);
    return end;
  },
  (bytes, _view, at, value) => {
    if (value === null) return ((bytes[at] = 1), at + 1);
    const end = writeText(bytes, at + 1, value);
    bytes[at] = 2 * (end - at - 1);
    return end;
  },
);

/** A name in a field as long as a path may be. */
export const roomyText = field<string>(
  [b.Length(256), b.Str],
  name,
  (bytes, _view, at, item) => {
    let end = at;
    while (end < at + 256 && bytes[end]) end++;
    item.value = readText(bytes, at, end);
    return at + 256;
  },
  (bytes, _view, at, value) => {
    if (value.includes('\0')) fail();
    Uint8Array.prototype.fill.call(bytes, 0, writeText(bytes, at, value), at + 256);
    return at + 256;
  },
);

export const longTerminated = field<string>(
  [b.Str],
  (random) => word(random, 500, 1000),
  (bytes, _view, at, item) => {
    const end = bytes.indexOf(0, at);
    item.value = bytes.toString('utf8', at, end);
    return end + 1;
  },
  (bytes, _view, at, value) => {
    if (value.includes('\0')) fail();
    bytes[(at += bytes.write(value, at))] = 0;
    return at + 1;
  },
  { count: 500 },
);

export const longUtf16 = field<string>(
  [b.LengthPrefixed(16), b.Str({ encoding: 'utf-16le' })],
  (random) => `${word(random, 200, 400)}€`,
  (bytes, view, at, item) => {
    const end = at + 2 + getU16(view, at);
    item.value = bytes.toString('utf16le', at + 2, end);
    return end;
  },
  (bytes, view, at, value) => {
    setU16(view, at, 2 * value.length);
    return at + 2 + bytes.write(value, at + 2, 'utf16le');
  },
  { count: 500 },
);

type Dynamic = null | boolean | number | string | Uint8Array | number[];

/** A value that tells its own type, as in MessagePack. */
export const dynamicValue = field<Dynamic>(
  [
    b.Tagged(codec.u8, {
      0: codec.constant(null),
      1: codec.bool,
      2: codec.u16,
      3: codec.u32,
      4: codec.str({ prefix: 8 }),
      5: codec.bytes({ prefix: 8 }),
      6: codec.array(codec.u16, { prefix: 8 }),
    }),
  ],
  (random) => random.pick([null, true, 7, 70_000, name(random), data(random), [1, 2]]),
  (bytes, view, at, item) => {
    const [tag, size] = [bytes[at], bytes[at + 1]];
    if (tag === 0) return ((item.value = null), at + 1);
    if (tag === 1) return ((item.value = size !== 0), at + 2);
    if (tag === 2) return ((item.value = getU16(view, at + 1)), at + 3);
    if (tag === 3) return ((item.value = getU32(view, at + 1)), at + 5);
    at += 2;
    if (tag === 4) return ((item.value = readText(bytes, at, at + size)), at + size);
    if (tag === 5) return ((item.value = copyOut(bytes, at, size)), at + size);
    const items = (item.value = tag === 6 ? new Array<number>(size) : fail());
    for (let i = 0; i < size; i++) items[i] = getU16(view, at + 2 * i);
    return at + 2 * size;
  },
  (bytes, view, at, value) => {
    if (value === null) return ((bytes[at] = 0), at + 1);
    if (typeof value === 'boolean') return (setU16(view, at, value ? 0x101 : 1), at + 2);
    if (typeof value === 'number') {
      if (value < 0x10000) return ((bytes[at] = 2), setU16(view, at + 1, value), at + 3);
      return ((bytes[at] = 3), setU32(view, at + 1, value), at + 5);
    }
    if (typeof value === 'string') {
      const end = writeText(bytes, at + 2, value);
      return (setU16(view, at, 4 | ((end - at - 2) << 8)), end);
    }
    const isList = Array.isArray(value);
    setU16(view, at, (isList ? 6 : 5) | (value.length << 8));
    if (!isList) return copyIn(bytes, at + 2, value);
    for (let i = 0; i < value.length; i++) setU16(view, at + 2 + 2 * i, value[i]);
    return at + 2 + 2 * value.length;
  },
);
