import { deepStrictEqual } from 'node:assert';
import {
  Align,
  codec,
  decode,
  decodeAll,
  encodeAll,
  Field,
  fromHex,
  If,
  Length,
  LengthPrefixed,
  Rest,
  Size,
  SizePrefixed,
  Skip,
  Str,
  Struct,
  Tagged,
  toHex,
  U16,
  U8,
} from 'bytetag';
import { hexOf, make, read, roundTrip } from '../support/check';

class Byte {
  @U8 value = 0;
}

/** Every kind of hidden byte, in 12 bytes. */
@Struct({ origin: true })
class Mixed {
  @Skip(1) @U8 id = 0;
  @Skip @U8 reserved = 0;
  @Align(4) @Length(4) @Str name = '';
  @Align(4, { after: true }) @Size(3) @Field(Byte) slot = new Byte();
}

const FIRST = 'a1 01 a2 a3 61 00 a4 a5 07 a6 a7 a8';
const SECOND = 'b1 02 b2 b3 62 00 b4 b5 08 b6 b7 b8';

describe('bytes that no property holds', () => {
  test('are written back', () => {
    roundTrip(Mixed, FIRST, { id: 1, reserved: 0, name: 'a', slot: { value: 7 } });
  });

  test('are invisible', () => {
    const [noisy, clean] = [read(Mixed, FIRST), read(Mixed, '00 01 00 00 61 00 00 00 07 00 00 00')];
    expect(Object.keys(noisy)).toEqual(['id', 'reserved', 'name', 'slot']);
    expect(JSON.stringify(noisy)).toBe(JSON.stringify(clean));
    expect(noisy).toStrictEqual(clean);
    deepStrictEqual(noisy, clean);
  });

  test('survive edits, freezing and repeated saves', () => {
    const mixed = Object.freeze(
      Object.assign(read(Mixed, FIRST), { id: 9, name: 'z', slot: new Byte() }),
    );
    expect(hexOf(mixed)).toBe('a1 09 a2 a3 7a 00 a4 a5 00 a6 a7 a8');
    expect(hexOf(mixed)).toBe('a1 09 a2 a3 7a 00 a4 a5 00 a6 a7 a8');
  });

  test('give way to the fill where their place changes length', () => {
    const mixed = read(Mixed, FIRST);
    expect(hexOf(Object.assign(mixed, { name: 'ab' }))).toBe('a1 01 a2 a3 61 62 00 00 07 a6 a7 a8');
    expect(hexOf(Object.assign(mixed, { name: '' }))).toBe('a1 01 a2 a3 00 00 00 00 07 a6 a7 a8');
    expect(hexOf(Object.assign(mixed, { name: 'a' }))).toBe(FIRST);
  });

  test('do not leak into other instances', () => {
    read(Mixed, FIRST);
    expect(hexOf(new Mixed())).toBe('00 00 00 00 00 00 00 00 00 00 00 00');
  });

  test.each([true, false])('do not change with the input (copy: %p)', (copy) => {
    const input = Buffer.from(fromHex(FIRST));
    const mixed = decode(Mixed, input, { copy });
    input.fill(0xee);
    expect(hexOf(mixed)).toBe(FIRST);
  });

  test('follow their instance when records are reordered', () => {
    const records = decodeAll(Mixed, fromHex(FIRST + SECOND));
    expect(toHex(encodeAll(records.reverse()), ' ')).toBe(`${SECOND} ${FIRST}`);
  });

  test('follow their instance into another parent, twice', () => {
    class Holder {
      @LengthPrefixed(8) @Tagged(codec.u8, { 1: Mixed, 2: Byte }) items: (Mixed | Byte)[] = [];
    }
    const [first, second] = read(Holder, `02 01 ${FIRST} 01 ${SECOND}`).items;
    const holder = make(Holder, { items: [second, new Byte(), first, first] });
    expect(hexOf(holder)).toBe(`04 01 ${SECOND} 02 00 01 ${FIRST} 01 ${FIRST}`);
  });

  test('are kept by a subclass, and without a constructor', () => {
    @Struct({ construct: false })
    class Extended extends Mixed {
      @Skip(1) @U8 more = 0;
    }
    expect(hexOf(read(Extended, `${FIRST} c1 05`))).toBe(`${FIRST} c1 05`);
  });

  test('are kept by an instance that seals or freezes itself', () => {
    class Locked {
      @Skip(1) @U8 value = 0;
      constructor() {
        Object.seal(this);
      }
      validate() {
        Object.freeze(this);
      }
    }
    expect(hexOf(read(Locked, 'aa 01'))).toBe('aa 01');
  });

  test('stay behind when an instance is copied', () => {
    expect(hexOf(make(Mixed, read(Mixed, FIRST)))).toBe('00 01 00 00 61 00 00 00 07 00 00 00');
  });
});

