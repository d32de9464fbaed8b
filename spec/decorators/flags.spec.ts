import { codec, fixedSizeOf, Flags, flagsCodec, If, Length, SchemaError, U8 } from 'bytetag';
import { fromPlain } from 'bytetag/json';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { throughJson, vector } from '../support/vectors';

class Entry {
  @Flags(codec.u16be, ['read', 'write', null, 'sized'])
  mode = { read: false, write: false, sized: false };
  @If('mode.sized') @U8 size?: number;
}

test('names take the bits from the lowest up', () => {
  const mode = { read: true, write: false, sized: true };
  vector(Entry, '0009 07', make(Entry, { mode, size: 7 }));
  expect(read(Entry, '0002').mode).toStrictEqual({ read: false, write: true, sized: false });
});

test('unnamed bits survive an edit, a spread and JSON', () => {
  const mode = { read: true, write: false, sized: false, unnamedBits: 0x8004 };
  const entry: Entry = roundTrip(Entry, '8005', { mode });
  entry.mode.read = false;
  expect(hexOf(entry)).toBe('80 04');
  entry.mode = { ...entry.mode, write: true };
  expect(hexOf(entry)).toBe('80 06');
  expect(throughJson(Entry, '8005')).toEqual({ mode });
});

test('masks come from an enum or an object, up to 64 bits', () => {
  enum Access {
    Low = 1,
    High = 0x80000000,
  }
  vector(flagsCodec(codec.u32be, Access), '80000002', { Low: false, High: true, unnamedBits: 2 });
  const wide = flagsCodec(codec.u64be, { top: 1n << 63n, low: 1 });
  vector(wide, 'c000000000000003', { top: true, low: true, unnamedBits: 2n ** 62n + 2n });
  vector(wide, '0000000000000001', { top: false, low: true });
  vector(flagsCodec(codec.varint({ bits: 53 }), { far: 2 ** 35 }), '808080808001', { far: true });
  vector(flagsCodec(codec.i8, ['low']), 'ff', { low: true, unnamedBits: -2 });
});

test('flags may be bit fields, and repeat', () => {
  class Pair {
    @Length(2) @Flags(codec.bits(4), ['a', 'b']) items: { a: boolean; b: boolean }[] = [];
  }
  const items = [
    { a: true, b: false },
    { a: false, b: true, unnamedBits: 8 },
  ];
  vector(Pair, '1a', make(Pair, { items }));
  expect(fixedSizeOf(Pair)).toBe(1);
});

test.each([
  [{ read: true, sized: false }, '"write" must be a boolean, not undefined'],
  [{ read: 1, write: false, sized: false }, '"read" must be a boolean, not 1'],
  [{ read: true, write: true, sized: false, exec: true }, 'there is no flag "exec"'],
  [{ read: false, write: true, sized: false, unnamedBits: 1 }, 'holds the bit of "read"'],
  [{ read: true, write: true, sized: false, unnamedBits: 0.5 }, 'must be an integer, not 0.5'],
  [3, 'expected flags, got 3'],
])('%j is refused', (mode, message) => {
  const error = failure(() => hexOf(make(Entry, { mode: mode as never })));
  expect([error.path, error.reason]).toEqual(['Entry.mode', expect.stringContaining(message)]);
  expect(() => fromPlain(Entry, { mode })).toThrow(message);
});

test.each([
  [{ a: 0, b: 1 }, 'the mask of "a" must be one bit'],
  [{ a: 3 }, 'the mask of "a" must be one bit'],
  [{ a: 256 }, 'the mask of "a" must be one bit'],
  [{ a: 1, b: 1 }, '"b" repeats'],
  [['a', 'a'], '"a" repeats'],
  [['__proto__'], 'cannot be named __proto__'],
  [[], 'expected the names of the flags'],
])('the declaration %j is refused', (bits, message) => {
  const error = failure(() => read(flagsCodec(codec.u8, bits as never), '00'));
  expect(error).toBeInstanceOf(SchemaError);
  expect(error.message).toContain(message);
});
