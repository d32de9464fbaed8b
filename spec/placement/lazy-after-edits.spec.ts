import * as b from 'bytetag';
import { codec, configure } from 'bytetag';
import { failure, hexOf, read } from '../support/check';

afterEach(() => configure({ compile: true }));

class Header {
  @b.U8 width = 0;
}

/** A file whose header says how long a lazy target is, two classes further down. */
function fileWith(length, lazy = true) {
  class Row {
    @b.Capture((_, context) => context.root) file;
    @b.Length(length) @b.U8 cells: number[] = [];
  }
  class Section {
    @b.Pointer(codec.u8, Row, { lazy }) row = new Row();
  }
  class Entry {
    @b.Pointer(codec.u8, Section, { lazy }) section = new Section();
  }
  class File {
    @b.Field(Header) header = new Header();
    @b.Field(Entry) entry = new Entry();
  }
  return read(File, '02 02 03 0a0b 0c');
}

describe.each([true, false])(
  'a lazy target that is read after an edit (compile: %s)',
  (compile) => {
    beforeEach(() => configure({ compile }));

    describe.each([
      ['a name', '$outer.header.width'],
      ['its context', (_, { root }) => root.header.width],
      ['what it has captured', (row) => row.file.header.width],
    ])('and goes by %s', (_, length) => {
      test.each([
        ['a field above', (file) => (file.header.width = 3)],
        ['an instance above', (file) => (file.header = Object.assign(new Header(), { width: 3 }))],
      ])('is as in the file if %s has changed', (_, edit) => {
        const file = fileWith(length);
        edit(file);
        const { header } = file;
        expect(file.entry.section.row.cells).toEqual([10, 11]);
        expect(file.entry.section.row.file).toBe(file);
        expect(file.header).toBe(header);
        expect(header.width).toBe(3);
      });

      test('is saved as one that is not lazy would be', () => {
        const [lazy, eager] = [true, false].map((isLazy) => {
          const file = fileWith(length, isLazy);
          file.header.width = 1;
          return typeof length === 'string' ? hexOf(file) : failure(() => hexOf(file)).code;
        });
        expect(lazy).toBe(eager);
        expect(lazy).toBe(typeof length === 'string' ? '02 02 03 0a 0b 0c' : 'BAD_LENGTH');
      });
    });

    test('sees past a header that is frozen', () => {
      const file = fileWith((_, { root }) => root.header.width);
      Object.freeze(Object.assign(file.header, { width: 3 }));
      expect(file.entry.section.row.cells).toEqual([10, 11]);
      expect(file.header.width).toBe(3);
    });

    test('leaves the edit in place if it fails', () => {
      const file = fileWith((_, { root }) => root.header.width + 2);
      file.header.width = 0;
      expect(failure(() => file.entry.section.row).code).toBe('END_OF_INPUT');
      expect(file.header.width).toBe(0);
    });

    test('sees the holder of the lazy target around it as that was read', () => {
      class Inner {
        @b.Pointer(codec.u8, codec.bytes({ length: '$outer.size' }), { lazy: true }) data;
      }
      class Outer {
        @b.U8 size = 0;
        @b.Pointer(codec.u8, Inner, { lazy: true }) inner = new Inner();
      }
      const outer = Object.assign(read(Outer, '01 02 03 0a0b'), { size: 2 });
      expect([...outer.inner.data]).toEqual([10]);
    });
  },
);
