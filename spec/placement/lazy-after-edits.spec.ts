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

    test.each([
      ['is a target', codec.pointer(codec.u8, Header), '04 02 0a0b 02'],
      ['may be null', codec.pointer(codec.u8, Header, { nullable: true }), '04 02 0a0b 02'],
      ['is optional', codec.optional(Header), '01 02 03 0a0b'],
    ])('sees an earlier header that %s as it was read', (_, type, hex) => {
      const cells = codec.bytes({ length: (self) => self.header.width });
      class File {
        @b.Field(type) header = new Header();
        @b.Pointer(codec.u8, cells, { lazy: true }) cells;
      }
      const file = read(File, hex) as File;
      file.header.width = 1;
      expect([...file.cells]).toEqual([10, 11]);
    });

    test('sees a header with offsets in a window as it was read', () => {
      class Titled extends Header {
        @b.Pointer(codec.u8, codec.u8, { lazy: true }) title = 0;
      }
      class File {
        @b.Size(2) @b.Field(Titled) header = new Titled();
        @b.Pointer(codec.u8, codec.bytes({ length: 'header.width' }), { lazy: true }) cells;
        @b.Pointer(codec.u8, codec.bytes({ length: (self) => self.header.width }), { lazy: true })
        again;
      }
      const file = read(File, '02 ff 04 04 0a0b') as File;
      file.header.width = 1;
      expect([[...file.cells], [...file.again]]).toEqual([
        [10, 11],
        [10, 11],
      ]);
    });

    test('shows a converter and a virtual field what was read', () => {
      class Inner {
        @b.Virtual((_, { parent }) => parent.scale) scale = 0;
      }
      const scaled = codec.convert(codec.u8, {
        read: (n, self) => n * self.scale,
        write: (n) => n,
      });
      class File {
        @b.U8 scale = 0;
        @b.Pointer(codec.u8, scaled, { lazy: true }) value = 0;
        @b.Pointer(codec.u8, Inner, { lazy: true }) inner = new Inner();
      }
      const file = Object.assign(read(File, '02 03 03 05') as File, { scale: 3 });
      expect([file.value, file.inner.scale]).toEqual([10, 2]);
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
