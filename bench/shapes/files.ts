// Shapes that real files have, and that are easy to make slow.
import {
  Bits,
  Checksum,
  codec,
  Field,
  Length,
  LengthPrefixed,
  Pointer,
  Rest,
  Size,
  Skip,
  Str,
  Switch,
  U16,
  U32,
  U8,
} from 'bytetag';
import { list, make, type Random } from '../workloads/random';
import { readText, word, writeText } from '../workloads/text';
import { fail, shape } from './shape';

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

export function crc32Of(bytes: Uint8Array, at: number, end: number): number {
  let crc = -1;
  for (; at < end; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

class Summed {
  @U32 id = 0;
  @U32 time = 0;
  @U16 value = 0;
  @U8 kind = 0;
  @Checksum('crc32') @U32 crc = 0;
}

export const crc32 = shape(Summed, {
  limits: [2, 2],
  make: (random, id) => ({ id, time: random.below(1e9), value: random.below(65536), kind: id & 7 }),
  read(bytes, view, at, item) {
    item.id = view.getUint32(at, true);
    item.time = view.getUint32(at + 4, true);
    item.value = view.getUint16(at + 8, true);
    item.kind = bytes[at + 10];
    item.crc = view.getUint32(at + 11, true);
    return item.crc === crc32Of(bytes, at, at + 11) ? at + 15 : fail();
  },
  write(bytes, view, at, item) {
    view.setUint32(at, item.id, true);
    view.setUint32(at + 4, item.time, true);
    view.setUint16(at + 8, item.value, true);
    bytes[at + 10] = item.kind;
    view.setUint32(at + 11, crc32Of(bytes, at, at + 11), true);
    return at + 15;
  },
});

class Named {
  @U32 id = 0;
  @Pointer(codec.u32, codec.str()) name = '';
}

export const pointer = shape(Named, {
  limits: [3, 3],
  make: (random, id) => ({ id, name: word(random, 4, 14) }),
  read(bytes, view, at, item) {
    item.id = view.getUint32(at, true);
    const start = view.getUint32(at + 4, true);
    let end = start;
    while (bytes[end]) end++;
    item.name = readText(bytes, start, end);
    return at + 8;
  },
  write(_bytes, view, at, item) {
    view.setUint32(at, item.id, true);
    return at + 8;
  },
  finish(bytes, view, at, items) {
    for (let i = 0; i < items.length; i++) {
      view.setUint32(8 + 8 * i, at, true);
      at = writeText(bytes, at, items[i].name);
      bytes[at++] = 0;
    }
    return at;
  },
});

class Padded {
  @U32 id = 0;
  @Length(16) @Str({ pad: ' ' }) name = '';
}

export const paddedText = shape(Padded, {
  limits: [1.5, 1.5],
  make: (random, id) => ({ id, name: word(random, 4, 14) }),
  read(bytes, view, at, item) {
    item.id = view.getUint32(at, true);
    let end = at + 20;
    while (end > at + 4 && bytes[end - 1] === 32) end--;
    item.name = readText(bytes, at + 4, end);
    return at + 20;
  },
  write(bytes, view, at, item) {
    view.setUint32(at, item.id, true);
    for (let i = writeText(bytes, at + 4, item.name); i < at + 20; i++) bytes[i] = 32;
    return at + 20;
  },
});

class Skipping {
  @U32 id = 0;
  @U16 kind = 0;
  @Skip(4) @U32 value = 0;
}

export const dirtySkip = shape(Skipping, {
  loadedOnly: true,
  make: (random, id) => ({ id, kind: random.below(9), value: random.below(1e9) }),
  read(_bytes, view, at, item) {
    item.id = view.getUint32(at, true);
    item.kind = view.getUint16(at + 4, true);
    item.value = view.getUint32(at + 10, true);
    return at + 14;
  },
  write(_bytes, view, at, item) {
    view.setUint32(at, item.id, true);
    view.setUint16(at + 4, item.kind, true);
    view.setInt32(at + 6, Math.imul(item.id + 1, 0x9e3779b1), true);
    view.setUint32(at + 10, item.value, true);
    return at + 14;
  },
});

class Samples {
  @U16 id = 0;
  @Length(8) @Bits(12) values: number[] = [];
}

export const twelveBits = shape(Samples, {
  limits: [2, 2],
  make: (random, id) => ({ id, values: list(8, () => random.below(4096)) }),
  read(bytes, view, at, item) {
    item.id = view.getUint16(at, true);
    at += 2;
    const values = new Array<number>(8);
    for (let i = 0; i < 8; i += 2, at += 3) {
      values[i] = (bytes[at] << 4) | (bytes[at + 1] >> 4);
      values[i + 1] = ((bytes[at + 1] & 15) << 8) | bytes[at + 2];
    }
    item.values = values;
    return at;
  },
  write(bytes, view, at, { id, values }) {
    view.setUint16(at, id, true);
    at += 2;
    for (let i = 0; i < 8; i += 2, at += 3) {
      bytes[at] = values[i] >> 4;
      bytes[at + 1] = (values[i] << 4) | (values[i + 1] >> 8);
      bytes[at + 2] = values[i + 1];
    }
    return at;
  },
});

class Line {
  @LengthPrefixed(16) @Str text = '';
}

const lines = (count: number, text: (random: Random) => string) =>
  shape(Line, {
    count,
    limits: [1.25, 1.25],
    make: (random) => ({ text: text(random) }),
    read(bytes, view, at, item) {
      const end = at + 2 + view.getUint16(at, true);
      item.text = bytes.toString('utf8', at + 2, end);
      return end;
    },
    write(bytes, view, at, item) {
      const size = bytes.write(item.text, at + 2);
      view.setUint16(at, size, true);
      return at + 2 + size;
    },
  });

export const text30 = lines(5000, (random) => word(random, 30));
export const text60 = lines(5000, (random) => word(random, 60));
export const text2000 = lines(500, (random) => word(random, 2000));
export const unicode60 = lines(5000, (random) => `${word(random, 25)}é山${word(random, 30)}`);

class Head {
  @U16 kind = 0;
  @U16 count = 0;
}

class Counted {
  @Field(Head) head = new Head();
  @Length('head.count') @U16 values: number[] = [];
}

export const nestedCount = shape(Counted, {
  limits: [1.25, 2],
  make: (random) => ({
    head: make(Head, { kind: random.below(9), count: 0 }),
    values: list(1 + random.below(6), () => random.below(65536)),
  }),
  read(_bytes, view, at, item) {
    const head = (item.head = new Head());
    head.kind = view.getUint16(at, true);
    head.count = view.getUint16(at + 2, true);
    at += 4;
    const values = new Array<number>(head.count);
    for (let i = 0; i < values.length; i++, at += 2) values[i] = view.getUint16(at, true);
    item.values = values;
    return at;
  },
  write(_bytes, view, at, { head, values }) {
    view.setUint16(at, head.kind, true);
    view.setUint16(at + 2, values.length, true);
    at += 4;
    for (let i = 0; i < values.length; i++, at += 2) view.setUint16(at, values[i], true);
    return at;
  },
});

class Leaf {
  @U32 time = 0;
  @U32 value = 0;
}

class Branch {
  @Rest @Field(() => Box) boxes: Box[] = [];
}

class Box {
  @U32 size = 0;
  @U32 type = 0;
  @Size('size', { includes: 8 }) @Switch('type', { 1: Branch, 2: Leaf }) body!: Branch | Leaf;
}

function newBox(random: Random, depth: number): Box {
  const body = depth
    ? make(Branch, { boxes: list(2, () => newBox(random, depth - 1)) })
    : make(Leaf, { time: random.below(1e9), value: random.below(1e9) });
  return make(Box, { size: 0, type: depth ? 1 : 2, body });
}

function readBox(bytes: Buffer, view: DataView, at: number, box: Box): number {
  box.size = view.getUint32(at, true);
  box.type = view.getUint32(at + 4, true);
  const end = at + box.size;
  if (box.type === 1) {
    const { boxes } = (box.body = new Branch());
    for (at += 8; at < end;) {
      const child = new Box();
      at = readBox(bytes, view, at, child);
      boxes.push(child);
    }
  } else {
    const leaf = (box.body = new Leaf());
    leaf.time = view.getUint32(at + 8, true);
    leaf.value = view.getUint32(at + 12, true);
  }
  return end;
}

function writeBox(bytes: Buffer, view: DataView, start: number, { type, body }: Box): number {
  let at = start + 8;
  view.setUint32(start + 4, type, true);
  if (body instanceof Branch) {
    for (const child of body.boxes) at = writeBox(bytes, view, at, child);
  } else {
    view.setUint32(at, body.time, true);
    view.setUint32(at + 4, body.value, true);
    at += 8;
  }
  view.setUint32(start, at - start, true);
  return at;
}

/** Each record is a tree of 63 boxes, six deep. */
export const nestedBoxes = shape(Box, {
  count: 80,
  limits: [1.25, 2],
  make: (random) => newBox(random, 5),
  read: readBox,
  write: writeBox,
});
