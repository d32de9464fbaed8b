import {
  At,
  Bytes,
  codec,
  configure,
  decode,
  encode,
  Field,
  fromHex,
  If,
  Length,
  Pointer,
  Rest,
  Size,
  Str,
  Struct,
  Terminated,
  toHex,
  U16,
  U8,
} from 'bytetag';
import { isForbidden } from '../../lib/compile/evaluate';
import { isCompiling } from '../../lib/compile/generate';
import { Table } from '../../lib/codecs/placement/table/table';
import { Random } from '../fuzz/random';
import { failure, make } from '../support/check';

// A directory at an offset, whose entries have offsets of their own. Generated code places such
// targets by itself, and must do as the coders do.
class Lump {
  @U8 offset = 0;
  @U8 size = 0;
  @At('offset') @Size('size') @Str text = '';
}

class Wad {
  @U8 count = 0;
  @U8 offset = 0;
  @At('offset') @Length('count') @Field(Lump) lumps: Lump[] = [];
}

const wasCompiling = isCompiling();
afterEach(() => {
  configure({ compile: wasCompiling });
  jest.restoreAllMocks();
});

describe('a directory of offsets and sizes', () => {
  const FILE = '02 06 6161 6262 0202 0402';
  const hexOf = (value: object) => toHex(encode(value));
  const lump = (text: string) => make(Lump, { text });

  it('puts each new target behind the one that holds its offset', () => {
    expect(hexOf(make(Wad, { lumps: [lump('a'), lump('bc')] }))).toBe(
      '0202' + '06010702' + '616263',
    );
  });

  it.each<[string, (lumps: Lump[]) => unknown, string]>([
    ['nothing', () => {}, FILE],
    ['a shorter text', ([a]) => (a.text = 'x'), '02 06 7800 6262 0201 0402'],
    ['a longer text', ([a]) => (a.text = 'xyz'), '02 06 0000 6262 0a03 0402 78797a'],
    ['a stale offset', ([a]) => (a.offset = 77), FILE],
  ])('follows an edit: %s', (_, edit, expected) => {
    const wad = decode(Wad, fromHex(FILE));
    edit(wad.lumps);
    expect(hexOf(wad)).toBe(expected.replaceAll(' ', ''));
  });

  it('refuses one instance in two places', () => {
    const twice = lump('a');
    expect(failure(() => encode(make(Wad, { lumps: [twice, twice] }))).code).toBe('CONFLICT');
  });

  it.each([codec.pointer(codec.u8, codec.str()), Lump])(
    'refuses an offset that is the end mark',
    (type) => {
      const isLump = type === Lump;
      class Ended {
        @Terminated([isLump ? 3 : 2]) @Field(type as never) items = [isLump ? lump('a') : 'a'];
      }
      // Whatever the buffer held before must not pass for the offset.
      encode(new Uint8Array(20).fill(0xaa), { type: codec.bytes() });
      expect(() => encode(new Ended())).toThrow(/Ended\.items\[0\].*the end mark/);
    },
  );

  it('names an offset that leads outside the data', () => {
    expect(failure(() => decode(Wad, fromHex('02 06 6161 6262 0202 4002')))).toMatchObject({
      code: 'BAD_OFFSET',
      path: 'Wad.lumps[1].text',
    });
  });

  it('shows a function the offset that is written', () => {
    class Echo {
      @U8 offset = 0;
      @At('offset') @U8 value = 7;
      @Length((self: Echo) => self.offset & 2) @Bytes extra = new Uint8Array(2);
    }
    expect(hexOf(new Echo())).toBe('03000007');
    expect(() => encode(make(Echo, { extra: new Uint8Array(1) }))).toThrow(/Echo\.extra/);
  });

  it('reads a negative offset from the end', () => {
    class Back {
      @Field(codec.i8) offset = 0;
      @At('offset') @U8 value = 0;
    }
    const type = codec.array(Back, { length: 2 });
    const backs = decode(type, fromHex('02 ff 07 08'));
    expect(backs.map(({ value }) => value)).toEqual([7, 8]);
    expect(toHex(encode(backs, { type }))).toBe('02ff0708');
  });
});

