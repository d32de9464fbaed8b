import * as b from 'bytetag';
import { codec, configure, decode, fromHex } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { hexOf, make } from '../support/check';
import { check, leftToCoders } from './generated-only';

afterEach(() => configure({ compile: true }));

const NAME = codec.pointer(codec.u8, codec.str(), { pool: (_, { parent }) => parent.names });

class Entry {
  @b.Field(NAME) name = '';
  @b.U8 at = 0;
  @b.At('at') @b.LengthPrefixed(8) @b.U8 data: number[] = [];
}

const entries = () => [make(Entry, { name: 'a', data: [7] }), make(Entry, { name: 'b' })];

describe('generated code saves entries whose names lie in a pool', () => {
  class Archive {
    @b.U8 size = 0;
    @b.Length(2) @b.Field(Entry) entries = entries();
    @b.Pool @b.Length('size') @b.Bytes names = new Uint8Array();
  }

  const BYTES = '04 0009 020b 6100 6200 0107 00';

  test('that follows them', () => check(new Archive(), BYTES));

  test('that is a target itself', () => {
    class Indexed {
      @b.U8 at = 0;
      @b.Length(2) @b.Field(Entry) entries = entries();
      @b.At('at') @b.Pool @b.LengthPrefixed(8) @b.Bytes names = new Uint8Array();
    }
    check(new Indexed(), '08 0005 0207 0107 00 04 6100 6200');
  });

  test.each([true, false])('after one has grown (compile: %s)', (compile) => {
    configure({ compile });
    const archive = decode(Archive, fromHex(BYTES));
    archive.entries[0].name = 'xy';
    const save = () => expect(hexOf(archive)).toBe('07 04 0c 02 0e 00 00 62 00 78 79 00 01 07 00');
    expect(leftToCoders(save) === 0).toBe(compile);
  });
});

test.each([true, false])('names in sequence come first in a pool (compile: %s)', (compile) => {
  class Far {
    @b.Field(NAME) name = 'a';
  }
  class File {
    @b.Pointer(codec.u8, Far) far = new Far();
    @b.Pointer(codec.u8, codec.str(), { pool: 'names' }) name = 'b';
    @b.Pool @b.LengthPrefixed(8) @b.Bytes names = new Uint8Array();
  }
  configure({ compile });
  expect(hexOf(new File())).toBe('07 00 04 62 00 61 00 02');
});

describe('generated code saves pointers whose offsets are', () => {
  test('varints, which move their own targets as they grow', () => {
    class Texts {
      @b.Length(3) @b.Pointer(codec.varint(), codec.str()) texts = ['a'.repeat(124), '', 'b'];
    }
    check(new Texts(), `05 8201 8301 ${'61'.repeat(124)}00 00 6200`);
  });

  test('digits', () => {
    class Texts {
      @b.Length(2) @b.Pointer(codec.digits(2), codec.str()) texts = ['abcde', 'f'];
    }
    check(new Texts(), '3034 3130 616263646500 6600');
  });
});

test('generated code saves an array of names in a pool after an edit', () => {
  class Names {
    @b.LengthPrefixed(8) @b.Pointer(codec.u8, codec.str(), { pool: 'pool' }) names: string[] = [];
    @b.Pool @b.LengthPrefixed(8) @b.Bytes pool = new Uint8Array();
  }
  const file = decode(Names, fromHex('02 00 02 04 6100 6200'));
  file.names.unshift('c');
  expect(leftToCoders(() => expect(hexOf(file)).toBe('03 04 00 02 06 61 00 62 00 63 00'))).toBe(0);
});

describe.each([true, false])('beside targets, an @Offset follows (compile: %s)', (compile) => {
  class Chunk {
    @b.Anchor @b.Str text = '';
  }
  @b.Struct({ placement: 'shift' })
  class File {
    @b.Str title = '';
    @b.Length(3) @b.Offset(codec.u8) named: number[] = [];
    @b.Anchor @b.U8 mark = 0;
    @b.Pointer(codec.u8, codec.str()) first = '';
    @b.Pointer(codec.u8, codec.array(Chunk, { length: 2 })) chunks: Chunk[] = [];
  }

  test.each([
    ['nothing', () => {}, '00 04 09 0c aa 07 0a 6100 ee 6200 6300'],
    ['the fields', (it) => (it.title = 't'), '7400 05 0a 0d aa 08 0b 6100 ee 6200 6300'],
    ['a target', (it) => (it.first = ''), '00 04 08 0b aa 07 09 00 ee 6200 6300'],
    [
      'an anchor in a target',
      (it) => (it.chunks[0].text = 'xy'),
      '00 04 09 0d aa 07 0a 6100 ee 787900 6300',
    ],
  ])('a change of %s', (_, edit, expected) => {
    configure({ compile });
    const file = decode(File, fromHex('00 04 09 0c aa 07 0a 6100 ee 6200 6300'));
    edit(file);
    const save = () => expect(b.encode(file)).toEqual(fromHex(expected));
    expect(leftToCoders(save) === 0).toBe(compile);
  });
});

