import {
  At,
  Bytes,
  Capture,
  codec,
  Derive,
  Field,
  If,
  Length,
  Pointer,
  U16,
  U8,
  Virtual,
} from 'bytetag';
import { failure, hexOf, make, read } from '../support/check';
import { expectEdit, expectUnchanged } from '../support/placement';

describe('a lenient pointer', () => {
  class Linked {
    @U8 id = 0;
    @Pointer(codec.u8, codec.u16, { lenient: true }) next: number | null = null;
  }

  test.each(['07 09', '07 02 aa', '07'])('is null in %s, which is kept', (hex) => {
    expect(read(Linked, hex)).toEqual({ id: 7, next: null });
    expectUnchanged(Linked, hex);
  });

  describe('stays null although an edit would make its target readable', () => {
    class Cut {
      @Pointer(codec.u8, codec.str()) name = '';
      @Pointer(codec.u8, codec.u32, { lenient: true }) number: number | null = null;
    }
    class Astray {
      @Pointer(codec.u8, codec.u8) number = 0;
      @Pointer(codec.u8, codec.optional(codec.u8), { lenient: true }) other?: number | null;
    }

    test('by adding bytes behind it', () => {
      expectUnchanged(Cut, '02 04 6100 0102');
      expectEdit(Cut, '02 04 6100 0102', (it) => (it.name = 'ab'), '06 00 0000 0102 616200');
    });

    test('by changing its bytes', () => {
      expectUnchanged(Astray, '02 02 09 07');
      expectEdit(Astray, '02 02 09 07', (it) => (it.number = 1), '02 00 01 07');
    });
  });

  test('takes a new target', () => {
    expectEdit(Linked, '07 09', (it) => (it.next = 1), '07 02 0100');
    expectEdit(Linked, '07 02 0100', (it) => (it.next = null), '07 00');
  });
});

describe('@Virtual', () => {
  class Blob {
    @Derive((self) => Math.min(self.size, 2)) @U8 short = 0;
    @If((self) => self.short === 2) @Derive((self) => self.size) @U16 long?: number;
    @Virtual((self) => self.long ?? self.short) size = 0;
    @Length('size') @Bytes data = new Uint8Array();
  }

  test('is derived, and stored by the fields that it came from', () => {
    expect(read(Blob, '02 0300 aabbcc')).toMatchObject({ size: 3 });
    expectEdit(Blob, '01 aa', (it) => (it.data = Uint8Array.of(1, 2, 3)), '02 0300 010203');
    expectEdit(Blob, '02 0300 aabbcc', (it) => (it.data = Uint8Array.of(1)), '01 01');
  });

  test('refuses a value that would not read back', () => {
    class Even {
      @Derive((self) => self.whole >> 1) @U8 half = 0;
      @Virtual((self) => 2 * self.half) whole = 0;
    }
    expect(hexOf(make(Even, { whole: 4 }))).toBe('02');
    expect(failure(() => hexOf(make(Even, { whole: 5 }))).path).toBe('Even.whole');
  });
});

test('a target may capture its parent', () => {
  class Copy {
    @Capture((_, context) => context.parent) original!: Original;
    @Derive((self) => self.original.id) @U8 id = 0;
  }
  class Original {
    @U8 id = 5;
    @U8 offset = 0;
    @At('offset') @Field(Copy) copy = new Copy();
  }
  expect(hexOf(new Original())).toBe('05 02 05');
  expectEdit(Original, '05 03 ee 05', (it) => (it.id = 6), '06 03 ee 06');
});
