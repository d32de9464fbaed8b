import { runInNewContext } from 'node:vm';
import {
  codec,
  decode,
  Field,
  fixedSizeOf,
  fromHex,
  Length,
  LengthPrefixed,
  Rest,
  Size,
  Str,
  U8,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readFailure, writeFailure } from '../support/places';

describe('codec.typedArray', () => {
  test.each([
    [Int8Array, 'fe', -2],
    [Uint8ClampedArray, 'fe', 254],
    [Int16Array, 'ff fe', -2],
    [Uint16Array, '01 02', 0x102],
    [Int32Array, 'ff ff ff fe', -2],
    [Uint32Array, '01 02 03 04', 0x1020304],
    [Float32Array, '3f c0 00 00', 1.5],
    [Float64Array, '3f f8 00 00 00 00 00 00', 1.5],
    [BigInt64Array, 'ff ff ff ff ff ff ff fe', -2n],
    [BigUint64Array, '01 02 03 04 05 06 07 08', 0x102030405060708n],
  ])('%p at any alignment and in both byte orders', (Kind: never, big, value) => {
    const expected = (Kind as Int8ArrayConstructor).of(value as number, value as number);
    const type = codec.typedArray(Kind, { prefix: 8 });
    for (const [endian, hex] of [
      ['big', big],
      ['little', big.split(' ').reverse().join(' ')],
    ] as const) {
      roundTrip(type, `02 ${hex} ${hex}`, expected, { endian });
      for (let lead = 0; lead < 8; lead++) {
        const input = fromHex(`${'00'.repeat(lead)} 02 ${hex} ${hex}`).subarray(lead);
        expect(decode(type, input, { endian, copy: false })).toEqual(expected);
        expect(input).toEqual(fromHex(`02 ${hex} ${hex}`));
      }
    }
  });

  class Wave {
    @U8 count = 0;
    @Length('count') @Field(codec.typedArray(Int16Array)) samples = new Int16Array();
  }

  test('derives its count, from a view or another realm too', () => {
    expect(hexOf(make(Wave, { samples: Int16Array.of(1, 2, 3).subarray(1) }))).toBe(
      '02 02 00 03 00',
    );
    expect(hexOf(make(Wave, { samples: runInNewContext('Int16Array.of(5)') }))).toBe('01 05 00');
  });

  test('is a copy unless the call says otherwise, also from a Buffer', () => {
    const input = Buffer.from(Uint8Array.of(1, 0).buffer);
    const type = codec.typedArray(Uint16Array);
    const [copy, view] = [decode(type, input), decode(type, input, { copy: false })];
    input[0] = 9;
    expect([copy[0], view[0]]).toEqual([1, 9]);
  });

  test('refuses short input, half an element and other arrays', () => {
    expect(readFailure(Wave, '02 0100 02')).toEqual(['END_OF_INPUT', 'Wave.samples', 1]);
    expect(failure(() => read(codec.typedArray(Int16Array), '0100 02')).name).toBe('DecodeError');
    for (const samples of [[1], Uint16Array.of(1), null]) {
      expect(writeFailure(make(Wave, { samples } as never))).toEqual([
        'BAD_VALUE',
        'Wave.samples',
        1,
      ]);
    }
    expect(
      writeFailure(new Int16Array(1), { type: codec.typedArray(Int16Array, { length: 2 }) })[0],
    ).toBe('BAD_LENGTH');
  });
});

describe('codec.map', () => {
  class Settings {
    @Field(codec.map(codec.str(), codec.u16, { prefix: 8 })) values = new Map<string, number>();
  }

  test('keeps the order of its entries', () => {
    const settings = read(Settings, '02 6200 0100 6100 0200') as Settings;
    expect([...settings.values]).toEqual([
      ['b', 1],
      ['a', 2],
    ]);
    settings.values.delete('b');
    expect(hexOf(settings)).toBe('01 61 00 02 00');
  });

  test('refuses a key that occurs twice, and what is not a Map', () => {
    expect(readFailure(Settings, '02 6100 0100 6100 0200')).toEqual([
      'BAD_VALUE',
      'Settings.values',
      0,
    ]);
    expect(writeFailure(make(Settings, { values: { a: 1 } as never }))).toEqual([
      'BAD_VALUE',
      'Settings.values',
      0,
    ]);
  });

  test('keys that a float rounds to one are found on read', () => {
    const type = codec.map(codec.f32, codec.u8);
    const hex = hexOf(new Map().set(0.1, 1).set(Math.fround(0.1), 2), { type });
    expect(readFailure(type, hex)[0]).toBe('BAD_VALUE');
  });

  test('takes its count from a field, or runs to the end of a window', () => {
    class Tables {
      @U8 count = 0;
      @Field(codec.map(codec.u8, codec.bool, { length: 'count' })) counted = new Map([[1, true]]);
      @Size(4) @Field(codec.map(codec.u8, codec.i8)) sized = new Map([
        [2, -1],
        [3, 0],
      ]);
    }
    expect(hexOf(new Tables())).toBe('01 01 01 02 ff 03 00');
    roundTrip(Tables, '01 0101 02ff 0300', { ...new Tables(), count: 1 });
  });

  test('keeps the hidden bytes of its entries', () => {
    class Names {
      @Field(codec.map(codec.u8, codec.str({ length: 3 }))) names = new Map();
    }
    roundTrip(Names, '01 6100ee 02 6200dd', {
      names: new Map([
        [1, 'a'],
        [2, 'b'],
      ]),
    });
  });
});