describe.each([true, false])('without targets, an @Offset follows (compile: %s)', (compile) => {
  class Chunk {
    @b.Anchor @b.Str text = '';
  }
  class File {
    @b.Length(2) @b.Offset(codec.u8) named: number[] = [];
    @b.LengthPrefixed(8) @b.Field(Chunk) chunks: Chunk[] = [];
  }
  const load = () => (configure({ compile }), decode(File, fromHex('05 07 03 6100 6200 6300')));

  test.each([
    ['grown', (it) => (it.chunks[0].text = 'xy'), '06 08 03 787900 6200 6300'],
    ['been removed', (it) => it.chunks.shift(), '03 05 02 6200 6300'],
    ['changed places', (it) => it.chunks.reverse(), '05 03 03 6300 6200 6100'],
  ])('its anchor when others have %s', (_, edit, expected) => {
    const file = load();
    edit(file);
    const save = () => expect(b.encode(file)).toEqual(fromHex(expected));
    expect(leftToCoders(save) === 0).toBe(compile);
  });

  test('nothing that has been removed', () => {
    const file = load();
    file.chunks.pop();
    expect(() => b.encode(file)).toThrow('it names byte 7, which an edit has removed');
  });
});

describe('generated code derives from a target', () => {
  class Item {
    @b.Derive((_, { sizeOf }) => sizeOf('text')) @b.U8 size = 0;
    @b.Pointer(codec.u8, codec.str(), { nullable: true }) text: string | null = '';
  }
  class Ended {
    @b.U8 start = 0;
    @b.Derive((_, it) => it.offsetOf('text') + it.sizeOf('text')) @b.U8 end = 0;
    @b.At('start') @b.Str text = '';
  }

  test('its size, or that of its offset if it has none', () => {
    class File {
      @b.Length(3) @b.Field(Item) items = ['ab', null, ''].map((text) => make(Item, { text }));
    }
    check(new File(), '0306 0100 0109 616200 00');
  });

  test('its offset', () => {
    class File {
      @b.Length(2) @b.Field(Ended) items = ['ab', 'c'].map((text) => make(Ended, { text }));
    }
    check(new File(), '0407 0709 616200 6300');
  });

  test('and keeps a size that was wrong while the target is as large', () => {
    const item = decode(Item, fromHex('09 02 6100'));
    expect(hexOf(item)).toBe('09 02 61 00');
    expect(hexOf(Object.assign(item, { text: '' }))).toBe('01 02 00');
  });
});

describe.each([
  ['a clone', (value) => b.clone(value)],
  ['what has been through JSON', (value) => fromPlain(value.constructor, toPlain(value))],
])('generated code saves %s', (_, copy) => {
  class Texts {
    @b.LengthPrefixed(8) @b.Pointer(codec.u8, codec.str()) texts: string[] = [];
  }

  test.each([
    ['as it was', () => {}, '02 06 03 6100 ee 6200'],
    ['with a longer target', (it) => (it.texts[1] = 'xy'), '02 06 08 0000 ee 6200 787900'],
    ['with its targets in another order', (it) => it.texts.reverse(), '02 03 06 6100 ee 6200'],
    ['without a target', (it) => it.texts.pop(), '01 06 00 0000 ee 6200'],
  ])('%s', (_, edit, expected) => {
    const file = copy(decode(Texts, fromHex('02 06 03 6100 ee 6200')));
    edit(file);
    expect(leftToCoders(() => expect(b.encode(file)).toEqual(fromHex(expected)))).toBe(0);
    configure({ compile: false });
    expect(b.encode(file)).toEqual(fromHex(expected));
  });
});

test('generated code saves a field that a peek has left at its initial value', () => {
  class Note {
    @b.If((_, { peek }) => peek(codec.u8) > 0x7f) @b.U8 status = 0x90;
    @b.U8 pitch = 0;
  }
  class Notes {
    @b.Length(3) @b.Field(Note) notes: Note[] = [];
  }
  const file = decode(Notes, fromHex('90 01 02 03'));
  file.notes[2].status = 0x80;
  expect(leftToCoders(() => expect(hexOf(file)).toBe('90 01 02 80 03'))).toBe(0);
});

test('generated code saves the targets in a field with args', () => {
  class Row {
    @b.Pointer(codec.u8, codec.array(codec.u8, { length: (_, { args }) => args as number }))
    cells = [7, 8];
  }
  class Table {
    @b.U8 width = 2;
    @b.Length(2) @b.Field(Row, { args: (it: Table) => it.width }) rows = [new Row(), new Row()];
  }
  check(new Table(), '02 03 05 0708 0708');
});

describe('generated code reads and writes a @OneOf of', () => {
  const marked = codec.struct({ mark: [b.Magic(0xfe), codec.u8], x: codec.u8 } as never);

  test.each([
    ['structs', codec.struct({ y: codec.u16 }), { y: 0x0201 }, '01 02'],
    [
      'a struct and a map',
      codec.map(codec.u8, codec.u8, { prefix: 8 }),
      new Map([[3, 4]]),
      '01 03 04',
    ],
  ])('%s', (_, last, value, hex) => {
    class File {
      @b.Length(2) @b.OneOf(marked, last as never) values = [{ mark: 0xfe, x: 9 }, value];
    }
    check(new File(), `fe09 ${hex}`);
  });
});
