// Numbers, and the values that are stored as one.
import * as b from 'bytetag';
import { codec } from 'bytetag';
import { list, type Random } from '../workloads/random';
import { below, fail, field, fixed, getU16, getU32, setU16, setU32, shape } from './shape';

const signed = (limit: number) => (random: Random) => random.below(2 * limit) - limit;
const big = (random: Random) => BigInt(random.below(2 ** 30)) << 30n;

export const U8 = fixed(
  [b.U8],
  1,
  below(256),
  (view, at) => view.getUint8(at),
  (view, at, value) => view.setUint8(at, value),
);
export const I16 = fixed(
  [b.I16],
  2,
  signed(2 ** 15),
  (view, at) => view.getInt16(at, true),
  setU16,
);
export const U24 = fixed(
  [b.U24],
  3,
  below(2 ** 24),
  (view, at) => getU16(view, at) | (view.getUint8(at + 2) << 16),
  (view, at, value) => (setU16(view, at, value), view.setUint8(at + 2, value >> 16)),
);
export const U32 = fixed([b.U32], 4, below(2 ** 32), getU32, setU32);
export const U64 = fixed(
  [b.U64],
  8,
  big,
  (view, at) => view.getBigUint64(at, true),
  (view, at, value) => view.setBigUint64(at, value, true),
);
export const U64AsNumber = fixed(
  [b.U64({ as: 'number' })],
  8,
  (random) => random.below(2 ** 30) * 1000,
  (view, at) => getU32(view, at) + getU32(view, at + 4) * 2 ** 32,
  (view, at, value) => (setU32(view, at, value), setU32(view, at + 4, value / 2 ** 32)),
);
export const Int48 = fixed(
  [b.Int({ bytes: 6 })],
  6,
  (random) => random.below(2 ** 30) * 1000,
  (view, at) => getU32(view, at) + getU16(view, at + 4) * 2 ** 32,
  (view, at, value) => (setU32(view, at, value), setU16(view, at + 4, value / 2 ** 32)),
);
export const Int128 = fixed(
  [b.Int({ bytes: 16 })],
  16,
  (random) => big(random) << 60n,
  (view, at) => view.getBigUint64(at, true) | (view.getBigUint64(at + 8, true) << 64n),
  (view, at, value) => (
    view.setBigUint64(at, value, true),
    view.setBigUint64(at + 8, value >> 64n, true)
  ),
);

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

/** The hand-written code knows normal numbers only. */
export const F16 = fixed(
  [b.F16],
  2,
  (random) => (1024 + random.below(1024)) / 64,
  (view, at) => {
    const half = getU16(view, at);
    singleBits[0] = ((half & 0x8000) << 16) | (((half & 0x7fff) + 0x1c000) << 13);
    return single[0];
  },
  (view, at, value) => {
    single[0] = value;
    const bits = singleBits[0];
    setU16(view, at, ((bits >> 16) & 0x8000) | ((((bits & 0x7fffffff) + 0x1000) >> 13) - 0x1c000));
  },
);
export const F32 = fixed(
  [b.F32],
  4,
  (random) => random.float(),
  (view, at) => view.getFloat32(at, true),
  (view, at, value) => view.setFloat32(at, value, true),
);
export const F64 = fixed(
  [b.F64],
  8,
  (random) => random.float(),
  (view, at) => view.getFloat64(at, true),
  (view, at, value) => view.setFloat64(at, value, true),
);

function putVarint(bytes: Buffer, at: number, value: number): number {
  for (; value > 127; value >>>= 7) bytes[at++] = value | 128;
  bytes[at] = value;
  return at + 1;
}

const varint = (
  decorator: unknown,
  make: (random: Random) => number,
  from: (stored: number) => number,
  to: (value: number) => number,
) =>
  field(
    [decorator],
    make,
    (bytes, _view, at, item) => {
      let stored = 0;
      for (let shift = 0, byte = 128; byte > 127; shift += 7)
        stored |= ((byte = bytes[at++]) & 127) << shift;
      item.value = from(stored);
      return at;
    },
    (bytes, _view, at, value) => putVarint(bytes, at, to(value)),
  );

const same = (value: number) => value;
export const Varint = varint(b.Varint, below(1e5), same, same);
export const VarintKeepWidth = varint(b.Varint({ keepWidth: true }), below(1e5), same, same);
export const ZigZag = varint(
  b.ZigZag,
  signed(1e5),
  (stored) => (stored >>> 1) ^ -(stored & 1),
  (value) => (value << 1) ^ (value >> 31),
);

