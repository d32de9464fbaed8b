import {
  BinaryReader,
  BinaryWriter,
  clone,
  codec,
  decodeAll,
  decodeStream,
  Derive,
  encode,
  encodeAll,
  F32,
  F64,
  Field,
  fromHex,
  Rest,
  toHex,
  U8,
} from 'bytetag';
import { binn, binnObject, BinnType, BinnTyped } from 'bytetag/formats/binn';
import * as mus from 'bytetag/formats/mus';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, read } from '../support/check';

// In IEEE 754 a NaN has all exponent bits and some fraction bit set; it signals if the highest of
// those is clear. These are the usual one, then quiet and signalling ones of either sign.
const HALVES = ['7e00', '7e01', 'fe00', 'ffff', '7c01', 'fd55'];
const SINGLES = ['7fc00000', '7fc00001', 'ffc00000', 'ffffffff', '7f800001', 'ffa55aa5'];
const DOUBLES = [
  ...['7ff8000000000000', '7ff8000000000001', 'fff8000000000000', 'ffffffffffffffff'],
  ...['7ff0000000000001', 'fff7fffffff7ffff'],
];

const byte = (n: number) => n.toString(16).padStart(2, '0');
const saved = (value, type) => toHex(encode(value, { type }));
const viaJson = (value, type) =>
  fromPlain(type, JSON.parse(JSON.stringify(toPlain(value, { type }))));

/** MUS stores the bits seven at a time, the lowest first. */
function leb128(bits: string): string {
  let hex = '';
  for (let rest = BigInt(`0x${bits}`); rest; rest >>= 7n)
    hex += byte(Number(rest & 127n) + (rest > 127n ? 128 : 0));
  return hex;
}

/** A Binn container is its type, its whole size, its count and its items. */
function container(type: string, ...items: string[]): string {
  const content = items.join('');
  return type + byte(3 + content.length / 2) + byte(items.length) + content;
}

function survives(type, spaced: string) {
  const hex = spaced.replace(/ /g, '');
  const value = read(type, hex);
  expect(saved(value, type)).toBe(hex);
  expect(saved(clone(value), type)).toBe(hex);
  expect(saved(viaJson(value, type), type)).toBe(hex);
}

const same = (bits: string) => bits;
const byHand = (type) =>
  codec.custom({ read: (r) => r.read(type), write: (w, n) => void w.write(n, { type }) });
const byMethod = (name: string) =>
  codec.custom({ read: (r) => r[name](), write: (w, n) => void w[name](n) });

describe.each<[string, never, string[], (bits: string) => string]>([
  ['f16', codec.f16be, HALVES, same],
  ['f32', codec.f32be, SINGLES, same],
  ['f64', codec.f64be, DOUBLES, same],
  [
    'a converted f32',
    codec.convert(codec.f32be, { read: (n) => n, write: (n) => n }),
    SINGLES,
    same,
  ],
  ['an f32 in a custom codec', byHand(codec.f32be), SINGLES, same],
  ['reader.f16be()', byMethod('f16be'), HALVES, same],
  ['reader.f32be()', byMethod('f32be'), SINGLES, same],
  ['reader.f64le()', byMethod('f64le'), DOUBLES, (bits) => bits.match(/../g)!.reverse().join('')],
  ['a MUS float32', mus.float32(), SINGLES, leb128],
  ['a MUS float64', mus.float64(), DOUBLES, leb128],
  ['a Binn double', binn(), DOUBLES, (bits) => `82${bits}`],
  ['a typed Binn double', binn({ typedNumbers: true }), DOUBLES, (bits) => `82${bits}`],
  ['a typed Binn float', binn({ typedNumbers: true }), SINGLES, (bits) => `62${bits}`],
] as never)('%s', (_, float, patterns, store) => {
  const nans = patterns.map(store);
  const inField = (type) => codec.struct({ value: type });
  const both = (type, hex: string) => [type, inField(type)].forEach((each) => survives(each, hex));

  test.each(nans)('keeps %s alone, in an optional, in a union and behind a pointer', (nan) => {
    both(float, nan);
    both(codec.optional(float), `01${nan}`);
    both(codec.tagged(codec.u8, { 1: codec.str(), 2: float }), `02${nan}`);
    both(codec.sized(float, { prefix: 8 }), byte(nan.length / 2) + nan);
    both(codec.pointer(codec.u8, float), `01${nan}`);
  });

  test('keeps the NaNs of an array, whichever comes first', () => {
    for (const first of nans) both(codec.array(float), first + nans.join('') + first);
  });

  test('keeps a key and its value apart', () => {
    nans.forEach((nan, i) => {
      both(codec.map(float, mus.float32()), nan + leb128(SINGLES.at(-i)!));
      both(codec.map(codec.f32be, float), SINGLES.at(-i) + nan);
    });
  });

  test('keeps the NaNs of records', async () => {
    const hex = nans.join('');
    const type = inField(float);
    expect(toHex(encodeAll(decodeAll(type, fromHex(hex)), { type }))).toBe(hex);
    let streamed = '';
    for await (const value of decodeStream(float, [fromHex(hex)])) streamed += saved(value, float);
    expect(streamed).toBe(hex);
  });

  test('keeps them when their array goes to another instance', () => {
    const type = inField(codec.array(float));
    const [from, to] = [read(type, nans[4] + nans[4] + nans[1]), read(type, nans[2])] as {
      value;
    }[];
    to.value = from.value;
    expect(saved(to, type)).toBe(nans[4] + nans[4] + nans[1]);
    expect(saved(viaJson(to, type), type)).toBe(nans[4] + nans[4] + nans[1]);
  });
});