describe('directories with and without generated code', () => {
  const OPTIONS = [{}, { align: 4 }, { unit: 2 }, { includes: 3 }, { includes: -2 }];
  const CLASSES = [{}, { origin: true }, { endian: 'big' }, { placement: 'shift' }] as const;
  const cases = OPTIONS.flatMap((options) =>
    CLASSES.flatMap((struct) => [false, true].map((sized) => [options, struct, sized] as const)),
  );

  it.each(cases)('give the same bytes with %j in %j, sized: %s', (options, struct, sized) => {
    class Entry {
      @U16 offset = 0;
      @U8 size = 0;
      @U8 count = 0;
      @At('offset', options) @Size('size') @Str text = '';
      @If('count')
      @Pointer(codec.i16, codec.array(codec.u8, { length: 'count' }), { relative: sized })
      numbers: number[] = [];
    }
    @Struct(struct)
    class Counted {
      @U8 count = 0;
      @U16 offset = 0;
      @At('offset', options) @Length('count') @Field(Entry) entries: Entry[] = [];
    }
    @Struct(struct)
    class Sized {
      @U8 size = 0;
      @U16 offset = 0;
      @At('offset', options) @Size('size') @Rest @Field(Entry) entries: Entry[] = [];
    }
    const Root: new () => { entries: Entry[] } = sized ? Sized : Counted;
    const history = (compile: boolean): string[] => {
      configure({ compile });
      let state = 11;
      const below = (limit: number) => (state = (state * 48271) % 2147483647) % limit;
      const content = () => {
        const numbers = [1, 2, 3].slice(below(4));
        return { text: 'abcdefg'.slice(below(8)), numbers, count: numbers.length };
      };
      let value = new Root();
      return Array.from({ length: 160 }, (_, step) => {
        if (step % 4 === 0)
          value = make(Root, { entries: [1, 2, 3].map(() => make(Entry, content())) });
        else if (below(3)) value.entries[below(3)].text = content().text;
        else Object.assign(value.entries[below(3)], content());
        const bytes = encode(value);
        const loaded = decode(Root, bytes);
        const contentOf = ({ entries }: typeof value) => entries.map((it) => [it.text, it.numbers]);
        expect(contentOf(loaded)).toEqual(contentOf(value));
        expect(encode(decode(Root, bytes))).toEqual(bytes);
        value = loaded;
        return toHex(bytes);
      });
    };
    const finish = jest.spyOn(Table.prototype, 'finish');
    expect(history(true)).toEqual(history(false));
    if (!isForbidden())
      expect(finish.mock.results.filter(({ value }) => value).length).toBeGreaterThan(160);
  });

  /** Three texts and their directory in any order, with gaps, and with texts that share bytes. */
  function randomWad(random: Random): Uint8Array {
    const bytes = [3, 0];
    const places: number[][] = [];
    const directoryAt = random.int(0, 3);
    for (let i = 0; i <= 3; i++) {
      if (random.chance(0.15))
        bytes.push(...random.list(random.int(1, 3), () => random.pick([0, 0xee])));
      if (i === directoryAt) bytes[1] = bytes.push(0, 0, 0, 0, 0, 0) - 6;
      else if (places.length && random.chance(0.15)) places.push(random.pick(places));
      else {
        const size = random.int(0, 4);
        places.splice(random.int(0, places.length), 0, [bytes.length, size]);
        bytes.push(...Buffer.from('abcd'.slice(0, size)));
      }
    }
    if (random.chance(0.15)) bytes.push(random.pick([0, 0xdd]));
    bytes.splice(bytes[1], 6, ...places.flat());
    return Uint8Array.from(bytes);
  }

  it('save an edit alike, whatever the order, the gaps and the sharing', () => {
    for (let seed = 1; seed <= 500; seed++) {
      const saved = (compile: boolean): string[] => {
        configure({ compile });
        const random = new Random(seed);
        const file = randomWad(random);
        expect(encode(decode(Wad, file))).toEqual(file);
        const wad = decode(Wad, file);
        for (let edits = random.int(1, 2); edits--;)
          random.pick(wad.lumps).text = 'vwxyz'.slice(random.int(0, 5));
        return [toHex(file), toHex(encode(wad))];
      };
      expect(saved(true)).toEqual(saved(false));
    }
  });
});
