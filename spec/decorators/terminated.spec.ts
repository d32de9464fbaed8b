import { Bits, Bytes, codec, Field, fromHex, Size, Str, Terminated, U16, U8 } from 'bytetag';
import { bytewise } from '../support/bytewise';
import { hexOf, make, read, roundTrip } from '../support/check';
import { modelError, readError, writeError } from '../support/located';

describe('elements', () => {
  class Name {
    @Terminated(0) @Field(codec.str({ prefix: 8 })) labels: string[] = [];
    @U8 after = 0;
  }

  test('run up to a mark in the place of one', async () => {
    roundTrip(Name, '02 6100 01 62 00 07', { labels: ['a\0', 'b'], after: 7 });
    roundTrip(Name, '00 07', { labels: [], after: 7 });
    expect(await bytewise(Name, '0161 00 07 00 08')).toEqual([
      { labels: ['a'], after: 7 },
      { labels: [], after: 8 },
    ]);
    expect(readError(Name, '01 61')).toBe('END_OF_INPUT Name.labels[1] @2');
  });

  test('must not start like the mark', () => {
    expect(writeError(make(Name, { labels: ['a', ''] }))).toBe('BAD_VALUE Name.labels[1] @2');
  });

  test('nor make it up together, or with the real one', () => {
    const type = codec.terminated(codec.u8, [0xff, 0xff]);
    roundTrip(type, 'ff 01 ffff', [255, 1]);
    expect(writeError([1, 255, 255, 2], { type })).toBe('BAD_VALUE [1] @1');
    expect(writeError([1, 255], { type })).toBe('BAD_VALUE [1] @1');
  });

  test('are judged with their derived fields', () => {
    class Option {
      @U8 size = 0;
      @Size('size') @Bytes data = new Uint8Array();
    }
    const type = codec.terminated(Option, 0);
    expect(hexOf([make(Option, { data: fromHex('aa') })], { type })).toBe('01 aa 00');
    expect(writeError([make(Option, { size: 5 })], { type })).toBe('BAD_VALUE [0] @0');
  });
});

test('among numbers, a number is the value of an element', () => {
  class Ids {
    @Terminated(1) @U16 ids: number[] = [];
  }
  roundTrip(Ids, '0101 0001 0100', { ids: [257, 256] });
  roundTrip(Ids, '0101 0100 0001', { ids: [257, 256] }, { endian: 'big' });
  expect(writeError(make(Ids, { ids: [2, 1] }))).toBe('BAD_VALUE Ids.ids[1] @2');
  roundTrip(codec.terminated(codec.i64, -1), '0200000000000000 ffffffffffffffff', [2n]);
  roundTrip(codec.terminated(codec.varint(), 300), 'ac01 ac02', [172]);
});

test('bytes, text and typed arrays run up to the mark', () => {
  class Mixed {
    @Terminated([0xff, 0xd9]) @Bytes data = new Uint8Array();
    @Terminated('é') @Str text = '';
    @Terminated(0) @Field(codec.typedArray(Uint16Array)) words = new Uint16Array();
  }
  roundTrip(Mixed, 'ff01 ffd9 61 c3a9 0100 0001 0000', {
    data: fromHex('ff01'),
    text: 'a',
    words: Uint16Array.of(1, 256),
  });
  expect(writeError(make(Mixed, { data: fromHex('ffd9') }))).toBe('BAD_VALUE Mixed.data @0');
});

test('the mark can be left for the next field', () => {
  class List {
    @Terminated(0xee, { consume: false }) @U8 items: number[] = [];
    @U16 footer = 0xffee;
  }
  roundTrip(List, '01 02 ee ff', { items: [1, 2], footer: 0xffee });
  expect(writeError(make(List, { items: [1], footer: 2 }))).toBe('BAD_VALUE List.items[1] @1');
});

test("the window's end may stand in for the mark, while nothing follows", () => {
  class Options {
    @Terminated(0, { required: false }) @U8 items: number[] = [];
  }
  roundTrip(Options, '01 00', { items: [1] });
  roundTrip(Options, '', { items: [] });
  const open: Options = roundTrip(Options, '01', { items: [1] });
  open.items.push(2);
  expect(hexOf(open)).toBe('01 02');
  const type = codec.array(Options);
  expect(hexOf([open, read(Options, '03')], { type })).toBe('01 02 00 03');
});

test('a mistaken mark is refused', () => {
  class Packed {
    @Terminated(0) @Bits(5) items: number[] = [];
  }
  expect(modelError(Packed)).toContain('use @While or @Until');
  expect(modelError(codec.terminated(codec.u8, 300))).toContain('no value of the elements');
});
