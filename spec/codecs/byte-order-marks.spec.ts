import {
  type ByteOrder,
  ByteOrderMark,
  codec,
  Endian,
  Field,
  If,
  Length,
  LengthPrefixed,
  Pointer,
  Rest,
  SizePrefixed,
  Str,
  Struct,
  U16,
  U8,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readFailure, writeFailure } from '../support/places';

class Word {
  @U16 value = 1;
}

describe('@ByteOrderMark', () => {
  class Marked {
    @U16 before = 1;
    @ByteOrderMark order: ByteOrder = 'big';
    @LengthPrefixed(16) @Field(Word) words = [new Word()];
    @U16({ endian: 'little' }) fixed = 1;
  }
  const marked = (order) => ({ before: 1, order, words: [{ value: 1 }], fixed: 1 });

  test('rules the later fields, their prefixes and all nested in them', () => {
    roundTrip(Marked, '0100 feff 0001 0001 0100', marked('big'));
    roundTrip(Marked, '0100 fffe 0100 0100 0100', marked('little'));
  });

  test('converts the file when it is changed', () => {
    const file = read(Marked, '0100 fffe 0100 0200 0100') as Marked;
    file.order = 'big';
    expect(hexOf(file)).toBe('01 00 fe ff 00 01 00 02 01 00');
  });

  test('ends with its class', () => {
    class Outer {
      @Length(2) @Field(Marked) files: Marked[] = [];
      @U16 after = 0;
    }
    roundTrip(Outer, '0100 feff 0001 0001 0100'.repeat(2) + '0200', {
      files: [marked('big'), marked('big')],
      after: 2,
    });
  });

  test('refuses anything else', () => {
    expect(readFailure(Marked, '0100 fefe')).toEqual(['BAD_MAGIC', 'Marked.order', 2]);
    expect(readFailure(Marked, '0100 fe')).toEqual(['END_OF_INPUT', 'Marked.order', 2]);
    expect(writeFailure(make(Marked, { order: 'be' as never }))).toEqual([
      'BAD_VALUE',
      'Marked.order',
      2,
    ]);
  });

  test("takes marks of its own, beats the class's order, and reaches pointer targets", () => {
    @Struct({ endian: 'little' })
    class Tiff {
      @ByteOrderMark({ big: 'MM', little: 'II' }) order: ByteOrder = 'little';
      @Pointer(codec.u16, Word) first = new Word();
      @Pointer(codec.u16, Word, { lazy: true }) second = new Word();
    }
    roundTrip(Tiff, '4d4d 0006 0008 0001 0002', {
      order: 'big',
      first: { value: 1 },
      second: { value: 2 },
    });
  });

  test('holds beyond its own condition and window', () => {
    class Text {
      @U8 marked = 0;
      @If('marked') @SizePrefixed(8) @ByteOrderMark order?: ByteOrder;
      @Rest @Str({ encoding: 'utf-16' }) text = '';
    }
    roundTrip(Text, '01 02 feff 0061', { marked: 1, order: 'big', text: 'a' });
    roundTrip(Text, '00 6100', { marked: 0, text: 'a' });
  });

  test('needs two marks that differ', () => {
    class Same {
      @ByteOrderMark({ big: 'X', little: 'X' }) order: ByteOrder = 'big';
    }
    expect(failure(() => read(Same, '58'))).toMatchObject({
      name: 'SchemaError',
      path: 'Same.order',
    });
  });
});

describe('@Endian', () => {
  test('rules one field with its prefixes, unless a nested class has its own order', () => {
    @Struct({ endian: 'little' })
    class Little extends Word {}
    class Mixed {
      @Endian('big') @SizePrefixed(16) @LengthPrefixed(16) @U16 list: number[] = [];
      @Endian('big') @Field(Little) little = new Little();
      @U16 after = 0;
    }
    roundTrip(Mixed, '0004 0001 0002 0300 0400', { list: [2], little: { value: 3 }, after: 4 });
  });

  class Elf {
    @U8 data = 1;
    @Endian((elf) => [undefined, 'little', 'big'][elf.data] as ByteOrder) @Field(Word) body =
      new Word();
  }

  test('takes the order from a function', () => {
    roundTrip(Elf, '01 0500', { data: 1, body: { value: 5 } });
    roundTrip(Elf, '02 0005', { data: 2, body: { value: 5 } });
  });

  test('refuses a function that gives no order', () => {
    expect(readFailure(Elf, '03 0000')).toEqual(['BAD_VALUE', 'Elf.body', 1]);
    expect(writeFailure(make(Elf, { data: 3 }))).toEqual(['BAD_VALUE', 'Elf.body', 1]);
  });
});
