import {
  Bits,
  Bytes,
  codec,
  Field,
  fixedSizeOf,
  fromHex,
  Rest,
  Size,
  SizePrefixed,
  Struct,
  Switch,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { bytewise } from '../support/bytewise';
import { hexOf, make, read, roundTrip } from '../support/check';
import { modelError, readError, writeError } from '../support/located';

describe('a size that counts its header too', () => {
  class Item {
    @Bits(4) id = 0;
    @Bits(8) size = 0;
    @Size('size', { bits: true, includes: 12 }) @Bits(3) body = 0;
  }

  test('is read, and derived', async () => {
    roundTrip(Item, '10 fa', { id: 1, size: 15, body: 5 });
    expect(hexOf(make(Item, { id: 1, body: 5 }))).toBe('10 fa');
    expect(await bytewise(Item, '10 fa 20 f2')).toEqual([
      { id: 1, size: 15, body: 5 },
      { id: 2, size: 15, body: 1 },
    ]);
  });

  test('bounds the value to the bit', () => {
    expect(readError(Item, '10 ea')).toBe('END_OF_INPUT Item.body @1');
    expect(readError(Item, '11 1a')).toBe('END_OF_INPUT Item.body @2');
  });

  test('keeps the bits that are left over, also through JSON', () => {
    const item: Item = roundTrip(Item, '11 9b ff 80', { id: 1, size: 25, body: 5 });
    item.body = 0;
    expect(hexOf(fromPlain(Item, toPlain(item)))).toBe('11 91 ff 80');
  });
});

describe('an array that runs to the end', () => {
  class Codes {
    @SizePrefixed(codec.bits(5), { bits: true }) @Rest @Bits(2) codes: number[] = [];
    @Bits(2) after = 0;
  }

  test('stops at the last bit, and the run goes on', () => {
    roundTrip(Codes, '23 60', { codes: [1, 2], after: 3 });
    roundTrip(Codes, '06', { codes: [], after: 3 });
    expect(readError(Codes, '1b 60')).toBe('END_OF_INPUT Codes.codes[1] @1');
  });

  test('must fill a fixed window, and nothing may follow it there', () => {
    const list = codec.array(codec.bits(2));
    const type = codec.sized(list, { length: 4, bits: true });
    roundTrip(type, '60', [1, 2]);
    expect(writeError([1], { type })).toBe('BAD_LENGTH @0');
    const twice = codec.sized(codec.array(list, { length: 2 }), { prefix: 8, bits: true });
    expect(writeError([[1], [2]], { type: twice })).toBe('BAD_LENGTH @1');
  });
});

test('a fixed window is padded, in the bit order of its class', () => {
  @Struct({ bitOrder: 'lsb' })
  class Slots {
    @Size(6, { bits: true }) @Bits(2) first = 0;
    @Bits(2) second = 0;
  }
  expect(hexOf(make(Slots, { first: 1, second: 3 }))).toBe('c1');
  roundTrip(Slots, 'd1', { first: 1, second: 3 });
  expect(fixedSizeOf(Slots)).toBe(1);
});

test('leftovers stay with their instance', () => {
  @Struct({ layout: 'bits' })
  class Low {
    @Bits(2) n = 0;
  }
  @Struct({ layout: 'bits' })
  class High {
    @Bits(4) n = 0;
  }
  class Item {
    @Bits(1) kind = 0;
    @Bits(3) size = 0;
    @Size('size', { bits: true }) @Switch('kind', { 0: Low, 1: High }) body!: Low | High;
  }
  const item: Item = roundTrip(Item, '3e', { kind: 0, size: 3, body: { n: 3 } });
  item.body = make(High, { n: 1 });
  expect(hexOf(item)).toBe('c1');
});

test('whole bytes may be counted in bits', () => {
  class Key {
    @SizePrefixed(8, { bits: true }) @Bytes key = new Uint8Array();
    @Field(codec.u8) after = 0;
  }
  roundTrip(Key, '10 aabb 01', { key: fromHex('aabb'), after: 1 });
  expect(() => read(Key, '0f aabb 01')).toThrow('needs 16 bits, but its size is 15');
});

test('whole bytes start on a fresh one, and the bits before it count', () => {
  const same = (bytes: Uint8Array) => bytes;
  const inner = codec.process({ decode: same, encode: same }, codec.bits(8));
  roundTrip(codec.sized(inner, { prefix: codec.bits(5), bits: true }), '58 07', 7);
});

test('it cannot clamp', () => {
  expect(modelError(codec.sized(codec.u8, { prefix: 8, bits: true, clamp: true }))).toContain(
    'cannot clamp',
  );
});