describe('padding', () => {
  class Padded {
    @Str text = '';
    @Align(4, { fill: 0xcc }) @U8 value = 0;
  }

  test('is kept while it has the same length, even if it moves', () => {
    const padded = read(Padded, '61 00 a1 a2 07');
    expect(hexOf(Object.assign(padded, { text: 'abcde' }))).toBe('61 62 63 64 65 00 a1 a2 07');
    expect(hexOf(Object.assign(padded, { text: 'ab' }))).toBe('61 62 00 cc 07');
    expect(hexOf(Object.assign(padded, { text: 'abc' }))).toBe('61 62 63 00 07');
  });

  test('of zeros is kept where the fill is something else', () => {
    roundTrip(Padded, '61 00 00 00 07', { text: 'a', value: 7 });
  });

  test('comes and goes with its @If', () => {
    class Optional {
      @U8 present = 0;
      @If('present') @Skip(1) @U8 a = 0;
      @Skip(1) @U8 b = 0;
    }
    expect(hexOf(Object.assign(read(Optional, '01 aa 01 bb 02'), { present: 0 }))).toBe('00 bb 02');
    expect(hexOf(Object.assign(read(Optional, '00 bb 02'), { present: 1 }))).toBe('01 00 00 bb 02');
  });
});

describe('bytes left over in a window', () => {
  class Name {
    @Str text = '';
  }
  class Prefixed {
    @SizePrefixed(8) @Field(Name) name = new Name();
  }
  class Named {
    @U8 size = 0;
    @Size('size') @Field(Name) name = new Name();
  }

  test.each([Prefixed, Named])('keep its size, even when they are zeros (%p)', (type) => {
    expect(hexOf(read(type, '04 61 00 00 00'))).toBe('04 61 00 00 00');
  });

  test.each([Prefixed, Named])('follow a value that grows (%p)', (type) => {
    const value = read(type, '04 61 00 aa bb');
    value.name.text = 'abc';
    expect(hexOf(value)).toBe('06 61 62 63 00 aa bb');
  });

  test('are kept at each level of nested windows', () => {
    class Outer {
      @SizePrefixed(8)
      @Field(codec.sized(codec.sized(codec.u8, { prefix: 8 }), { prefix: 8 }))
      value = 0;
    }
    roundTrip(Outer, '06 04 02 07 aa bb cc', { value: 7 });
  });

  test('stay with their element when the elements are reordered', () => {
    class Names {
      @Rest @Field(codec.sized(Name, { prefix: 8 })) names: Name[] = [];
    }
    const list = read(Names, '03 61 00 aa 02 62 00 04 63 00 cc cc');
    list.names.reverse();
    expect(hexOf(list)).toBe('04 63 00 cc cc 02 62 00 03 61 00 aa');
    list.names.shift();
    expect(hexOf(list)).toBe('02 62 00 03 61 00 aa');
  });

  test('are dropped when the new value would read them as its own', () => {
    class Tail {
      @Rest @U8 values = [1];
    }
    class Either {
      @SizePrefixed(8) @Tagged(codec.u8, { 1: Byte, 2: Tail }) body: Byte | Tail = new Byte();
    }
    const either = Object.assign(read(Either, '03 01 07 aa'), { body: new Tail() });
    expect(hexOf(either)).toBe('02 02 01');
  });
});

describe('hidden bytes among values that are not instances', () => {
  test('are kept for each element of an array', () => {
    class Table {
      @Length(2) @Field(codec.array(codec.str({ length: 3 }), { length: 2 })) names: string[][] =
        [];
    }
    roundTrip(Table, '6100a1 6200a2 630000 6400a4', {
      names: [
        ['a', 'b'],
        ['c', 'd'],
      ],
    });
  });

  test('are kept for an array at the top level', () => {
    roundTrip(codec.array(codec.str({ length: 3 })), '6100a1 6200a2', ['a', 'b']);
  });

  test('are kept for a reserved array', () => {
    class Reserved {
      @Skip @Length(2) @U16 unused = [];
      @U8 value = 0;
    }
    roundTrip(Reserved, 'a1a2 a3a4 07', { unused: [], value: 7 });
  });
});