describe('a top-level NaN', () => {
  test('is the double with its sign and payload', () => {
    expect(saved(read(codec.f32be, 'ff800001'), codec.f64be)).toBe('fff0000020000000');
    expect(saved(read(codec.f16be, '7c01'), codec.f32be)).toBe('7f802000');
    expect(saved(read(mus.float32(), '818080fc07'), codec.f32le)).toBe('0100807f');
  });

  test('stays a NaN where its payload does not fit', () => {
    expect(saved(read(codec.f64be, '7ff0000000000001'), codec.f32be)).toBe('7fc00000');
    expect(saved(read(codec.f64be, '7ff0000000000001'), mus.float32())).toBe('808080fe07');
  });

  test('is wrapped in JSON only if it is unusual', () => {
    const type = codec.f32be;
    expect(toPlain(read(type, '7fc00000'), { type })).toBe('NaN');
    const $hidden = { ':number': '7ff0000020000000' };
    expect(toPlain(read(type, '7f800001'), { type })).toEqual({ $value: 'NaN', $hidden });
    expect(fromPlain(type, { $value: 1, $hidden })).toBe(1);
    expect(fromPlain(type, { $value: 'NaN', $hidden: { ':number': '00'.repeat(8) } })).toBeNaN();
  });
});

describe('hand-written code', () => {
  class Samples {
    values: number[] = [];
    readFrom(reader: BinaryReader) {
      this.values = [reader.f32be()];
      for (const rest = reader.window({ prefix: 8 }); !rest.atEnd;) this.values.push(rest.f32be());
    }
    writeTo(writer: BinaryWriter) {
      const [first, ...rest] = this.values;
      writer.f32be(first).section(8, (inner) => rest.forEach((each) => inner.f32be(each)));
    }
  }

  test.each(SINGLES)('keeps each of its NaNs apart from %s', (first) => {
    survives(Samples, `${first} 1c 3f800000 ${SINGLES.join('')}`);
  });

  test('keeps the other NaNs when one becomes a number', () => {
    const samples = viaJson(read(Samples, 'ffffffff 08 7f800001 ffa55aa5'), Samples) as Samples;
    samples.values[1] = 1;
    expect(saved(samples, Samples)).toBe('ffffffff083f800000ffa55aa5');
  });

  test('hides one mark for missing data once', () => {
    const plain = toPlain(read(Samples, `ffffffff 28 ${'ff'.repeat(40)}`)) as { $hidden };
    expect(plain.$hidden).toEqual({ ':float32': 'ffffffff' });
  });

  test('may write in another order than it read', () => {
    const type = codec.custom({
      read: (r) => ({ b: r.seek(4).f32be(), a: r.seek(0).f32be(), end: r.seek(8).position }),
      write: (w, { a, b }) => void w.f32be(a).f32be(b),
    });
    expect(saved(read(type, '7fc00001 ffc00002'), type)).toBe('7fc00001ffc00002');
  });

  test.each([
    ['f16be', HALVES],
    ['f32be', SINGLES],
    ['f64be', DOUBLES],
  ])('copies NaNs with %s', (name, nans) => {
    const [reader, writer] = [new BinaryReader(fromHex(nans.join(''))), new BinaryWriter()];
    while (!reader.atEnd) writer[name](reader[name]());
    expect(toHex(writer.toBytes())).toBe(nans.join(''));
  });
});

