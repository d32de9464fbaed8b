// Nesting, choices, padding and the fields that depend on others.
import * as b from 'bytetag';
import { codec, type Context } from 'bytetag';
import { list, make, type Random } from '../workloads/random';
import { crc32Of } from './files';
import { below, fail, field, fixed, getU16, getU32, setU16, setU32, shape } from './shape';

class Point {
  @b.U16 x = 0;
  @b.U16 y = 0;
}

class Level {
  @b.U32 height = 0;
}

const point = (random: Random) => make(Point, { x: random.below(999), y: random.below(999) });
const either = (random: Random) =>
  random.below(2) ? point(random) : make(Level, { height: random.below(1e6) });

function getPoint(view: DataView, at: number): Point {
  const value = new Point();
  value.x = getU16(view, at);
  value.y = getU16(view, at + 2);
  return value;
}

function setPoint(view: DataView, at: number, { x, y }: Point): void {
  setU16(view, at, x);
  setU16(view, at + 2, y);
}

function getEither(view: DataView, at: number): Point | Level {
  const tag = view.getUint8(at);
  if (tag !== 2) return tag === 1 ? getPoint(view, at + 1) : fail();
  const value = new Level();
  value.height = getU32(view, at + 1);
  return value;
}

function setEither(view: DataView, at: number, value: Point | Level): void {
  const isPoint = value instanceof Point;
  view.setUint8(at, isPoint ? 1 : 2);
  if (isPoint) setPoint(view, at + 1, value);
  else setU32(view, at + 1, value.height);
}

export const Field = fixed([b.Field(Point)], 4, point, getPoint, setPoint);
export const struct = fixed(
  [b.Field(codec.struct({ x: codec.u16, y: codec.u16 }))],
  4,
  (random) => ({ ...point(random) }),
  (view, at) => ({ x: getU16(view, at), y: getU16(view, at + 2) }),
  setPoint,
);

export const Tagged = fixed(
  [b.Tagged(codec.u8, { 1: Point, 2: Level })],
  5,
  either,
  getEither,
  setEither,
);

export const TaggedPrimitives = field(
  [b.Tagged(codec.u8, { 1: codec.u16, 2: codec.bool })],
  (random): number | boolean => (random.below(2) ? random.below(999) : true),
  (bytes, view, at, item) => {
    if (bytes[at] === 1) return ((item.value = getU16(view, at + 1)), at + 3);
    item.value = bytes[at] === 2 ? bytes[at + 1] !== 0 : fail();
    return at + 2;
  },
  (bytes, view, at, value) => {
    if (typeof value === 'number') return ((bytes[at] = 1), setU16(view, at + 1, value), at + 3);
    bytes[at] = 2;
    bytes[at + 1] = value ? 1 : 0;
    return at + 2;
  },
);

@b.Magic([1])
class MarkedPoint extends Point {}

@b.Magic([2])
class MarkedLevel extends Level {}

export const OneOf = fixed(
  [b.OneOf(MarkedPoint, MarkedLevel)],
  5,
  (random): Point | Level =>
    random.below(2)
      ? make(MarkedPoint, point(random))
      : make(MarkedLevel, { height: random.below(1e6) }),
  (view, at) => {
    if (view.getUint8(at) === 2) {
      const level = new MarkedLevel();
      level.height = getU32(view, at + 1);
      return level;
    }
    const value = view.getUint8(at) === 1 ? new MarkedPoint() : fail();
    value.x = getU16(view, at + 1);
    value.y = getU16(view, at + 3);
    return value;
  },
  setEither,
);

class Trailing {
  @b.U16 x = 0;
  @b.If((_, { remaining }) => remaining > 0) @b.U16 y?: number;
}

export const contextRemaining = field(
  [b.SizePrefixed(8), b.Field(Trailing)],
  (random) => make(Trailing, { x: random.below(999), y: random.pick([7, undefined]) }),
  (bytes, view, at, item) => {
    const value = (item.value = new Trailing());
    value.x = getU16(view, at + 1);
    if (bytes[at] > 2) value.y = getU16(view, at + 3);
    return at + 1 + bytes[at];
  },
  (bytes, view, at, { x, y }) => {
    setU16(view, at + 1, x);
    if (y !== undefined) setU16(view, at + 3, y);
    return at + 1 + (bytes[at] = y === undefined ? 2 : 4);
  },
);

class Switching {
  @b.U8 kind = 0;
  @b.Switch('kind', { 1: Point, 2: Level }) body!: Point | Level;
}

