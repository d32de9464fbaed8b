import {
  codec,
  configure,
  decode,
  encode,
  EncodeError,
  Field,
  fromHex,
  If,
  LengthPrefixed,
  Pointer,
  Struct,
  toHex,
  U8,
} from 'bytetag';
import { isCompiling } from '../../lib/compile/generate';

// Generated code places the targets of plain pointers by itself, and must do as the coders do.
class Entry {
  @U8 id = 0;
  @Pointer(codec.u8, codec.str()) name = '';
}

class Table {
  @LengthPrefixed(8) @Field(Entry) entries: Entry[] = [];
}

function saved(hex: string, edit: (entries: Entry[]) => unknown): string {
  const table = decode(Table, fromHex(hex));
  edit(table.entries);
  return toHex(encode(table));
}

describe('a table of pointers', () => {
  const PLAIN = '03' + '0107020a030d' + '616100' + '626200' + '636300';

  it.each<[string, (entries: Entry[]) => unknown, string]>([
    ['nothing', () => {}, PLAIN],
    ['a shorter name', ([a]) => (a.name = 'x'), '03 0107020a030d 780000 626200 636300'],
    ['a longer name', ([a]) => (a.name = 'xyz'), '03 0110020a030d 000000 626200 636300 78797a00'],
    ['a longer last name', ([, , c]) => (c.name = 'xyz'), '03 0107020a030d 616100 626200 78797a00'],
    ['a shorter last name', ([, , c]) => (c.name = ''), '03 0107020a030d 616100 626200 00'],
    ['another order', (entries) => entries.reverse(), '03 030d020a0107 616100 626200 636300'],
    ['a removed entry', (entries) => entries.splice(1, 1), '02 0107030d 0000 616100 000000 636300'],
    ['a removed last entry', (entries) => entries.pop(), '02 0107020a 0000 616100 626200'],
    [
      'an added entry',
      (entries) => entries.splice(1, 0, Object.assign(new Entry(), { id: 4, name: 'x' })),
      '04 0109040c020e0311 616100 7800 626200 636300',
    ],
    [
      'an entry that is there twice',
      (entries) => entries.push(entries[0]),
      '04 0109020c030f0109 616100 626200 636300',
    ],
  ])('follows an edit: %s', (_, edit, expected) => {
    expect(saved(PLAIN, edit)).toBe(expected.replaceAll(' ', ''));
  });

  it('keeps gaps and shared targets, until those that share disagree', () => {
    const hex = '03' + '010b020b0308' + 'ee' + '6300' + 'dd' + '616100' + 'ff';
    expect(saved(hex, () => {})).toBe(hex);
    const again = decode(Table, fromHex(saved(hex, ([a]) => (a.name = 'xx'))));
    expect(again.entries.map(({ name }) => name)).toEqual(['xx', 'aa', 'c']);
  });

  it('keeps the places of lazy targets, in whatever order they were read', () => {
    class Names {
      @LengthPrefixed(8) @Pointer(codec.u8, codec.str(), { lazy: true }) names: string[] = [];
    }
    const hex = '03' + '040608' + '6100' + '6200' + '6300';
    const value = decode(Names, fromHex(hex));
    expect([value.names[2], value.names[0]]).toEqual(['c', 'a']);
    expect(toHex(encode(value))).toBe(hex);
  });

  it('shows a lazy target the later fields as they will read back', () => {
    const text = codec.bytes({ length: (it: Note) => it.length() });
    class Note {
      @Pointer(codec.u8, text, { lazy: true }) text = fromHex('6162');
      @U8 hasSize = 0;
      @If('hasSize') @U8 size = 1;

      length(): number {
        return this.size;
      }
    }
    const note = Object.assign(new Note(), { size: 2 });
    expect(() => encode(note)).toThrow(EncodeError);
    expect(toHex(encode(Object.assign(note, { hasSize: 1 })))).toBe('0301026162');
  });

  it('names an offset that does not fit', () => {
    const entries = ['x'.repeat(300), 'y'].map((name) => Object.assign(new Entry(), { name }));
    expect(() => encode(Object.assign(new Table(), { entries }))).toThrow(/entries\[1\]\.name/);
  });
});

describe('tables of pointers with and without generated code', () => {
  const wasCompiling = isCompiling();
  afterEach(() => configure({ compile: wasCompiling }));

  const OPTIONS = [
    {},
    { nullable: true },
    { align: 4 },
    { unit: 2 },
    { relative: true },
    { base: 3 },
    { lazy: true },
    { last: true },
  ];
  const CLASSES = [{}, { origin: true }, { endian: 'big' }, { placement: 'shift' }] as const;

  it.each(OPTIONS.flatMap((options) => CLASSES.map((struct) => [options, struct] as const)))(
    'give the same bytes with %j in %j',
    (options, struct) => {
      const text = codec.pointer(codec.u16, codec.str(), options);
      class Row {
        @Field(text) name: string | null = '';
        @Field(codec.array(text, { prefix: 8 })) aliases: (string | null)[] = [];
      }
      @Struct(struct)
      class Rows {
        @LengthPrefixed(8) @Field(Row) rows: Row[] = [];
      }
      const history = (compile: boolean): string[] => {
        configure({ compile });
        let state = 7;
        const below = (limit: number) => (state = (state * 48271) % 2147483647) % limit;
        const word = () => ('nullable' in options && !below(4) ? null : 'abcdef'.slice(below(7)));
        const row = () => Object.assign(new Row(), { name: word(), aliases: [word(), word()] });
        let value = new Rows();
        return Array.from({ length: 120 }, (_, step) => {
          if (step % 4 === 0) value = Object.assign(new Rows(), { rows: [row(), row(), row()] });
          else if (!below(3))
            value.rows.splice(below(4), below(2) * +(value.rows.length > 3), row());
          else if (below(2)) value.rows[below(3)].name = word();
          else if (below(3)) value.rows[below(3)].aliases[below(2)] = word();
          else value.rows[below(3)].aliases.reverse().splice(below(3), below(2), word());
          const bytes = encode(value);
          const loaded = decode(Rows, bytes);
          expect(encode(loaded)).toEqual(bytes);
          expect(loaded).toEqual(value);
          value = decode(Rows, bytes);
          return toHex(bytes);
        });
      };
      expect(history(true)).toEqual(history(false));
    },
  );
});