export const Varint64 = field(
  [b.Varint({ bits: 64 })],
  (random) => BigInt(random.below(2 ** 30) * random.pick([1, 1000])),
  (bytes, _view, at, item) => {
    let value = 0;
    for (let scale = 1, byte = 128; byte > 127; scale *= 128)
      value += ((byte = bytes[at++]) & 127) * scale;
    item.value = value < 2 ** 53 ? BigInt(value) : fail();
    return at;
  },
  (bytes, _view, at, value) => {
    let rest = Number(value);
    for (; rest > 127; rest = Math.floor(rest / 128)) bytes[at++] = rest | 128;
    bytes[at] = rest;
    return at + 1;
  },
);

export const Digits = fixed(
  [b.Digits(8, { radix: 8 })],
  8,
  below(8 ** 7),
  (_view, at, bytes) => {
    let value = 0;
    for (let i = 0; i < 8; i++) value = 8 * value + bytes[at + i] - 48;
    return value;
  },
  (_view, at, value, bytes) => {
    for (let i = 8; i--; value >>= 3) bytes[at + i] = 48 + (value & 7);
  },
);

export const Fixed = fixed(
  [b.Fixed({ whole: 16, fraction: 16 })],
  4,
  (random) => random.below(2 ** 30) / 65536,
  (view, at) => getU32(view, at) / 65536,
  (view, at, value) => setU32(view, at, Math.round(value * 65536)),
);
export const Timestamp = fixed(
  [b.Timestamp(codec.u32)],
  4,
  (random) => new Date(1000 * random.below(2e9)),
  (view, at) => new Date(1000 * getU32(view, at)),
  (view, at, value) => setU32(view, at, value.getTime() / 1000),
);
export const Bool = fixed(
  [b.Bool],
  1,
  (random) => !random.below(2),
  (view, at) => view.getUint8(at) !== 0,
  (view, at, value) => view.setUint8(at, value ? 1 : 0),
);
export const codePoint = fixed(
  [b.Field(codec.codePoint)],
  4,
  (random) => String.fromCodePoint(32 + random.below(200)),
  (view, at) => String.fromCodePoint(getU32(view, at)),
  (view, at, value) => setU32(view, at, value.codePointAt(0)!),
);

export const Flags = fixed(
  [b.Flags(codec.u8, ['read', 'write', 'run', 'hidden'])],
  1,
  (random) => ({
    read: !random.below(2),
    write: !random.below(2),
    run: !random.below(2),
    hidden: false,
  }),
  (view, at) => {
    const bits = view.getUint8(at);
    return { read: !!(bits & 1), write: !!(bits & 2), run: !!(bits & 4), hidden: !!(bits & 8) };
  },
  (view, at, { read, write, run, hidden }) =>
    view.setUint8(at, (read ? 1 : 0) | (write ? 2 : 0) | (run ? 4 : 0) | (hidden ? 8 : 0)),
);

export const BitSetField = fixed(
  [b.Length(32), b.BitSetField],
  4,
  (random) => b.BitSet.fromBytes(new Uint8Array(4).map(() => random.below(256))),
  (_view, at, bytes) => b.BitSet.fromBytes(bytes.subarray(at, at + 4)),
  (_view, at, value, bytes) => bytes.set(value.toBytes(), at),
);

class Packed {
  @b.Bits(3) kind = 0;
  @b.Flag urgent = false;
  @b.Bits(12, { signed: true }) offset = 0;
}

export const Bits = shape(Packed, {
  make: (random) => ({
    kind: random.below(8),
    urgent: !random.below(2),
    offset: signed(2048)(random),
  }),
  read(_bytes, view, at, item) {
    const word = view.getUint16(at);
    item.kind = word >> 13;
    item.urgent = !!(word & 4096);
    item.offset = (word << 20) >> 20;
    return at + 2;
  },
  write(_bytes, view, at, { kind, urgent, offset }) {
    view.setUint16(at, (kind << 13) | (urgent ? 4096 : 0) | (offset & 4095));
    return at + 2;
  },
});

class Stamped {
  @b.Bits(4) kind = 0;
  @b.Bits(60) time = 0n;
}

export const wideBits = shape(Stamped, {
  make: (random) => ({ kind: random.below(16), time: BigInt(random.below(1e9)) << 20n }),
  read(bytes, view, at, item) {
    item.kind = bytes[at] >> 4;
    item.time = BigInt.asUintN(60, view.getBigUint64(at));
    return at + 8;
  },
  write(bytes, view, at, { kind, time }) {
    view.setBigUint64(at, time);
    bytes[at] |= kind << 4;
    return at + 8;
  },
});

