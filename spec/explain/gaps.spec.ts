import {
  At,
  Bits,
  Bytes,
  codec,
  encode,
  explain,
  Field,
  fromHex,
  LengthPrefixed,
  Pointer,
  Process,
  Rest,
  SizePrefixed,
  Str,
  Struct,
  toHex,
  U16,
  U8,
} from 'bytetag';

const flatten = (part) => [part, ...part.children.flatMap(flatten)];
const tree = (type, hex, options?) => flatten(explain(type, fromHex(hex), options).root);
const gaps = (type, hex, options?) =>
  tree(type, hex, options)
    .filter(({ name }) => name === '(gap)')
    .map(({ path, offset, value }) => [path, offset, toHex(value)]);
const dump = (type, hex) =>
  `${explain(type, fromHex(hex))}`
    .trimEnd()
    .split('\n')
    .map((line) => line.replace(/ +/g, ' '));

@Struct({ origin: true })
class Far {
  @U8 off = 0;
  @At('off') @U8 v = 0;
}

const names = (lazy: boolean) => {
  class Names {
    @LengthPrefixed(8) @Pointer(codec.u8, codec.str(), { lazy }) names: string[] = [];
  }
  return Names;
};

describe('gaps', () => {
  test('are the bytes between targets, and after the last', () => {
    expect(dump(Far, '03 aa bb 07 cc dd')).toEqual([
      '00000000 Far',
      '00000000 03 . off: 3',
      '00000001 v: 7',
      '00000003 07 . (target): 7',
      '00000001 aa bb .. (gap): 2 bytes',
      '00000004 cc dd .. (gap): 2 bytes',
    ]);
  });

  test('belong to the window that they lie in', () => {
    class Outer {
      @SizePrefixed(8) @Field(Far) far = new Far();
      @U8 end = 0;
    }
    expect(gaps(Outer, '04 02 aa 07 cc 09')).toEqual([
      ['Outer.far.(gap)', 2, 'aa'],
      ['Outer.far.(gap)', 4, 'cc'],
    ]);
  });

  test.each([false, true])('leave out shared and overlapping targets (lazy: %s)', (lazy) => {
    expect(gaps(names(lazy), '03 06 05 05 ee 616200 ff')).toEqual([
      ['Names.(gap)', 4, 'ee'],
      ['Names.(gap)', 8, 'ff'],
    ]);
  });

  test.each([false, true])('leave out the targets of folded elements (lazy: %s)', (lazy) => {
    expect(gaps(names(lazy), '03 04 06 09 6100 6200 ee 6300', { maxElements: 1 })).toEqual([
      ['Names.(gap)', 8, 'ee'],
    ]);
  });

  test('are folded as elements are', () => {
    const { children } = tree(names(false), '02 04 06 ee 00 ee 00 ee', { maxElements: 1 })[0];
    expect(children.slice(1).map(({ name, offset, value }) => [name, offset, value])).toEqual([
      ['(gap)', 3, fromHex('ee')],
      ['(more gaps)', 5, 2],
    ]);
  });

  test('are not listed after a failure, and do not change what is saved', () => {
    expect(gaps(names(false), '02 04 09 ee 00')).toEqual([]);
    const hex = '020407ee6100ee6200';
    expect(toHex(encode(explain(names(true), fromHex(hex), { maxElements: 1 }).value))).toBe(hex);
  });
});

describe('decoded bytes', () => {
  const flip = (bytes: Uint8Array) => bytes.map((byte) => ~byte);
  const inverted = { decode: flip, encode: flip };
  class Song {
    @U16({ endian: 'big' }) tempo = 0;
    @Bits(4) low = 0;
    @Str title = '';
  }
  class File {
    @U8 version = 0;
    @SizePrefixed(8) @Process(inverted) @Field(Song) song = new Song();
  }
  const FILE = '01 06 ff87 af 97ff 11';

  test('are shown after the stored ones, with offsets of their own', () => {
    expect(dump(File, FILE)).toEqual([
      '00000000 File',
      '00000000 01 . version: 1',
      '00000001 song: Song',
      '00000001 06 . (length): 6',
      '00000002 ff 87 af 97 ff 11 ......',
      '+0000000 (decoded): Song',
      '+0000000 00 78 .x tempo: 120',
      '+0000002 0101.... low: 5',
      '+0000002 ....0000',
      '+0000003 68 00 h. title: "h"',
      '+0000005 ee . (left over): 1 byte',
    ]);
  });

  test('have parts whose offset and length still name bytes of the input', () => {
    const title = tree(File, FILE).find(({ name }) => name === 'title');
    expect([title.path, title.offset, title.length]).toEqual(['File.song.title', 2, 6]);
    const { bytes, offset, length } = title.decoded;
    expect([toHex(bytes), offset, length]).toEqual(['0078506800ee', 3, 2]);
  });

  test('show the field in which the read stopped', () => {
    const stopped = tree(File, '01 04 ff87 af 97').filter(({ failed }) => failed);
    expect(stopped.map(({ name }) => name)).toEqual(['File', 'song', '(decoded)', 'title']);
  });

  test('may hold decoded bytes, targets and gaps', () => {
    class Inner {
      @U8 first = 0;
      @Process(inverted) @Field(Far) far = new Far();
    }
    class Twice {
      @U8 first = 0;
      @Process(inverted) @Field(Inner) inner = new Inner();
    }
    const gap = tree(Twice, '00 ff 02 aa 07').find(({ name }) => name === '(gap)');
    expect([gap.offset, gap.length, gap.decoded.offset]).toEqual([1, 4, 1]);
    expect(toHex(gap.decoded.bytes)).toBe('02aa07');
  });

  test('are shown for a field of plain bytes too', () => {
    class Blob {
      @Process(inverted) @Rest @Bytes data = new Uint8Array();
    }
    expect(dump(Blob, '9796').slice(1)).toEqual([
      '00000000 97 96 .. data: 2 bytes',
      '+0000000 68 69 hi (decoded): 2 bytes',
    ]);
  });
});
