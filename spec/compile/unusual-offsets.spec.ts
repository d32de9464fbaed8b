import * as b from 'bytetag';
import { codec, configure, decode, fromHex } from 'bytetag';
import { hexOf } from '../support/check';
import { check } from './generated-only';

afterEach(() => configure({ compile: true }));

const TEXT = codec.pointer(codec.u8, codec.str());

describe('generated code saves offsets', () => {
  test('in an array that a mark ends', () => {
    class Texts {
      @b.Terminated([0]) @b.Field(TEXT) texts = ['a', 'bc'];
    }
    check(new Texts(), '03 05 00 6100 626300');
  });

  test('in an array that a test ends', () => {
    class Texts {
      @b.While((_, it) => it.peek(codec.u8) !== 0xff) @b.Field(TEXT) texts = ['a', 'bc'];
      @b.U8 end = 0xff;
    }
    check(new Texts(), '03 05 ff 6100 626300');
  });

  test('that are converted', () => {
    class Masked {
      @b.Convert({ read: (n) => n ^ 0xf0, write: (n) => n ^ 0xf0 }) @b.U8 at = 0;
      @b.At('at') @b.Str text = 'a';
    }
    check(new Masked(), 'f1 6100');
  });

  test('that are varints in a field of their own', () => {
    class Far {
      @b.Varint at = 0;
      @b.Str near = 'a'.repeat(126);
      @b.At('at') @b.Str text = 'b';
    }
    check(new Far(), `8101 ${'61'.repeat(126)}00 6200`);
  });

  test('whose alignment comes from a function', () => {
    class Aligned {
      @b.U8 alignment = 4;
      @b.Length(2) @b.Pointer(codec.u8, codec.str(), { align: (it) => it.alignment }) texts = [
        'a',
        'b',
      ];
    }
    check(new Aligned(), '04 04 08 00 6100 0000 6200');
  });

  test('in some cases of a union', () => {
    class Values {
      @b.Length(2) @b.Field(codec.tagged(codec.u8, { 0: codec.u8, 1: TEXT })) values = [7, 'a'];
    }
    check(new Values(), '0007 0104 6100');
  });

  test('to new targets that align their own fields', () => {
    class Target {
      @b.U8 first = 1;
      @b.Align(4) @b.U8 second = 2;
    }
    class File {
      @b.Length(2) @b.Pointer(codec.u8, Target) targets = [new Target(), new Target()];
    }
    check(new File(), '02 05 01 00 02 01 0000 02');
  });
});

describe('the checksum of one target', () => {
  const summing = (options = {}) => {
    class Entry {
      @b.Checksum('crc32', { from: 'text', to: 'text', targets: true, ...options })
      @b.U32({ endian: 'big' })
      sum = 0;
      @b.Pointer(codec.u8, codec.str({ length: 9 }), { nullable: true }) text = '123456789';
    }
    return Entry;
  };
  // The check value of CRC-32, as in the catalogue of parametrised CRC algorithms.
  const BYTES = 'cbf43926 05 313233343536373839';

  test('is computed and checked by generated code', () => check(new (summing())(), BYTES));

  test('is that of the offset if there is no target', () =>
    check(Object.assign(new (summing())(), { text: null }), 'd202ef8d 00'));

  describe('is seen as it is saved', () => {
    class Entry {
      @b.Checksum('sum8', { from: 'text', to: 'text', targets: true }) @b.U8 sum = 0;
      @b.Field(TEXT) text = 'ab';
    }

    test('by a later field', () => {
      class Judged extends Entry {
        @b.If((it) => it.sum > 0x80) @b.U8 high = 7;
      }
      check(new Judged(), 'c3 03 07 616200');
    });

    test('by the class above', () => {
      class Outer {
        @b.Field(Entry) entry = new Entry();
        @b.If((it) => it.entry.sum > 0x80) @b.U8 high = 7;
      }
      check(new Outer(), 'c3 03 07 616200');
    });

    test('by a checksum of its own class, with its offset', () => {
      class Summed extends Entry {
        @b.Checksum('sum8') @b.U8 total = 0;
      }
      check(new Summed(), 'c3 03 c6 616200');
    });

    test('by a checksum of the class above', () => {
      class Outer {
        @b.Field(Entry) entry = new Entry();
        @b.Checksum('sum8') @b.U8 total = 0;
      }
      check(new Outer(), 'c3 03 c6 616200');
    });
  });

  describe.each([true, false])('(compile: %s)', (compile) => {
    beforeEach(() => configure({ compile }));
    const damaged = fromHex(BYTES.replace(/39$/, '30'));

    test('finds damage in the target', () =>
      expect(() => decode(summing(), damaged)).toThrow(/Entry\.sum.*checksum/i));

    test('follows an edit', () => {
      const entry = decode(summing({ verify: false }), damaged);
      entry.text = '123456789';
      expect(hexOf(entry)).toBe(b.toHex(fromHex(BYTES), ' '));
    });
  });
});
