import * as b from 'bytetag';
import { codec, configure, decode, encode, fromHex, toHex } from 'bytetag';
import { hexOf, make } from '../support/check';
import { check, leftToCoders } from './generated-only';

afterEach(() => configure({ compile: true }));

const text = codec.str();

@b.Struct({ origin: true })
class Name {
  @b.Pointer(codec.u8, text) name = 'a';
}

@b.Struct({ origin: true })
class Pair {
  @b.Pointer(codec.u8, text) first = 'b';
  @b.Pointer(codec.u8, text) second = 'c';
}

describe('generated code places the targets of', () => {
  class Records {
    @b.LengthPrefixed(8) @b.Field(codec.sized(Pair, { prefix: 8 })) pairs: Pair[] = [];
  }

  test('an origin that has a window to itself', () => {
    const pairs = [new Pair(), make(Pair, { first: '' })];
    check(make(Records, { pairs }), '02 06 0204 6200 6300 05 0203 00 6300');
  });

  test('such an origin, after an edit', () => {
    const records = decode(Records, fromHex('02 06 0402 6300 6200 07 0205 6200 ee 6300'));
    records.pairs[0].second = 'xy';
    records.pairs[1].first = '';
    let saved;
    expect(leftToCoders(() => (saved = toHex(encode(records))))).toBe(0);
    expect(saved).toBe(toHex(fromHex('02 09 0406 0000 6200 787900 07 0205 0000 ee 6300')));
  });

  test('such an origin in a window of a fixed size', () => {
    class Slot {
      @b.Size(5) @b.Field(Name) name = new Name();
      @b.U8 after = 9;
    }
    check(new Slot(), '01 6100 0000 09');
  });

  test('origins that are the cases of a union', () => {
    class Chunk {
      @b.U8 kind = 0;
      @b.U8 size = 0;
      @b.Size('size') @b.Switch('kind', { 1: Name, 2: Pair }) body!: Name | Pair;
    }
    check(make(Chunk, { body: new Name() }), '01 03 01 6100');
    check(make(Chunk, { body: new Pair() }), '02 06 0204 6200 6300');
  });

  test('origins that share a window', () => {
    class Names {
      @b.Length(2) @b.Field(Name) names = [new Name(), make(Name, { name: 'b' })];
    }
    check(new Names(), '02 03 6100 6200');
  });

  test('an origin that is itself a target', () => {
    class Far {
      @b.Pointer(codec.u8, Name) name = new Name();
      @b.U8 after = 9;
    }
    check(new Far(), '02 09 01 6100');
  });

  test('an offset that leads to another', () => {
    class Twice {
      @b.Pointer(codec.u8, codec.pointer(codec.u8, text)) name = 'a';
    }
    check(new Twice(), '01 02 6100');
  });

  test('an offset whose base is a field', () => {
    class Based {
      @b.U8 base = 1;
      @b.Pointer(codec.u8, text, { base: 'base' }) name = 'a';
    }
    check(new Based(), '01 01 6100');
    check(make(Based, { base: 4 }), '04 00 0000 6100');
  });

  test('a lenient pointer', () => {
    class Lenient {
      @b.Length(2) @b.Pointer(codec.u8, text, { lenient: true }) names = ['a', null];
    }
    check(new Lenient(), '02 00 6100');
  });
});

describe.each([true, false])('offsets (compile: %s)', (compile) => {
  beforeEach(() => configure({ compile }));

  test('keep both an alignment and a unit where some position does', () => {
    class Both {
      @b.U16 lead = 0;
      @b.Pointer(codec.u8, text, { relative: true, unit: 3, align: 2 }) name = 'a';
    }
    expect(hexOf(new Both())).toBe('00 00 02 00 00 00 00 00 61 00');
  });

  test('go by their unit from what a function includes', () => {
    class Scaled {
      @b.U8 at = 0;
      @b.At('at', { unit: 2, includes: () => 1 }) @b.Str name = 'a';
    }
    expect(hexOf(new Scaled())).toBe('01 61 00');
  });

  test('lead behind their origin, though there is room before it', () => {
    @b.Struct({ origin: true })
    class Inner {
      @b.U8 at = 0;
      @b.At('at') @b.Str name = 'a';
    }
    @b.Struct({ placement: 'shift' })
    class Outer {
      @b.At(4) @b.Field(Inner) inner = new Inner();
    }
    expect(hexOf(new Outer())).toBe('00 00 00 00 01 61 00');
  });

  test('go by their unit where no position suits the alignment too', () => {
    @b.Struct({ placement: 'shift' })
    class Odd {
      @b.LengthPrefixed(8)
      @b.Pointer(codec.u8, text, { base: 1, unit: 2, align: 2 })
      names: string[] = [];
    }
    const odd = decode(Odd, fromHex('02 01 02 6100 6200'));
    odd.names.push('c');
    expect(decode(Odd, encode(odd)).names).toEqual(['a', 'b', 'c']);
  });

  test('to lazy targets go by a base as it was read', () => {
    class Based {
      @b.U8 base = 2;
      @b.Pointer(codec.u8, codec.pointer(codec.u8, text, { base: 'base' }), { lazy: true })
      name = '';
    }
    const based = decode(Based, fromHex('02 02 01 616200'));
    based.base = 3;
    expect(based.name).toBe('ab');
    expect(hexOf(based)).toBe('03 02 00 61 62 00');
  });

  test('to lazy targets go by what a callback sees, and by a header, as those were read', () => {
    class Header {
      @b.U8 base = 0;
    }
    class Based {
      @b.Field(Header) header = new Header();
      @b.U8 shift = 0;
      @b.U8 at = 0;
      @b.Pointer(codec.u8, text, { base: 'header.base', lazy: true }) first = '';
      @b.At('at', { includes: (it) => it.shift, lazy: true }) @b.Str second = '';
    }
    const based = decode(Based, fromHex('02 01 08 02 616200 636400'));
    based.header.base = 3;
    based.shift = 0;
    expect([based.first, based.second]).toEqual(['ab', 'cd']);
    expect(hexOf(based)).toBe('03 00 07 01 61 62 00 63 64 00');
  });

  test('in one instance may be written in two windows', () => {
    @b.Struct({ origin: true })
    class Placed {
      @b.U8 at = 0;
      @b.At('at') @b.Str name = 'a';
    }
    class Twice {
      @b.Length(2) @b.Field(codec.sized(Placed, { prefix: 8 })) both: Placed[] = [];
    }
    const one = new Placed();
    expect(hexOf(make(Twice, { both: [one, one] }))).toBe('03 01 61 00 03 01 61 00');
  });

  test('settle in a deep nest of origins', () => {
    @b.Struct({ origin: true })
    class Link {
      @b.Pointer(codec.u8, () => Link, { nullable: true, align: 2 })
      next: Link | null = null;
    }
    let link = new Link();
    for (let i = 0; i < 40; i++) link = make(Link, { next: link });
    expect(toHex(encode(link))).toBe(`${'0200'.repeat(40)}00`);
  });
});
