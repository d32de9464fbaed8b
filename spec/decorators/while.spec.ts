import {
  Bits,
  Bytes,
  Capture,
  codec,
  Field,
  fromHex,
  If,
  Length,
  Size,
  SizePrefixed,
  Struct,
  Switch,
  U16,
  U8,
  While,
} from 'bytetag';
import { bytewise } from '../support/bytewise';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readError, writeError } from '../support/located';

describe('@While', () => {
  class List {
    @While((_, context) => context.peek(codec.u8) !== 0xee) @U16 items: number[] = [];
    @U8 end = 0xee;
    @U8 last = 0;
  }

  test('asks before each element', async () => {
    roundTrip(List, 'ee ff', { items: [], end: 0xee, last: 0xff });
    roundTrip(List, '01ee 0200 ee ff', { items: [0xee01, 2], end: 0xee, last: 0xff });
    expect(await bytewise(List, '0100 ee 01 ee 02')).toEqual([
      { items: [1], end: 0xee, last: 1 },
      { items: [], end: 0xee, last: 2 },
    ]);
    expect(readError(List, '0100')).toBe('END_OF_INPUT List.items[1] @2');
  });

  test('refuses what would read back otherwise', () => {
    expect(writeError(make(List, { items: [1, 0xee] }))).toBe('BAD_VALUE List.items[1] @2');
    expect(writeError(make(List, { items: [1], end: 0 }))).toBe('BAD_VALUE List.items[1] @2');
  });

  test('sees the elements so far', () => {
    class Runs {
      @U8 total = 0;
      @While((self: Runs) => self.runs.reduce((a, b) => a + b, 0) < self.total) @U8 runs: number[] =
        [];
    }
    roundTrip(Runs, '05 02 03', { total: 5, runs: [2, 3] });
    expect(writeError(make(Runs, { total: 2, runs: [2, 3] }))).toBe('BAD_VALUE Runs.runs[1] @2');
    expect(writeError(make(Runs, { total: 9, runs: [2] }))).toBe('BAD_VALUE Runs.runs[1] @2');
  });

  test('may ask what remains first', () => {
    const list = codec.while(codec.u8, (_, c) => c.remaining > 0 && c.peek(codec.u8) < 9);
    roundTrip(codec.array(codec.sized(list, { prefix: 8 })), '02 0102 00', [[1, 2], []]);
  });

  test('is bounded if its elements take no bytes', () => {
    const type = codec.while(codec.constant(null), () => true);
    expect(readError(type, '', { limits: { emptyElements: 3 } })).toBe('LIMIT [3] @0');
  });

  test('works among bits', () => {
    class Packed {
      @While((_, context) => context.peek(codec.bits(3)) !== 7) @Bits(3) items: number[] = [];
      @Bits(7) end = 0x70;
    }
    roundTrip(Packed, '29 f0', { items: [1, 2, 3], end: 0x70 });
    expect(writeError(make(Packed, { items: [1, 7] }))).toMatch(/^BAD_VALUE Packed.items\[1\]/);
  });
});

describe('context.peek', () => {
  test('has the byte order of its place', () => {
    @Struct({ endian: 'big' })
    class Marked {
      @If((_, context) => context.peek(codec.u16) === 0x0102) @U16 mark?: number;
      @U16 value = 0;
    }
    roundTrip(Marked, '0102 0005', { mark: 0x0102, value: 5 });
    roundTrip(Marked, '0201', { value: 0x0201 });
    expect(writeError(make(Marked, { value: 0x0102 }))).toBe('BAD_VALUE Marked.mark @0');
  });

  test('takes a class, or a codec that is made on the spot', async () => {
    class Head {
      @U8 kind = 0;
    }
    class Short extends Head {}
    class Long extends Head {
      @U8 more = 0;
    }
    class Message {
      @Switch((_, context) => context.peek(Head).kind, { 1: Short, 2: Long }) body!: Head;
      @If((_, context) => context.peek(codec.str({ length: 2 })) === 'ok') @U16 ok?: number;
      @U16 end = 0;
    }
    roundTrip(Message, '02 09 6f6b 0000', { body: { kind: 2, more: 9 }, ok: 0x6b6f, end: 0 });
    expect(await bytewise(Message, '01 0100')).toEqual([{ body: { kind: 1 }, end: 1 }]);
    expect(writeError(make(Message, { body: make(Long, { kind: 1 }) }))).toBe(
      'BAD_VALUE Message.body @0',
    );
  });

  test('sees derived fields as they end up', () => {
    class Item {
      @U8 size = 0;
      @Size('size') @Bytes data = new Uint8Array();
    }
    class Items {
      @While((_, context) => context.peek(codec.u8) > 0) @Field(Item) items: Item[] = [];
      @U8 size = 0;
      @Size('size') @Bytes data = new Uint8Array();
    }
    const items = [make(Item, { data: fromHex('aa') })];
    expect(hexOf(make(Items, { items, size: 4 }))).toBe('01 aa 00');
    expect(writeError(make(Items, { items, data: fromHex('bb') }))).toBe(
      'BAD_VALUE Items.items[1] @2',
    );
  });

  test('stays inside the window', () => {
    class Boxed {
      @SizePrefixed(8) @While((_, context) => context.peek(codec.u8) > 0) @U8 items: number[] = [];
      @U8 after = 0;
    }
    roundTrip(Boxed, '02 01 00 07', { items: [1], after: 7 });
    expect(readError(Boxed, '01 01 00')).toBe('END_OF_INPUT Boxed.items[1] @2');
    expect(failure(() => hexOf(make(Boxed, { items: [1] }))).reason).toContain('could not peek');
  });

  test('may be kept, and is worked out anew on write', () => {
    class Kept {
      @Capture((_, context) => context.peek(codec.u8)) first!: number;
      @Length((self: Kept) => self.first) @U8 items: number[] = [];
    }
    const kept: Kept = roundTrip(Kept, '02 07', { items: [2, 7] });
    kept.items = [3, 7, 8];
    expect(hexOf(kept)).toBe('03 07 08');
    expect(hexOf(make(Kept, { items: [1] }))).toBe('01');
    expect(writeError(make(Kept, { items: [2] }))).toBe('BAD_LENGTH Kept.items @0');
  });

  test('cannot multiply the work', () => {
    class Twice {
      @U8 more = 0;
      @If((self: Twice, context) => self.more && context.peek(Twice))
      @Field(() => Twice)
      next?: Twice;
    }
    roundTrip(Twice, '01 01 00', { more: 1, next: { more: 1, next: { more: 0 } } });
    const { code, reason } = failure(() => read(Twice, `${'01'.repeat(60)}00`));
    expect([code, reason]).toEqual(['LIMIT', expect.stringContaining('limits.rereadBytes')]);
  });
});
