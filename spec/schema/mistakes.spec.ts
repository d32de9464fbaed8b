import {
  Align,
  Assert,
  Bits,
  Bytes,
  Checksum,
  codec,
  Convert,
  decode,
  encode,
  Endian,
  Field,
  type FieldDecorator,
  fixedSizeOf,
  If,
  Length,
  LengthPrefixed,
  Magic,
  Rest,
  safeDecode,
  SchemaError,
  Size,
  Skip,
  Str,
  Struct,
  Switch,
  Tagged,
  Terminated,
  U16,
  U8,
  Until,
  While,
} from 'bytetag';
import { roundTrip } from '../support/check';
import { modelError } from '../support/located';

class Point {
  @U8 x = 0;
}
class Undecorated {}
type Fields = Record<string, number>;
const nothing = () => {};

// A mistake, the decorators that make it, what the message must say, and the initial value.
const MISTAKES: [string, unknown[], RegExp, unknown?][] = [
  ['two values', [U8, U16], /@U(8|16) and @U(8|16) clash; keep one/],
  ['two lengths', [Length(1), Rest, U8], /clash; keep one, and nest with a codec/],
  ['bytes without a length', [Bytes], /@Length, .* or @Rest/],
  ['repeated bytes without a length', [Until(() => true), Bytes], /@Length/],
  ['an array without a length', [U8], /add @Length or use codec.array/, []],
  ['a length on a single number', [Length(2), U8], /array/, 0],
  [
    'an unknown field',
    [Length('typo'), U8],
    /"typo" is not an earlier field \(those are: count, name, point\)/,
  ],
  ['a later field', [If('later'), U8], /"later" is not an earlier field.*declare it first/],
  [
    'a callback on a later field',
    [If((self: Fields) => self.later), U8],
    /uses later, which has not been read/,
  ],
  [
    'a destructured later field',
    [If(({ later }: Fields) => later), U8],
    /uses later, which has not been read/,
  ],
  [
    'a checksum that uses a later field',
    [Checksum((_, self: Fields) => self.later), U8],
    /uses later/,
  ],
  ['a byte order on bits', [Endian('little'), Bits(12)], /bitOrder: 'lsb'/],
  ['its own field', [Size('value'), U8], /"value" is not an earlier field/],
  ['a reserved field', [Length('unused'), U8], /"unused" is not an earlier field/],
  ['an unknown nested field', [Length('point.z'), U8], /"point.z" has no field "z"/],
  ['text as an amount', [Length('name'), U8], /name is not a number/],
  ['a negative length', [Length(-1), U8], /whole number/],
  ['a fractional skip', [Skip(1.5), U8], /whole number/],
  ['a prefix in bytes', [LengthPrefixed(4 as never), Str], /bits.* 8 or 16 or 24 or 32 or 64/],
  ['text as a prefix', [LengthPrefixed(codec.str() as never), Str], /integer codec/],
  ['a unit of zero', [Length('count', { unit: 0 }), U8], /unit must be a whole number from 1/],
  ['an alignment of zero', [Align(0), U8], /alignment must be a whole number from 1/],
  ['a fill that is no byte', [Skip(1, { fill: 256 }), U8], /fill must be .* 0 to 255/],
  ['a reserved field of varying width', [Skip, Str], /use @Skip\(amount\)/],
  ['a rule on a reserved field', [Skip, Assert(() => true), U8], /@Skip/],
  ['an unknown byte order', [U16({ endian: 'be' as never })], /"big" or "little"/],
  ['a byte order without its name', [U16('big' as never)], /"big"/],
  ['a length as an option of @Str', [Str({ length: 2 } as never)], /length/i],
  ['an unknown encoding', [Str({ encoding: 'utf-9' })], /unknown encoding "utf-9"/],
  ['text that nothing ends', [Str({ terminator: false })], /terminator or a length/],
  ['bytes as a terminator', [Str({ terminator: [0] })], /terminator must be a whole number/],
  ['a pad of two characters', [Length(4), Str({ pad: 'ab' })], /one code unit/],
  ['a magic number without a width', [Magic(7)], /integer decorator/],
  ['a magic number that is too large', [Magic(300), U8], /300 does not fit/],
  ['magic text beyond Latin-1', [Magic('€')], /give bytes/],
  ['a class that is not declared yet', [Field(undefined)], /\(\) => Class/],
  ['a case that is not declared yet', [Switch('count', { 1: undefined })], /\(\) => Class/],
  [
    'a class without decorators',
    [Field(Undecorated)],
    /Undecorated has no decorated fields; add some/,
  ],
  ['a codec function that is not called', [Field(codec.str as never)], /codec.str\(\)/],
  ['a union without cases', [Tagged(codec.u8, {})], /at least one case/],
  ['a key that its tag cannot hold', [Tagged(codec.u8, { one: Point })], /one/],
  ['both a length and a prefix', [Field(codec.bytes({ length: 1, prefix: 8 }))], /not both/],
  ['half a converter', [Convert({ read: Number } as never), U8], /expected a function/],
  ['a condition that is a constant', [If(true as never), U8], /expected a function/],
];

