import {
  Align,
  Assert,
  At,
  Bits,
  Bytes,
  codec,
  type Context,
  decode,
  explain,
  Field,
  Flag,
  fromHex,
  If,
  Length,
  LengthPrefixed,
  Magic,
  Pointer,
  Rest,
  SchemaError,
  Size,
  Skip,
  Str,
  Struct,
  Tagged,
  U16,
  U32,
  U8,
} from 'bytetag';
import { failure } from '../support/check';

const flatten = (part) => [part, ...part.children.flatMap(flatten)];
const tree = (type, hex, options?) => flatten(explain(type, fromHex(hex), options).root);
const inBytes = (parts) => parts.map(({ path, offset, length }) => [path, offset, length]);
const inBits = (parts) => parts.map((part) => [part.path, part.bitOffset, part.bitLength]);
const lines = (type, hex, options?) => `${explain(type, fromHex(hex), options)}`.split('\n');

@Magic('TK')
class Track {
  @U16({ endian: 'big' }) id = 0;
  @Flag loop = false;
  @Bits(3) level = 0;
  @LengthPrefixed(8) @Str title = '';
  @If('loop') @U32 repeats?: number;
  @Skip(1) @U8 gain = 0;
}
const TRACK = '544b 0102 50 02 6869 ee 09';

describe('the tree', () => {
  test('has the path, place and value of every part that is present', () => {
    const parts = tree(Track, TRACK);
    expect(inBytes(parts)).toEqual([
      ['Track', 0, 10],
      ['Track.(magic)', 0, 2],
      ['Track.id', 2, 2],
      ['Track.loop', 4, 1],
      ['Track.level', 4, 1],
      ['Track.title', 5, 3],
      ['Track.title.(length)', 5, 1],
      ['Track.gain', 8, 2],
      ['Track.gain.(skip)', 8, 1],
    ]);
    expect(parts.slice(1, -1).map(({ value }) => value)).toEqual(['TK', 258, false, 5, 'hi', 2, 9]);
    expect(inBits(parts.slice(3, 5))).toEqual([
      ['Track.loop', 32, 1],
      ['Track.level', 33, 3],
    ]);
  });

  test('comes with the value that decode gives', () => {
    const { value, error } = explain(Track, fromHex(TRACK));
    expect(value).toStrictEqual(decode(Track, fromHex(TRACK)));
    expect(error).toBeUndefined();
  });

  test('counts from the start of a view, and passes call options on', () => {
    const view = fromHex('ff 0102 ff').subarray(1, 3);
    expect(explain(codec.u16, view, { endian: 'big' }).root).toMatchObject({
      offset: 0,
      length: 2,
      value: 258,
    });
  });

  test('starts a byte-sized part after bits on a fresh byte', () => {
    class Packed {
      @Bits(3) a = 0;
      @LengthPrefixed(8) @Bits(2) b: number[] = [];
      @Align(4, { after: true }) @Bits(1) c = 0;
    }
    expect(inBits(tree(Packed, '00 02 00 00'))).toEqual([
      ['Packed', 0, 32],
      ['Packed.a', 0, 3],
      ['Packed.b', 8, 12],
      ['Packed.b.(length)', 8, 8],
      ['Packed.b[0]', 16, 2],
      ['Packed.b[1]', 18, 2],
      ['Packed.c', 20, 12],
      ['Packed.c.(padding)', 24, 8],
    ]);
  });

  test('follows pointers, lazy ones too, with the paths that errors use', () => {
    class Leaf {
      @U8 n = 0;
    }
    class Table {
      @Pointer(codec.u8, Leaf, { lazy: true }) leaf!: Leaf;
      @At(1) @U8 far = 0;
    }
    expect(inBytes(tree(Table, '02 07 08'))).toEqual([
      ['Table', 0, 1],
      ['Table.leaf', 0, 1],
      ['Table.leaf.(offset)', 0, 1],
      ['Table.leaf.(target)', 2, 1],
      ['Table.leaf.n', 2, 1],
      ['Table.far', 1, 0],
      ['Table.far.(target)', 1, 1],
    ]);
  });

  test('follows a lazy pointer last, since its target may depend on a later field', () => {
    class Block {
      @Length((_, { parent }: Context<Late>) => parent.size) @Bytes data!: Uint8Array;
    }
    class Late {
      @Pointer(codec.u8, Block, { lazy: true }) block!: Block;
      @U8 size = 0;
    }
    const { root, value } = explain(Late, fromHex('02 02 aa bb'));
    expect(value!.block.data).toEqual(fromHex('aa bb'));
    expect(root.children[0].value).toBe(value!.block);
    expect(inBytes(root.children[0].children)).toEqual([
      ['Late.block.(offset)', 0, 1],
      ['Late.block.(target)', 2, 2],
    ]);
    const stopped = tree(Late, '02 03 aa bb').filter(({ failed }) => failed);
    expect(stopped.map(({ name }) => name)).toEqual(['Late', 'block', '(target)', 'data']);
  });

  test('shows tags and what a window leaves over', () => {
    class Box {
      @Size(4) @Tagged(codec.u8, { 1: codec.u16 }) item = 0;
    }
    expect(inBytes(tree(Box, '01 0500 ff')).slice(1)).toEqual([
      ['Box.item', 0, 4],
      ['Box.item.(tag)', 0, 1],
      ['Box.item.(left over)', 3, 1],
    ]);
  });
});

