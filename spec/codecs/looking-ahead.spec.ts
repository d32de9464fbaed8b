import * as b from 'bytetag';
import { codec, decode, encode, fromHex } from 'bytetag';
import { failure, hexOf, make, roundTrip } from '../support/check';

describe('a @While that only peeks at an integer', () => {
  class List {
    @b.While((_, context) => context.peek(codec.u16be) !== 0x0102) @b.U8 items: number[] = [];
  }
  class Ended {
    @b.Field(List) list = new List();
    @b.U16({ endian: 'big' }) end = 0x0102;
  }
  const ended = (items, more = {}) => make(Ended, { list: make(List, { items }), ...more });

  test('sees past its element, and past its class', () => {
    roundTrip(Ended, '02 01 01 0102', ended([2, 1, 1]));
  });

  test.each([
    ['elements that spell the end', ended([1, 2])],
    ['another end', ended([7], { end: 0x0103 })],
  ])('refuses %s', (_, value) => {
    expect(failure(() => encode(value)).code).toBe('BAD_VALUE');
  });

  test('does not see past its window', () => {
    class Boxed {
      @b.SizePrefixed(8) @b.Field(List) list = new List();
      @b.U16({ endian: 'big' }) end = 0x0102;
    }
    expect(failure(() => encode(new Boxed())).message).toMatch(/could not peek/);
    expect(failure(() => decode(Boxed, fromHex('00 0102'))).code).toBe('END_OF_INPUT');
  });

  test('sees a size as it is saved', () => {
    class Sized {
      @b.While((_, context) => context.peek(codec.u8) > 1) @b.U8 items = [5];
      @b.U8 size = 9;
      @b.Length('size') @b.U8 rest = [7];
    }
    expect(hexOf(new Sized())).toBe('05 01 07');
    expect(failure(() => encode(make(Sized, { size: 0, rest: [7, 7] }))).code).toBe('BAD_VALUE');
  });

  test('may give that name to another type, and catch errors', () => {
    const types = { u8: codec.str({ length: 1 }) };
    const isLetter = (_, context) => {
      try {
        return context.peek(types.u8) === 'a';
      } catch {
        return false;
      }
    };
    const type = codec.struct({ letters: codec.while(codec.u8, isLetter), end: codec.u8 });
    roundTrip(type, '61 61 00', { letters: [97, 97], end: 0 });
  });
});

describe('a condition that only counts what remains', () => {
  class Trailing {
    @b.If((_, { remaining }) => remaining > 2) @b.U8 first?: number = undefined;
    @b.Rest @b.U8 rest: number[] = [];
  }
  const type = codec.array(codec.sized(Trailing, { prefix: 8 }));

  test('goes by its own window', () => {
    const values = [make(Trailing, { rest: [1, 2] }), make(Trailing, { first: 1, rest: [2, 3] })];
    roundTrip(type, '02 0102 03 010203', values);
  });

  test.each([{ first: 1 }, { rest: [1, 2, 3] }])('refuses %j', (properties) => {
    expect(failure(() => encode([make(Trailing, properties)], { type })).code).toBe('BAD_VALUE');
  });
});

describe('a codec that is spelt out again', () => {
  test('is the same one only for the same simple arguments', () => {
    expect(codec.str({ length: 4 })).toBe(codec.str({ length: 4 }));
    expect(codec.array(codec.bits(4), { length: 2 })).toBe(
      codec.array(codec.bits(4), { length: 2 }),
    );
    expect(codec.str({ length: 4 })).not.toBe(codec.str({ length: '4' }));
    expect(codec.str({ length: 4 })).not.toBe(codec.bytes({ length: 4 }));
    expect(codec.varint()).not.toBe(codec.zigzag());
  });

  test('follows options that have changed in between', () => {
    const options = { length: 1 };
    expect(decode(codec.str(options), fromHex('61'))).toBe('a');
    options.length = 2;
    expect(decode(codec.str(options), fromHex('6162'))).toBe('ab');
  });

  test('gives each peek bytes of its own', () => {
    const seen: Uint8Array[] = [];
    const keep = (_, context) => seen.push(context.peek(codec.bytes({ length: 1 })));
    decode(codec.array(codec.struct({ n: [b.If(keep), codec.u8] })), fromHex('0102'));
    expect(seen).toEqual([Uint8Array.of(1), Uint8Array.of(2)]);
  });
});

describe('a choice that only peeks at an integer', () => {
  class Short {
    @b.U8 value = 1;
  }
  class Long {
    @b.U16({ endian: 'big' }) value = 0x8001;
  }
  class Message {
    @b.Switch((_, context) => context.peek(codec.u8) >> 7, { 0: Short, 1: Long }) body:
      Short | Long = new Short();
    @b.If((_, context) => context.peek(codec.u16be) === 0xfe00) @b.U8 escape?: number = undefined;
  }
  class Stream {
    @b.LengthPrefixed(8) @b.Field(Message) messages: Message[] = [];
    @b.U16({ endian: 'big' }) end = 0;
  }
  const stream = (...messages) =>
    make(Stream, { messages: messages.map((it) => make(Message, it)) });

  test('sees into its field, and past its class', () => {
    roundTrip(Stream, '02 8001 01 fe 0000', stream({ body: new Long() }, { escape: 0xfe }));
  });

  test.each([
    ['a case that would be read as another', stream({ body: make(Short, { value: 128 }) }), 'body'],
    ['a field that would be missed', stream({ escape: 0xfe }, {}), 'escape'],
    [
      'bytes that would be taken for it',
      stream({}, { body: make(Long, { value: 0xfe00 }) }),
      'escape',
    ],
  ])('refuses %s', (_, value, field) => {
    expect(failure(() => encode(value))).toMatchObject({
      code: 'BAD_VALUE',
      path: `Stream.messages[0].${field}`,
    });
  });
});

test('the functions of a context can be destructured', () => {
  class Part {
    @b.Derive((_, { offsetOf, sizeOf }) => offsetOf('items') + sizeOf('items')) @b.U8 end = 0;
    @b.If((_, { ancestor }) => ancestor(Whole)!.version > 1) @b.U8 extra = 7;
    @b.If((_, { peek }) => peek(codec.u8) === 9) @b.U8 nine?: number = undefined;
    @b.While((_, { peek: next }) => next(codec.u8) !== 0) @b.U8 items: number[] = [];
    @b.U8 zero = 0;
  }
  class Whole {
    @b.U8 version = 2;
    @b.Field(Part) part = new Part();
  }
  const whole = (end) => make(Whole, { part: make(Part, { end, nine: 9, items: [4, 5] }) });
  expect(hexOf(whole(0))).toBe('02 06 07 09 04 05 00');
  roundTrip(Whole, '02 06 07 09 04 05 00', whole(6));
});