test.each(MISTAKES.map((row) => [row[0], row] as const))(
  '%s',
  (_name, [, decorators, advice, initial]) => {
    const [a, b = nothing, c = nothing] = decorators as never[];
    class Model {
      @U8 count = 0;
      @Str name = '';
      @Field(Point) point = new Point();
      @Skip @U8 unused = 0;
      @a @b @c value: unknown = initial;
      @U8 later = 0;
    }
    const message = modelError(Model);
    expect(message).toMatch(/^Model.value: /);
    expect(message).toMatch(advice);
  },
);

test('a field after one that reads to the end', () => {
  class Greedy {
    @Rest @Bytes data = new Uint8Array();
    @U8 last = 0;
  }
  expect(modelError(Greedy)).toMatch(/^Greedy\.(data|last): .*@(Size|Length)/);
});

test.each([
  ['@Until', Until((item) => item === 0), [7, 0, 9]],
  ['@While', While((_, { index }) => index < 2), [7, 0, 9]],
  ['@Terminated', Terminated(1), [7, 0, 1, 9]],
])('a field may follow an array with %s', (_, ends: FieldDecorator, bytes) => {
  class Ended {
    @ends @U8 items: number[] = [];
    @U8 last = 0;
  }
  expect(decode(Ended, Uint8Array.from(bytes))).toEqual({ items: [7, 0], last: 9 });
});

test('a decorator in the wrong place', () => {
  class Static {
    @U8 static value = 0;
  }
  class Method {
    @U8 value() {}
  }
  class Getter {
    @U8 get value() {
      return 0;
    }
  }
  for (const type of [Static, Method, Getter]) {
    expect(modelError(type)).toBe(`${type.name}.value: @U8 belongs on a public instance property`);
  }
});

test('wrong class decorators', () => {
  @Magic(7)
  class Numbered extends Point {}
  @Struct({ endian: 'network' as never })
  class Ordered extends Point {}
  expect(modelError(Numbered)).toMatch(/^Numbered: .*on a property/);
  expect(modelError(Ordered)).toMatch(/^Ordered: .*"big" or "little"/);
});

test('a constructor that needs arguments', () => {
  class Needy {
    @U8 value: number;
    constructor(options) {
      this.value = options.value;
    }
  }
  expect(modelError(Needy)).toMatch(/construct: false/);
});

test('half of readFrom and writeTo', () => {
  class Half {
    readFrom() {}
  }
  expect(modelError(Half)).toMatch(/both readFrom\(reader\) and writeTo\(writer\)/);
});

test('decorated fields that readFrom and writeTo would leave out', () => {
  class Manual {
    readFrom() {}
    writeTo() {}
  }
  class Mixed extends Manual {
    @U8 value = 0;
  }
  expect(modelError(Mixed)).toMatch(/readFrom/);
});

test('a mistake is reported by every use, however deep, and spoils no other model', () => {
  class Broken {
    @Field(Point) point = new Point();
    @Bytes data = new Uint8Array();
  }
  class Holder {
    @If(() => false) @Field(Broken) broken?: Broken;
  }
  expect(modelError(Holder)).toMatch(/^Broken.data: /);
  expect(modelError(Holder)).toMatch(/^Broken.data: /);
  expect(() => encode(new Broken())).toThrow(SchemaError);
  expect(() => fixedSizeOf(Holder)).toThrow(SchemaError);
  expect(() => safeDecode(Holder, new Uint8Array())).toThrow(SchemaError);
  roundTrip(Point, '07', { x: 7 });
});
