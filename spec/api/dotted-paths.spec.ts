import { codec, Field, Length, Size, Str, U16, U8 } from 'bytetag';
import { hexOf, make, roundTrip } from '../support/check';
import { deepFreeze } from '../support/freeze';
import { writeError } from '../support/located';

class List {
  @U8 count!: number;
  @Length('count') @U16 items: number[] = [];
}

describe('a dotted path', () => {
  class Sizes {
    @U8 body!: number;
  }
  class Header {
    @U8 count!: number;
    @Field(Sizes) sizes = new Sizes();
  }
  class File {
    @Field(Header) header = new Header();
    @Length('header.count') @U8 items: number[] = [];
    @Size('header.sizes.body') @Str body = '';
  }

  test('is read and derived', () => {
    roundTrip(File, '01 02 09 6869', {
      header: { count: 1, sizes: { body: 2 } },
      items: [9],
      body: 'hi',
    });
    expect(hexOf(deepFreeze(make(File, { items: [1, 2], body: 'a' })))).toBe('02 01 01 02 61');
  });

  test('is derived anew for each holder of one shared header', () => {
    const header = deepFreeze(new Header());
    const files = [make(File, { header, items: [1] }), make(File, { header, body: 'ab' })];
    expect(hexOf(files, { type: codec.array(File) })).toBe('01 00 01 00 02 61 62');
  });

  test('leaves the same class alone in another field', () => {
    class Twice {
      @Field(Sizes) used = make(Sizes, { body: 7 });
      @Field(Sizes) other = this.used;
      @Length('used.body') @Str text = 'a';
    }
    expect(hexOf(new Twice())).toBe('01 07 61');
  });

  test('names the nested field that overflows, or the holder that is missing', () => {
    expect(writeError(make(File, { body: 'a'.repeat(256) }))).toBe(
      'OUT_OF_RANGE File.header.sizes.body @1',
    );
    expect(writeError(make(File, { header: undefined }))).toBe('BAD_VALUE File.header @0');
  });

  test('conflicts with a use inside the nested class', () => {
    class Outer {
      @Field(List) list = make(List, { items: [1] });
      @Length('list.count') @U8 flags = [7];
    }
    expect(hexOf(new Outer())).toBe('01 01 00 07');
    expect(writeError(make(Outer, { flags: [7, 8] }))).toMatch(/^CONFLICT Outer\b/);
  });

  test('may index an array', () => {
    class Two {
      @Length(2) @U8 sizes = [0, 0];
      @Length('sizes.0') @Str a = 'x';
      @Length('sizes.1') @Str b = 'yz';
    }
    expect(hexOf(deepFreeze(new Two()))).toBe('01 02 78 79 7a');
  });
});
