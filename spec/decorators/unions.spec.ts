import { Bool, codec, Field, Length, Rest, Size, Str, Switch, Tagged, U16, U64, U8 } from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readError, writeError } from '../support/located';

class Small {
  @U8 value = 1;
}
class Large {
  @U16 value = 2;
}
class Other {
  @U8 value = 3;
}

describe('@Switch', () => {
  class Message {
    @U8 kind!: number;
    @Switch('kind', { 1: Small, 2: Large, 3: Large }) body: unknown = new Small();
  }

  test('reads the class that the field selects', () => {
    expect(roundTrip(Message, '01 07', { kind: 1, body: { value: 7 } }).body).toBeInstanceOf(Small);
    expect(roundTrip(Message, '03 0700', { kind: 3, body: { value: 7 } }).body).toBeInstanceOf(
      Large,
    );
  });

  test('lists the cases when none matches', () => {
    expect(readError(Message, '09 07')).toBe('UNKNOWN_TAG Message.body @1');
    expect(failure(() => read(Message, '09 07')).reason).toBe(
      'no case for 9; the cases are 1, 2, 3',
    );
  });

  test.each([undefined, 2, 9, 300])(
    'derives the field from the class, when it holds %p',
    (kind) => {
      expect(hexOf(Object.freeze(make(Message, { kind })))).toBe('01 01');
    },
  );

  test('does not guess between two keys of one class', () => {
    expect(writeError(make(Message, { kind: 1, body: new Large() }))).toBe(
      'BAD_VALUE Message.body @1',
    );
  });

  test('writes a plain object as the field says', () => {
    expect(hexOf(make(Message, { kind: 2, body: { value: 7 } }))).toBe('02 07 00');
  });

  test.each([new Other(), undefined, 7])('refuses %p, which no case holds', (body) => {
    expect(writeError(make(Message, { kind: 1, body }))).toBe('BAD_VALUE Message.body @1');
  });

  test('tells a subclass from its base', () => {
    class Longer extends Small {
      @U8 more = 9;
    }
    class Family {
      @U8 kind = 1;
      @Switch('kind', { 1: Small, 2: Longer }) body = new Longer();
    }
    expect(hexOf(new Family())).toBe('02 01 09');
  });

  test('derives text, boolean, bigint and nested fields', () => {
    class Keys {
      @Length(2) @Str text = '';
      @Bool flag = false;
      @U64 wide = 0n;
      @Field(Small) header = new Small();
      @Switch('text', { '01': Small, 10: Large }) a = new Large();
      @Switch('flag', { false: Small, true: Large }) b = new Large();
      @Switch('wide', { 0: Small, 5: Large }) c = new Large();
      @Switch('header.value', { 1: Small, 6: Large }) d = new Large();
    }
    expect(hexOf(new Keys())).toBe('31 30 01 05 00 00 00 00 00 00 00 06 02 00 02 00 02 00 02 00');
  });

  test('takes no case from Object.prototype', () => {
    class Named {
      @Str kind = '';
      @Switch('kind', { a: Small }) body: unknown;
    }
    expect(readError(Named, `${Buffer.from('toString').toString('hex')} 00 01`)).toBe(
      'UNKNOWN_TAG Named.body @9',
    );
  });

  test('keeps an unknown key with its default', () => {
    class Chunk {
      @U8 kind = 0;
      @U8 size = 0;
      @Size('size') @Switch('kind', { 1: Small }, { default: codec.bytes() }) body: unknown;
    }
    const chunk = roundTrip(Chunk, '09 02 aabb', {
      kind: 9,
      size: 2,
      body: Uint8Array.of(0xaa, 0xbb),
    });
    expect(writeError(make(Chunk, { ...chunk, kind: 1 }))).toBe('BAD_VALUE Chunk.body @2');
    expect(hexOf(make(Chunk, { ...chunk, body: new Small() }))).toBe('01 01 01');
  });

  test('checks a function', () => {
    class Versioned {
      @U8 version = 1;
      @Switch((self) => self.version > 1, { false: Small, true: Large }) body = new Large();
    }
    roundTrip(Versioned, '05 0700', { version: 5, body: { value: 7 } });
    expect(writeError(new Versioned())).toBe('BAD_VALUE Versioned.body @1');
  });

  test('refuses elements that need different keys', () => {
    class Run {
      @U8 kind = 1;
      @Rest @Switch('kind', { 1: Small, 2: Large }) items = [new Small(), new Large()];
    }
    expect(writeError(new Run())).toMatch(/^CONFLICT Run\b/);
  });
});

describe('@Tagged', () => {
  class Stream {
    @Rest @Tagged(codec.u8, { 1: Small, 2: Large, 3: Large }) items: unknown[] = [];
  }

  test('reads a tag before each value', () => {
    const { items } = roundTrip(Stream, '02 0700 01 08', { items: [{ value: 7 }, { value: 8 }] });
    expect(items.map((item) => item.constructor)).toEqual([Large, Small]);
  });

  test('points at an unknown tag', () => {
    expect(readError(Stream, '01 08 09 00')).toBe('UNKNOWN_TAG Stream.items[1] @2');
    expect(writeError(make(Stream, { items: [new Small(), new Other()] }))).toBe(
      'UNKNOWN_TAG Stream.items[1] @2',
    );
  });

  test('remembers which of two tags an instance had, and gives a new one the first', () => {
    const stream = read(Stream, '02 0700 03 0800');
    stream.items.reverse().push(new Large());
    expect(hexOf(stream)).toBe('03 08 00 02 07 00 02 02 00');
  });

  test('does not guess the class of a plain object', () => {
    const type = codec.tagged(codec.u8, { 1: Small, 2: Large });
    expect(writeError({ value: 1 }, { type })).toBe('UNKNOWN_TAG @0');
  });

  test('chooses among codecs by the value', () => {
    const value = codec.tagged(codec.str({ length: 1 }), {
      n: codec.constant(null),
      b: codec.u8,
      w: codec.u16,
      s: codec.str(),
    });
    const type = codec.array(value);
    expect(hexOf([null, 7, 300, 'a'], { type })).toBe('6e 62 07 77 2c 01 73 61 00');
    roundTrip(type, '77 0700 62 07', [7, 7]);
  });
});