export const Switch = shape(Switching, {
  make: (random) => ({ body: either(random) }),
  read(bytes, view, at, item) {
    item.kind = bytes[at];
    item.body = getEither(view, at);
    return at + 5;
  },
  write: (_bytes, view, at, { body }) => (setEither(view, at, body), at + 5),
});

class Windowed {
  @b.U16 size = 0;
  @b.Size('size') @b.Field(Point) body!: Point;
}

export const Size = shape(Windowed, {
  make: (random) => ({ body: point(random) }),
  read(_bytes, view, at, item) {
    item.size = getU16(view, at);
    item.body = getPoint(view, at + 2);
    return at + 2 + item.size;
  },
  write: (_bytes, view, at, { body }) => (
    setU16(view, at, 4),
    setPoint(view, at + 2, body),
    at + 6
  ),
});

export const sizedElements = field(
  [b.LengthPrefixed(8), b.Field(codec.sized(Point, { prefix: 8 }))],
  (random) => list(3, () => point(random)),
  (bytes, view, at, item) => {
    const points = (item.value = new Array<Point>(bytes[at++]));
    for (let i = 0; i < points.length; i++, at += 1 + bytes[at]) points[i] = getPoint(view, at + 1);
    return at;
  },
  (bytes, view, at, points) => {
    bytes[at++] = points.length;
    for (let i = 0; i < points.length; i++, at += 5) {
      bytes[at] = 4;
      setPoint(view, at + 1, points[i]);
    }
    return at;
  },
);

export const If = field(
  [b.If((self: { id: number }) => self.id & 1), b.U16],
  () => 7,
  (_bytes, view, at, item) => (item.id & 1 ? ((item.value = getU16(view, at)), at + 2) : at),
  (bytes, view, at, value) => (bytes[at - 4] & 1 ? (setU16(view, at, value), at + 2) : at),
);

export const optional = field(
  [b.Field(codec.optional(Point))],
  (random) => (random.below(3) ? point(random) : undefined),
  (bytes, view, at, item) => {
    item.value = bytes[at] ? getPoint(view, at + 1) : undefined;
    return at + (bytes[at] ? 5 : 1);
  },
  (bytes, view, at, value) => {
    bytes[at] = value ? 1 : 0;
    return value ? (setPoint(view, at + 1, value), at + 5) : at + 1;
  },
);

export const nullable = fixed(
  [b.Field(codec.nullable(codec.u16, { sentinel: 0xffff }))],
  2,
  (random) => (random.below(3) ? random.below(999) : null),
  (view, at) => (getU16(view, at) === 0xffff ? null : getU16(view, at)),
  (view, at, value) => setU16(view, at, value ?? 0xffff),
);

export const Skip = fixed(
  [b.Skip(4), b.U16],
  6,
  below(999),
  (view, at) => getU16(view, at + 4),
  (view, at, value) => (setU32(view, at, 0), setU16(view, at + 4, value)),
);

class Gapped {
  @b.U8 gap = 0;
  @b.Skip('gap') @b.U16 value = 0;
}

export const SkipByField = shape(Gapped, {
  make: (random) => ({ gap: random.below(4), value: random.below(999) }),
  read(bytes, view, at, item) {
    at += 1 + (item.gap = bytes[at]);
    item.value = getU16(view, at);
    return at + 2;
  },
  write(bytes, view, at, { gap, value }) {
    bytes[at++] = gap;
    for (let i = 0; i < gap; i++) bytes[at++] = 0;
    setU16(view, at, value);
    return at + 2;
  },
});

export const Align = field(
  [b.Align(4, { after: true }), b.U8],
  below(256),
  (bytes, _view, at, item) => ((item.value = bytes[at]), (at + 4) & ~3),
  (bytes, _view, at, value) => {
    for (bytes[at++] = value; at & 3;) bytes[at++] = 0;
    return at;
  },
);

@b.Struct({ layout: 'c' })
class Native {
  @b.U8 kind = 0;
  @b.U32 value = 0;
  @b.U16 flags = 0;
}

export const cLayout = shape(Native, {
  make: (random) => ({ kind: random.below(9), value: random.below(1e6), flags: random.below(999) }),
  read(bytes, view, at, item) {
    item.kind = bytes[at];
    item.value = getU32(view, at + 4);
    item.flags = getU16(view, at + 8);
    return at + 12;
  },
  write(_bytes, view, at, { kind, value, flags }) {
    setU32(view, at, kind);
    setU32(view, at + 4, value);
    setU32(view, at + 8, flags);
    return at + 12;
  },
});