describe('a converter', () => {
  const view = new DataView(new ArrayBuffer(4));
  const float = (fill: () => void) => (fill(), view.getFloat32(0));
  const bytesOf = (n: number) => (view.setFloat32(0, n), new Uint8Array(view.buffer.slice(0)));
  const inField = (type) => codec.struct({ value: type });

  test.each(SINGLES)('keeps what it made a NaN of: %s', (bits) => {
    const ofWords = codec.convert(codec.array(codec.u16be, { length: 2 }), {
      read: ([low, high]) => float(() => view.setUint32(0, high * 0x10000 + low)),
      write: (n) => (view.setFloat32(0, n), [view.getUint16(2), view.getUint16(0)]),
    });
    const ofBytes = codec.convert(codec.bytes({ length: 4 }), {
      read: (bytes) => float(() => new Uint8Array(view.buffer).set(bytes)),
      write: bytesOf,
    });
    const doubled = codec.convert(codec.f32be, { read: (n) => n * 2, write: (n) => n / 2 });
    survives(inField(ofWords), bits.slice(4) + bits.slice(0, 4));
    survives(inField(ofBytes), bits);
    survives(inField(doubled), bits);
  });

  test('tells its own mark for no data from a stored NaN', () => {
    for (const written of [NaN, -1]) {
      const marked = codec.convert(codec.f32be, {
        read: (n) => (n === -1 ? NaN : n),
        write: (n) => (Number.isNaN(n) ? written : n),
      });
      survives(inField(codec.array(marked)), 'bf800000 7f800001 7fc00000 bf800000');
      survives(inField(codec.array(marked)), '7f800001 bf800000');
    }
  });

  test('hides nothing for the usual NaN, and one mark only once', () => {
    const type = inField(codec.array(mus.float32()));
    const hiddenOf = (hex: string) => (toPlain(read(type, hex), { type }) as { $hidden }).$hidden;
    expect(hiddenOf('808080fe07'.repeat(3))).toBeUndefined();
    expect(Object.keys(hiddenOf('818080fc07'.repeat(100)))).toEqual(['value:stored']);
  });

  test('lets go of the bits when the value is edited, and ignores bits that are no NaN', () => {
    const type = inField(mus.float32());
    expect(saved(Object.assign(read(type, '818080fc07'), { value: 1 }), type)).toBe('808080fc03');
    for (const junk of ['31', '786e', '6e6e', '5b31', 'ff', '']) {
      const plain = { value: { $number: 'NaN' }, $hidden: { 'value:stored': junk } };
      expect(saved(fromPlain(type, plain), type)).toBe('808080fe07');
    }
  });
});

describe.each([false, true])('Binn with typedNumbers %s', (typedNumbers) => {
  const type = binn({ typedNumbers });
  const items = [...SINGLES.map((bits) => `62${bits}`), ...DOUBLES.map((bits) => `82${bits}`)];

  test.each(items)('containers keep %s', (item) => {
    const list = container('e0', '2001', item, items[4]);
    survives(type, list);
    survives(type, container('e1', `00000001${item}`, `00000002${list}`));
    survives(type, container('e2', `0161${item}`, `0131${list}`));
    survives(codec.struct({ value: type }), list);
  });

  test('the bits go where their container goes', () => {
    const [first, second] = [items[4], items[10]].map((item) => container('e2', `0161${item}`));
    const list = read(type, container('e0', first, second)) as unknown[];
    expect(saved(list[1], type)).toBe(second);
    expect(saved(list.reverse(), type)).toBe(container('e0', second, first));
  });

  test('JSON spells out unusual bits, which must be those of a NaN', () => {
    const list = read(type, container('e0', '627fc00000', '627f800001', '82fff8000000000000'));
    expect(toPlain(list, { type })).toEqual([
      { $binn: 0x62, value: 'NaN' },
      { $binn: 0x62, value: 'NaN:7f800001' },
      { $binn: 0x82, value: 'NaN:fff8000000000000' },
    ]);
    for (const value of ['NaN:7f800000', 'NaN:7ff8000000000000', 'NaN:007fc00000', 'NaN:'])
      expect(failure(() => fromPlain(type, [{ $binn: 0x62, value }])).path).toBe('');
  });
});

test('an edited Binn NaN loses its bits and keeps its type', () => {
  const list = read(binn(), container('e0', '627f800001')) as number[];
  list[0] = 1.5;
  expect(saved(list, binn())).toBe(container('e0', '623fc00000'));
  const type = binn({ typedNumbers: true });
  const typed = read(type, '627f800001') as BinnTyped;
  expect(typed).toEqual(new BinnTyped(BinnType.float, NaN));
  typed.value = 1.5;
  expect(saved(typed, type)).toBe('623fc00000');
});

test('an instance in Binn keeps the NaNs of its fields, its arrays and the keys that it lacks', () => {
  class Sample {
    @F32 a = 0;
    @Field(codec.typedArray(Float32Array, { length: 1 })) b = new Float32Array(1);
    @Rest @F64 c: number[] = [];
  }
  const [single, double] = ['62ff800001', '827ff0000000000001'];
  const fields = [
    `0161${single}`,
    `0162${container('e0', single)}`,
    `0163${container('e0', double)}`,
  ];
  survives(binnObject(Sample), container('e2', ...fields, `0164${double}`));
});

test.each(SINGLES)('typed arrays and derived fields keep %s', (bits) => {
  const floats = codec.typedArray(Float32Array, { endian: 'big' });
  const boxed = codec.convert(floats, { read: (array) => ({ array }), write: (box) => box.array });
  for (const type of [floats, boxed])
    for (const count of [1, 40]) survives(type, bits.repeat(count));
  class Ratio {
    @U8 n = 0;
    @Derive((self: Ratio) => self.n / self.n) @F32({ endian: 'big' }) ratio = 0;
  }
  survives(Ratio, `00${bits}`);
});