class Residuals {
  @b.U8 width = 0;
  @b.Length(8) @b.Bits('width') values!: number[];
}

export const BitsByField = shape(Residuals, {
  make(random) {
    const width = 1 + random.below(16);
    return { width, values: list(8, () => random.below(2 ** width)) };
  },
  read(bytes, _view, at, item) {
    const width = (item.width = bytes[at++]);
    const values = (item.values = new Array<number>(8));
    for (let i = 0, word = 0, held = 0; i < 8; i++) {
      for (; held < width; held += 8) word = (word << 8) | bytes[at++];
      values[i] = (word >> (held -= width)) & ((1 << width) - 1);
    }
    return at;
  },
  write(bytes, _view, at, { width, values }) {
    bytes[at++] = width;
    for (let i = 0, word = 0, held = 0; i < 8; i++) {
      word = (word << width) | values[i];
      for (held += width; held >= 8;) bytes[at++] = word >> (held -= 8);
    }
    return at;
  },
});

class Gapped {
  @b.U8 id = 0;
  @b.Skip(2) @b.Bits(4) kind = 0;
  @b.Bits(4) level = 0;
}

export const SkipBeforeBits = shape(Gapped, {
  make: (random) => ({ id: random.below(256), kind: random.below(16), level: random.below(16) }),
  read(bytes, _view, at, item) {
    item.id = bytes[at];
    item.kind = bytes[at + 3] >> 4;
    item.level = bytes[at + 3] & 15;
    return at + 4;
  },
  write: (_bytes, view, at, { id, kind, level }) => (
    view.setInt32(at, (id << 24) | (kind << 4) | level),
    at + 4
  ),
});

@b.Struct({ layout: 'bits' })
class Pair {
  @b.Bits(5) low = 0;
  @b.Bits(7) high = 0;
}

class Nested {
  @b.Bits(4) kind = 0;
  @b.Field(Pair) pair!: Pair;
}

export const bitLayout = shape(Nested, {
  make: (random) => ({
    kind: random.below(16),
    pair: Object.assign(new Pair(), { low: random.below(32), high: random.below(128) }),
  }),
  read(_bytes, view, at, item) {
    const word = view.getUint16(at);
    const pair = new Pair();
    item.kind = word >> 12;
    pair.low = (word >> 7) & 31;
    pair.high = word & 127;
    item.pair = pair;
    return at + 2;
  },
  write(_bytes, view, at, { kind, pair }) {
    view.setUint16(at, (kind << 12) | (pair.low << 7) | pair.high);
    return at + 2;
  },
});

export const Enum = fixed(
  [b.Enum([1, 2, 5, 9]), b.U16],
  2,
  (random) => random.pick([1, 2, 5, 9]),
  (view, at) => {
    const value = getU16(view, at);
    return value === 1 || value === 2 || value === 5 || value === 9 ? value : fail();
  },
  setU16,
);
export const Assert = fixed(
  [b.Assert((value: unknown) => (value as number) < 1000), b.U16],
  2,
  below(1000),
  (view, at) => (getU16(view, at) < 1000 ? getU16(view, at) : fail()),
  setU16,
);
export const Convert = fixed(
  [
    b.Convert({
      read: (stored: number) => stored - 40,
      write: (value: unknown) => (value as number) + 40,
    }),
    b.U16,
  ],
  2,
  below(1000),
  (view, at) => getU16(view, at) - 40,
  (view, at, value) => setU16(view, at, value + 40),
);
export const Endian = fixed(
  [b.Endian('big'), b.U32],
  4,
  below(2 ** 30),
  (view, at) => view.getUint32(at),
  (view, at, value) => view.setUint32(at, value),
);
export const Magic = fixed(
  [b.Magic('DATA')],
  4,
  () => 'DATA',
  (view, at) => (view.getUint32(at) === 0x44415441 ? 'DATA' : fail()),
  (view, at) => view.setUint32(at, 0x44415441),
);
export const constant = fixed(
  [b.Field(codec.constant(7))],
  0,
  () => 7,
  () => 7,
  () => {},
);
export const custom = fixed(
  [
    b.Field(
      codec.custom<number>({
        read: (reader) => reader.u16() + reader.u8(),
        write: (writer, value) => writer.u16(value - 1).u8(1),
      }),
    ),
  ],
  3,
  (random) => 1 + random.below(1000),
  (view, at) => getU16(view, at) + view.getUint8(at + 2),
  (view, at, value) => (setU16(view, at, value - 1), view.setUint8(at + 2, 1)),
);