export const Tell = fixed(
  [b.Tell],
  0,
  () => 0,
  (_view, at) => at,
  () => {},
);

class Ordered {
  @b.ByteOrderMark order: b.ByteOrder = 'big';
  @b.U32 value = 0;
}

export const ByteOrderMark = shape(Ordered, {
  make: (random) => ({ order: random.pick(['big', 'little'] as const), value: random.below(1e6) }),
  read(_bytes, view, at, item) {
    const mark = view.getUint16(at);
    item.order = mark === 0xfffe ? 'little' : mark === 0xfeff ? 'big' : fail();
    item.value = view.getUint32(at + 2, mark === 0xfffe);
    return at + 6;
  },
  write(_bytes, view, at, { order, value }) {
    view.setUint16(at, 0xfeff, order === 'little');
    view.setUint32(at + 2, value, order === 'little');
    return at + 6;
  },
});

class SelfSummed {
  @b.U32 id = 0;
  @b.Checksum('crc32', { from: 'id', to: 'value' }) @b.U32 crc = 0;
  @b.U32 value = 0;
}

const summed = Buffer.alloc(12);

export const ChecksumOverItself = shape(SelfSummed, {
  make: (random, id) => ({ id, value: random.below(1e9) }),
  read(bytes, view, at, item) {
    item.id = getU32(view, at);
    item.crc = getU32(view, at + 4);
    item.value = getU32(view, at + 8);
    for (let i = 0; i < 12; i++) summed[i] = i >> 2 === 1 ? 0 : bytes[at + i];
    return item.crc === crc32Of(summed, 0, 12) ? at + 12 : fail();
  },
  write(bytes, view, at, { id, value }) {
    setU32(view, at, id);
    setU32(view, at + 4, 0);
    setU32(view, at + 8, value);
    setU32(view, at + 4, crc32Of(bytes, at, at + 12));
    return at + 12;
  },
});

class Row {
  @b.Length('$outer.width') @b.U8 cells!: number[];
}

class RowByArgs {
  @b.Length((_, { args }: Context<unknown, unknown, number>) => args) @b.U8 cells!: number[];
}

class RowByParent {
  @b.Length((_, { parent }: Context<{ width: number }>) => parent.width) @b.U8 cells!: number[];
}

/** A width, and a nested class with so many cells. Only a path lets the writer derive the width. */
function table(Inner: typeof Row, type: b.Type<Row> = Inner) {
  class Table {
    @b.U8 width = 0;
    @b.Field(type) row!: Row;
  }
  return shape(Table, {
    make(random) {
      const cells = list(1 + random.below(6), () => random.below(256));
      return { width: Inner === Row ? 0 : cells.length, row: make(Inner, { cells }) };
    },
    read(bytes, _view, at, item) {
      const cells = new Array<number>((item.width = bytes[at++]));
      for (let i = 0; i < cells.length; i++) cells[i] = bytes[at++];
      (item.row = new Inner()).cells = cells;
      return at;
    },
    write(bytes, _view, at, { row: { cells } }) {
      bytes[at++] = cells.length;
      for (let i = 0; i < cells.length; i++) bytes[at++] = cells[i];
      return at;
    },
  });
}

export const outerField = table(Row);
export const contextParent = table(RowByParent);
export const args = table(
  RowByArgs,
  codec.args(RowByArgs, (self: { width: number }) => self.width),
);

class Capturing {
  @b.U16 value = 0;
  @b.Capture((_, { index }) => index) index?: number;
}

export const Capture = shape(Capturing, {
  make: (random) => ({ value: random.below(999) }),
  read(_bytes, view, at, item) {
    item.value = getU16(view, at);
    // Like bytetag, it keeps the property out of keys, JSON and comparisons.
    const unlisted = { value: (at - 4) / 2, enumerable: false, writable: true, configurable: true };
    Object.defineProperty(item, 'index', unlisted);
    return at + 2;
  },
  write: (_bytes, view, at, { value }) => (setU16(view, at, value), at + 2),
});

class Marshaling {
  x = 0;
  y = 0;

  readFrom(reader: b.BinaryReader): void {
    this.x = reader.u16();
    this.y = reader.u16();
  }

  writeTo(writer: b.BinaryWriter): void {
    writer.u16(this.x).u16(this.y);
  }
}

export const readFrom = shape(Marshaling, {
  make: point,
  read(_bytes, view, at, item) {
    item.x = getU16(view, at);
    item.y = getU16(view, at + 2);
    return at + 4;
  },
  write: (_bytes, view, at, item) => (setPoint(view, at, item), at + 4),
});