describe('long arrays', () => {
  const numbers = codec.array(codec.u16);

  test('are folded past maxElements', () => {
    const parts = tree(numbers, '0100 0200 0300 0400 0500', { maxElements: 2 });
    expect(inBytes(parts).slice(1)).toEqual([
      ['[0]', 0, 2],
      ['[1]', 2, 2],
      ['(more)', 4, 6],
    ]);
    expect(parts[3].value).toBe(3);
    expect(parts[0].value).toEqual([1, 2, 3, 4, 5]);
  });

  test('always show the element that fails', () => {
    const parts = tree(numbers, '0100 0200 0300 04', { maxElements: 1 });
    expect(parts.map(({ name, failed }) => [name, failed]).slice(1)).toEqual([
      [0, false],
      ['(more)', false],
      [3, true],
    ]);
  });

  test('keep the tree bounded by default, and later fields in it', () => {
    class Big {
      @Length(1_000_000) @U8 samples: number[] = [];
      @U8 last = 0;
    }
    const [samples, last] = explain(Big, new Uint8Array(1_000_001)).root.children;
    expect(samples.children).toHaveLength(250_000);
    expect(samples.children.at(-1)).toMatchObject({ offset: 249_999, value: 750_001 });
    expect(last).toMatchObject({ path: 'Big.last', offset: 1_000_000 });
  });

  test('refuse a bound that is no count', () => {
    expect(() => tree(numbers, '', { maxElements: -1 })).toThrow('maxElements must be');
    expect(() => tree(numbers, '', { maxParts: NaN })).toThrow('maxParts must be');
  });
});

describe('the text', () => {
  test('is an annotated hex dump', () => {
    expect(lines(Track, TRACK)).toEqual([
      '00000000                                     Track',
      '00000000  54 4b                    TK          (magic): "TK"',
      '00000002  01 02                    ..          id: 258',
      '00000004  0.......                             loop: false',
      '00000004  .101....                             level: 5',
      '00000004  ....0000',
      '00000005                                       title: "hi"',
      '00000005  02                       .             (length): 2',
      '00000006  68 69                    hi',
      '00000008                                       gain: 9',
      '00000008  ee                       .             (skip): 1 byte',
      '00000009  09                       .',
      '',
    ]);
  });

  test('puts the bits of an lsb-first model where they lie', () => {
    @Struct({ bitOrder: 'lsb' })
    class Low {
      @Bits(3) a = 0;
      @Bits(13) b = 0;
    }
    expect(lines(Low, '0d 80').slice(1, 3)).toEqual([
      '00000000  .....101                             a: 5',
      '00000000  00001... 10000000                    b: 4097',
    ]);
  });

  test('cuts a long run of bytes short', () => {
    class Blob {
      @Rest @Bytes data = new Uint8Array();
    }
    const text = lines(Blob, '41'.repeat(100));
    expect(text[1]).toBe('00000000  41 41 41 41 41 41 41 41  AAAAAAAA    data: 100 bytes');
    expect(text.slice(5)).toEqual(['00000020  … 68 more bytes', '']);
  });

  test('holds no control code from the data, even by way of an error', () => {
    const shout = (text) => {
      throw new Error(text);
    };
    class Note {
      @Length(6) @Str first = '';
      @Assert(shout) @Rest @Str second = '';
    }
    const text = lines(Note, '1b c29b e2808f 1b 5b 32 4a').join(' ');
    expect(text).toContain('first: "\\u001b\\u009b\\u200f"');
    expect(text).toContain('\\u001b[2J');
    expect(text).toMatch(/^[ -~]+$/);
  });
});

describe('a failure', () => {
  test('shows what was read, where it stopped and the bytes around', () => {
    const hex = '544b 0102 50 09 6869';
    expect(explain(Track, fromHex(hex)).error).toEqual(failure(() => decode(Track, fromHex(hex))));
    expect(lines(Track, hex).slice(6)).toEqual([
      '00000005                                       title <- stopped here',
      '00000005  09                       .             (length): 9',
      '',
      'Track.title at byte 6 (0x6): needs 9 bytes, 2 left',
      '00000000: 54 4b 01 02 50 09 68 69                          TK..P.hi',
      '                            ^^',
      '',
    ]);
  });

  test('is explained for every truncation', () => {
    for (let length = 0; length < 10; length++) {
      const explanation = explain(Track, fromHex(TRACK).subarray(0, length));
      expect(explanation.error?.code).toBe('END_OF_INPUT');
      expect(explanation.value).toBeUndefined();
      expect(`${explanation}`).toContain('<- stopped here');
    }
  });

  test.each(['error', 'ignore'] as const)('trailing bytes are a part with %s', (trailing) => {
    const { root, error } = explain(Track, fromHex(`${TRACK} aabb`), { trailing });
    expect(root.children.at(-1)).toMatchObject({ name: '(trailing)', offset: 10, length: 2 });
    expect(error?.code).toBe(trailing === 'error' ? 'TRAILING_BYTES' : undefined);
  });

  test('of bytes left inside a field stays with that field', () => {
    const strict = codec.custom({ read: (reader) => reader.expectEnd(), write: () => {} });
    class Inner {
      @Size(1) @Field(strict) first: unknown;
      @U8 second = 0;
    }
    const { root, error } = explain(Inner, fromHex('01 02'));
    expect([error?.code, error?.path]).toEqual(['TRAILING_BYTES', 'Inner.first']);
    expect(root.children.map(({ name }) => name)).toEqual(['first']);
  });

  test('in endless nesting is the limit, not a crash', () => {
    class Link {
      @Pointer(codec.u8, () => Link) next!: Link;
    }
    const explanation = explain(Link, fromHex('00'));
    expect(explanation.error?.code).toBe('LIMIT');
    expect(`${explanation}`).toContain('limits.depth');
  });

  test('of the model or the call is thrown', () => {
    class Vague {
      @Field count = 0;
    }
    expect(() => explain(Vague, fromHex('00'))).toThrow(SchemaError);
    expect(() => explain(Track, 'text' as never)).toThrow('expected an ArrayBuffer');
  });
});
