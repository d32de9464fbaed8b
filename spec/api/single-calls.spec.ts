// Small calls share a cursor, which must bring nothing from one call to the next.
import {
  Align,
  Bytes,
  Checksum,
  codec,
  decode,
  Field,
  fromHex,
  If,
  Length,
  Magic,
  OneOf,
  Struct,
  Tell,
  U8,
  U16,
} from 'bytetag';
import { failure, make, read, roundTrip } from '../support/check';

class Point {
  @U16 x = 0;
}

test('the options of one call do not outlast it', () => {
  class Optional {
    @If((_, { args }) => args) @U16 x = 0;
    @Checksum('sum8') @U8 sum = 0;
  }
  expect(read(Optional, '01 02 09', { args: 1, endian: 'big', verify: false }).x).toBe(258);
  expect(read(Optional, '00').x).toBe(0);
  expect(failure(() => read(Optional, '01 02 09', { args: 1 })).code).toBe('CHECKSUM');
  expect(read(Optional, '01 02 03', { args: 1 }).x).toBe(513);
});

test('a small call heeds trailing and limits', () => {
  expect(read(Point, '01 00 ff', { trailing: 'ignore' }).x).toBe(1);
  expect(failure(() => read(Point, '01 00 ff', {})).code).toBe('TRAILING_BYTES');
  expect(failure(() => read(Point, '01 00', { trailing: 'skip' })).code).toBe('BAD_ARGUMENT');
  expect(failure(() => read(Point, '01 00', { limits: { depth: 0 } })).code).toBe('LIMIT');
  expect(read(Point, '01 00').x).toBe(1);
});

test.each([fromHex('07 08'), Buffer.from([7, 8])])('without a copy, bytes are a view', (input) => {
  class Raw {
    @Length(2) @Bytes data = new Uint8Array();
  }
  const { data } = decode(Raw, input, { copy: false });
  input[0] = 9;
  expect(data).toStrictEqual(fromHex('09 08'));
});

test('an origin ends with its class, also where that fails as an alternative', () => {
  @Struct({ origin: true })
  class Aligned {
    @Magic('A') tag = 'A';
    @Align(4) @U8 x = 0;
    @Tell end = 5;
  }
  class Outer {
    @U8 first = 0;
    @OneOf(Aligned, Point) body: Aligned | Point = new Point();
    @Align(4) @Field(codec.u8) last = 9;
  }
  roundTrip(Outer, '00 41 000000 07 0000 09', make(Outer, { body: make(Aligned, { x: 7 }) }));
  roundTrip(Outer, '00 0700 00 09', make(Outer, { body: make(Point, { x: 7 }) }));
});