describe('codec.optional and codec.nullable', () => {
  class Profile {
    @Field(codec.optional(codec.u8)) age?: number;
    @Field(codec.nullable(codec.str())) name: string | null = null;
    @Field(codec.nullable(codec.i16, { sentinel: -1 })) rank: number | null = null;
    @Field(codec.nullable(codec.str({ prefix: codec.i8 }), { sentinel: -1, storedAs: codec.i8 }))
    note: string | null = null;
  }

  test('tell nothing from zero and from empty text', () => {
    roundTrip(Profile, '00 00 ffff ff', { age: undefined, name: null, rank: null, note: null });
    roundTrip(Profile, '0100 0100 0000 00', { age: 0, name: '', rank: 0, note: '' });
  });

  test('refuse other presence bytes and other negative lengths', () => {
    expect(readFailure(Profile, '02 00')).toEqual(['BAD_VALUE', 'Profile.age', 0]);
    expect(readFailure(Profile, '00 00 ffff fe')).toEqual(['BAD_LENGTH', 'Profile.note', 4]);
  });

  test('refuse a value that would be read as null', () => {
    expect(writeFailure(make(Profile, { rank: -1 }))).toEqual(['BAD_VALUE', 'Profile.rank', 2]);
    const type = codec.nullable(codec.str({ prefix: 8 }), { sentinel: 255, storedAs: codec.u8 });
    expect(writeFailure('x'.repeat(255), { type })[0]).toBe('BAD_VALUE');
  });

  test('a sentinel is compared as it is stored', () => {
    roundTrip(codec.nullable(codec.timestamp(codec.u8), { sentinel: new Date(0) }), '00', null);
    roundTrip(codec.nullable(codec.f32, { sentinel: 0 }), '00000080', -0);
  });

  test('work as elements', () => {
    class Sparse {
      @LengthPrefixed(8) @Field(codec.optional(codec.u8)) items: (number | undefined)[] = [];
    }
    roundTrip(Sparse, '02 00 0107', { items: [undefined, 7] });
  });
});

describe('codec.sized', () => {
  class Name {
    @Str text = '';
  }
  class List {
    @Rest @Field(codec.sized(Name, { prefix: 8, includes: 1 })) names: Name[] = [];
  }

  test('gives each element a window, and keeps what is left in it', () => {
    const list = roundTrip(List, '04 6100ee 02 00', {
      names: [{ text: 'a' }, { text: '' }],
    }) as List;
    list.names[1].text = 'bc';
    expect(hexOf(list)).toBe('04 61 00 ee 04 62 63 00');
  });

  test('holds the value in', () => {
    expect(readFailure(List, '02 61 00')).toEqual(['END_OF_INPUT', 'List.names[0].text', 1]);
    expect(readFailure(List, '00')).toEqual(['BAD_LENGTH', 'List.names[0]', 0]);
    expect(writeFailure(1, { type: codec.sized(codec.u16, { length: 1 }) })[0]).toBe('BAD_LENGTH');
  });
});

test('codec.endian sets the byte order of all that it holds', () => {
  roundTrip(codec.endian('big', codec.array(codec.u16, { prefix: 16 })), '0001 0002', [2]);
});

test('codec.constant takes no bytes, and picks its case in a union', () => {
  const type = codec.tagged(codec.u8, {
    0: codec.constant(null),
    1: codec.constant(true),
    2: codec.constant(false),
    3: codec.u8,
  });
  roundTrip(codec.array(type), '02 00 0309 01', [false, null, 9, true]);
  expect(fixedSizeOf(codec.constant('x'))).toBe(0);
  expect(writeFailure('y', { type: codec.constant('x') })[0]).toBe('BAD_VALUE');
});
