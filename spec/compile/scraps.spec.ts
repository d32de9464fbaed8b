import {
  Bits,
  codec,
  decode,
  encode,
  Field,
  fromHex,
  Length,
  LengthPrefixed,
  Rest,
  Skip,
  Str,
  toHex,
  U8,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';

describe('the hidden bytes of many small records', () => {
  it.each([1, 3, 4, 5, 33, 256, 257])('keeps a gap of %i bytes with each record', (size) => {
    class Row {
      @Skip(size) @U8 id = 0;
    }
    const rows = Array.from({ length: 200 }, (_, id) =>
      Uint8Array.from({ length: size + 1 }, (_, i) => (i === size ? id : id % 3 && 255 - id - i)),
    );
    const type = codec.array(Row);
    const input = Uint8Array.from(rows.flatMap((row) => [...row]));
    const loaded = decode(type, input);
    input.fill(1);
    expect(Reflect.ownKeys(loaded[1])).toEqual(['id']);
    expect([...encode(loaded.reverse(), { type })]).toEqual(
      rows.reverse().flatMap((row) => [...row]),
    );
  });

  class Mixed {
    @Skip(2) @Bits(3) kind = 0;
    @Length(4) @Str name = '';
    @LengthPrefixed(8) @Field(codec.str({ length: 3 })) tags: string[] = [];
    @Skip(1) @Rest @U8 rest: number[] = [];
  }
  const HEX = 'aabb' + '3f' + '6100ccdd' + '01' + '6200ee' + 'ff' + '07';

  it('keeps those of fields and of elements side by side, also through JSON', () => {
    const mixed = decode(Mixed, fromHex(HEX));
    expect(toHex(encode(mixed))).toBe(HEX);
    expect(toHex(encode(fromPlain(Mixed, toPlain(mixed))))).toBe(HEX);
    expect(toHex(encode(mixed))).toBe(HEX);
  });

  it('keeps them for an instance that is sealed, or that a constructor gives out again', () => {
    class Sealed {
      @Skip(2) @U8 id = 0;
      constructor() {
        Object.seal(this);
      }
    }
    class Pooled {
      static only: Pooled | undefined;
      @Skip(2) @U8 id = 0;
      constructor() {
        return (Pooled.only ??= this);
      }
    }
    for (const type of [Sealed, Pooled]) {
      for (const hex of ['aabb01', 'ccdd02'])
        expect(toHex(encode(decode<object>(type, fromHex(hex))))).toBe(hex);
    }
  });
});
