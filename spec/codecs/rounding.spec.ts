// A reader goes by the number that is stored, so the writer's callbacks must too.
// As 32-bit floats, by Python's struct: 2.1 is 66660640 and just under 2.1; 1.1 is cdcc8c3f and just over.
import {
  Assert,
  At,
  codec,
  Convert,
  Derive,
  F32,
  Field,
  If,
  Length,
  LengthPrefixed,
  U8,
  Until,
} from 'bytetag';
import { failure, hexOf, make, read } from '../support/check';

describe('a callback sees a number as it will read back', () => {
  test.each([
    ['a 32-bit float', codec.f32, 2.1, '66 66 06 40'],
    ['a 16-bit float', codec.f16, 2.1, '33 40'],
    ['a fixed-point number', codec.fixed({ whole: 4, fraction: 4 }), 2.01, '20'],
    ['a nullable float', codec.nullable(codec.f32, { sentinel: -1 }), 2.1, '66 66 06 40'],
  ])('%s', (_, type, version, hex) => {
    class File {
      @Field(type) version = version;
      @If((it) => it.version >= version) @U8 extra = 7;
    }
    const file = new File();
    expect(hexOf(file)).toBe(hex);
    expect(file.version).toBe(version);
  });

  test('one that is rounded up', () => {
    class File {
      @F32 version = 1.1;
      @If((it) => it.version > 1.1) @U8 extra = 7;
    }
    expect(hexOf(new File())).toBe('cd cc 8c 3f 07');
  });

  test('one that a converter rounds', () => {
    class Reading {
      @Convert({ read: (tenths) => tenths / 10, write: (degrees) => Math.round(degrees * 10) })
      @U8
      degrees = 0.04;
      @If((it) => it.degrees > 0) @U8 extra = 7;
    }
    expect(hexOf(new Reading())).toBe('00');
    expect(hexOf(make(Reading, { degrees: 0.06 }))).toBe('01 07');
  });

  test.each([
    [codec.f32, 1e-50, '00 00 00 00'],
    [codec.fixed({ whole: 4, fraction: 4 }), 0.01, '00'],
  ])('so does a condition that names it', (type, gain, hex) => {
    class File {
      @Field(type) gain = gain;
      @If('gain') @U8 extra = 7;
    }
    expect(hexOf(new File())).toBe(hex);
  });

  class Header {
    @F32 version = 2.1;

    get isNew() {
      return this.version >= 2.1;
    }
  }

  test('in a nested class, through a getter', () => {
    class File {
      @Field(Header) header = new Header();
      @If((it) => it.header.isNew) @U8 extra = 7;
    }
    expect(hexOf(new File())).toBe('66 66 06 40');
  });

  test('in a nested class of a file with offsets', () => {
    class File {
      @Field(Header) header = new Header();
      @U8 offset = 0;
      @If((it) => it.header.isNew) @U8 extra = 7;
      @At('offset', { lazy: true }) @U8 target = 9;
    }
    expect(hexOf(new File())).toBe('66 66 06 40 05 09');
  });

  test('in a class that holds itself', () => {
    class Node {
      @F32 weight = 2.1;
      @U8 more = 0;
      @If('more') @Field(() => Node) next;
      @If((it) => it.next?.weight >= 2.1) @U8 extra = 7;
    }
    let node = new Node();
    for (let i = 0; i < 4; i++) node = make(Node, { more: 1, next: node });
    expect(hexOf(node)).toBe('66 66 06 40 01 '.repeat(4) + '66 66 06 40 00');
  });

  test('from the elements of an array', () => {
    class Item {
      @U8 id = 1;
      @If((_, context) => context.root.header.isNew) @U8 extra = 7;
    }
    class File {
      @Field(Header) header = new Header();
      @LengthPrefixed(8) @Field(Item) items = [new Item()];
    }
    expect(hexOf(new File())).toBe('66 66 06 40 01 01');
  });

  test('in an array of numbers', () => {
    class File {
      @Length(2) @F32 range = [0, 2.1];
      @If((it) => it.range[1] >= 2.1) @U8 extra = 7;
    }
    expect(hexOf(new File())).toBe('00 00 00 00 66 66 06 40');
  });

  const boxed = codec.convert(codec.f32, { read: (x) => ({ x }), write: ({ x }) => x });
  test.each([
    [
      'a key',
      codec.map(codec.f32, codec.u8),
      new Map([[2.1, 1]]),
      (it) => it.has(2.1),
      '66 66 06 40 01',
    ],
    [
      'a value',
      codec.map(codec.u8, codec.f32),
      new Map([[1, 2.1]]),
      (it) => it.get(1) >= 2.1,
      '01 66 66 06 40',
    ],
    ['an object that a converter makes', boxed, { x: 2.1 }, (it) => it.x >= 2.1, '66 66 06 40'],
  ])('in %s', (_, type, value, test, hex) => {
    class File {
      @Field(codec.sized(type, { prefix: 8 })) value = value;
      @If((it) => test(it.value)) @U8 extra = 7;
    }
    expect(hexOf(new File()).slice(3)).toBe(hex);
  });

  test('in an array of instances that it names', () => {
    class File {
      @Length(1) @Field(Header) headers = [new Header()];
      @If((it) => it.headers[0].isNew) @U8 extra = 7;
    }
    expect(hexOf(new File())).toBe('66 66 06 40');
  });

  test('in an element that it is asked about', () => {
    class File {
      @Until((header) => header.isNew) @Field(Header) headers = [new Header()];
    }
    expect(failure(() => hexOf(new File())).reason).toMatch(/does not end the array/);
    const headers = [new Header(), make(Header, { version: 3 })];
    expect(hexOf(make(File, { headers }))).toBe('66 66 06 40 00 00 40 40');
  });

  test('in an assertion, which a reader would fail', () => {
    class File {
      @Assert((version) => version >= 2.1) @F32 version = 2.1;
    }
    expect(failure(() => read(File, '66660640')).code).toBe('ASSERTION');
    expect(failure(() => hexOf(new File())).code).toBe('ASSERTION');
  });

  test('in validate', () => {
    class File {
      @F32 version = 2.1;

      validate() {
        return this.version >= 2.1;
      }
    }
    expect(failure(() => hexOf(new File())).code).toBe('ASSERTION');
  });

  test('a number that is too large is still refused', () => {
    class File {
      @F32 version = 1e39;
      @If((it) => it.version) @U8 extra = 7;
    }
    expect(failure(() => hexOf(new File())).code).toBe('OUT_OF_RANGE');
  });
});

test('a callback sees the derived count of a value in a map', () => {
  class Name {
    @U8 size = 0;
    @Length('size') @U8 items = [5];
  }
  class File {
    @Field(codec.map(codec.u8, Name, { prefix: 8 })) names = new Map([[3, new Name()]]);
    @If((it) => it.names.get(3).size) @U8 extra = 7;
  }
  expect(hexOf(new File())).toBe('01 03 01 05 07');
});

test.each([
  [codec.f32, '66 66 06 40'],
  [codec.fixed({ whole: 4, fraction: 4 }), '22'],
])('a derived number that is rounded settles', (type, hex) => {
  class File {
    @U8 tenths = 21;
    @Derive((it) => it.tenths / 10) @Field(type) version = 0;
    @If((it) => it.version === 2.1) @U8 extra = 7;
  }
  expect(hexOf(new File())).toBe(`15 ${hex}`);
  expect(hexOf(read(File, `15 ${hex}`))).toBe(`15 ${hex}`);
});
