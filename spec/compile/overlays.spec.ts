import * as b from 'bytetag';
import { codec, configure, decode, fromHex } from 'bytetag';
import { failure, hexOf, make } from '../support/check';
import { check, leftToCoders } from './generated-only';

afterEach(() => configure({ compile: true }));

const TEXT = codec.pointer(codec.u8, codec.str());

class Overlaid {
  @b.U16 word = 0x0201;
  @b.At(1) @b.U8 high = 2;
  @b.Length(2) @b.Field(TEXT) texts = ['a', 'bc'];
}

class Inline {
  @b.LengthPrefixed(8) @b.Field(TEXT) texts: string[] = [];
  @b.Skip(4) @b.U8 end = 0;
}

describe('generated code saves a field that is laid over others', () => {
  test('in a new value and in a loaded one', () => check(new Overlaid(), '0102 0406 6100 626300'));

  test('while another target grows', () => {
    const value = decode(Overlaid, fromHex('0102 0406 6100 626300'));
    value.texts[0] = 'xy';
    const save = () => expect(hexOf(value)).toBe('01 02 09 06 00 00 62 63 00 78 79 00');
    expect(leftToCoders(save)).toBe(0);
  });

  test('where an offset leads into padding', () => {
    const value = decode(Inline, fromHex('02 0308 616200ee 07 6300'));
    const save = () => expect(hexOf(value)).toBe('02 03 08 61 62 00 ee 07 63 00');
    expect(leftToCoders(save)).toBe(0);
  });
});

describe.each([true, false])('(compile: %s)', (compile) => {
  beforeEach(() => configure({ compile }));

  test('one that disagrees with them is refused', () => {
    const loaded = Object.assign(decode(Overlaid, fromHex('0102 0406 6100 626300')), { word: 1 });
    for (const value of [loaded, make(Overlaid, { high: 3 })])
      expect(failure(() => hexOf(value))).toMatchObject({
        code: 'CONFLICT',
        path: 'Overlaid.high',
      });
  });

  test('what is removed from padding does not stay there', () => {
    const value = decode(Inline, fromHex('02 0308 616200ee 07 6300'));
    value.texts[0] = '';
    expect(hexOf(value)).toBe('02 03 08 00 00 00 ee 07 63 00');
  });

  test('padding at the end stays where all targets lie among the fields', () => {
    @b.Struct({ placement: 'shift' })
    class Padded {
      @b.Pointer(codec.u8, codec.u8, { align: 2 }) first = 0;
      @b.Pointer(codec.u8, codec.u8) second = 0;
      @b.U8 last = 0;
    }
    expect(hexOf(decode(Padded, fromHex('00 01 07 00')))).toBe('00 01 07 00');
  });
});
