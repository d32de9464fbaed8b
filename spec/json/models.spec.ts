import {
  At,
  Bits,
  Bytes,
  Checksum,
  codec,
  Field,
  If,
  Length,
  Magic,
  Pointer,
  Size,
  Skip,
  Str,
  Tell,
  U16,
  U32,
  U64,
  U8,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, make } from '../support/check';
import { bytesOf, refusal, throughJson } from './support';

class Point {
  @U8 x = 0;
  @U8 y = 0;
}

class Route {
  @U8 count = 0;
  @Length('count') @Field(Point) points: Point[] = [];
  @Str title = '';
  note = 'not a field';
}

describe('keys', () => {
  test('nested classes are rebuilt, and keys follow the fields', () => {
    const route = throughJson(Route, '01 0203 6100', {
      count: 1,
      points: [{ x: 2, y: 3 }],
      title: 'a',
    });
    expect((route as Route).points[0]).toBeInstanceOf(Point);
    expect(Object.keys(toPlain(route)!)).toEqual(['count', 'points', 'title']);
  });

  test('a misspelt, unknown or missing key is named with its path', () => {
    expect(refusal(Route, { points: [], titel: '' })).toBe(
      'Route.titel: unknown key; did you mean "title"?',
    );
    expect(refusal(Point, { x: 1, y: 1, 'a\nlong': 1 })).toBe(
      'Point["a\\nlong"]: unknown key; the keys are "x", "y"',
    );
    expect(refusal(Route, { points: [{ x: 1 }], title: '' })).toBe(
      'Route.points[0].y: the key is missing',
    );
    expect(refusal(Route, [])).toBe('Route: expected an object, got an array');
  });

  test.each(['__proto__', 'constructor', 'toString'])('%s is a key like any other', (key) => {
    expect(refusal(Point, JSON.parse(`{"x":1,"y":2,"${key}":{"x":5}}`))).toContain(
      `Point.${key}: unknown key`,
    );
  });

  test('a subclass with more fields is not cut down to its base', () => {
    class Point3 extends Point {
      @U8 z = 0;
    }
    const route = make(Route, { points: [new Point3()] });
    expect(failure(() => toPlain(route)).message).toContain(
      'Route.points[0]: an instance of Point3 would read back as Point',
    );
  });
});

describe('keys that may be left out', () => {
  test('counts, sizes, offsets, magics, positions and checksums', () => {
    class Header {
      @U8 size!: number;
      @U8 kind = 0;
    }
    class File {
      @Magic('F') magic!: string;
      @Field(Header) header = new Header();
      @U8 offset!: number;
      @Tell here!: number;
      @Size('header.size') @Bytes data = new Uint8Array();
      @At('offset') @U8 far = 0;
    }
    const plain = { header: { kind: 9 }, data: 'aabb', far: 7 };
    expect(bytesOf(File, plain)).toBe('46 02 09 06 aa bb 07');
    expect(toPlain(fromPlain(File, plain))).toEqual(plain);
    expect(refusal(Header, { kind: 1 })).toBe('Header.size: the key is missing');

    class Summed {
      @U8 a = 0;
      @Checksum('adler32') @U32 sum!: number;
    }
    expect(bytesOf(Summed, { a: 1 })).toBe('01 02 00 02 00');
  });

  test('but not a field that is only consulted', () => {
    class Gapped {
      @U8 gap = 0;
      @U8 width = 8;
      @Skip('gap') @Bits('width') value = 0;
    }
    expect(refusal(Gapped, { width: 8, value: 1 })).toBe('Gapped.gap: the key is missing');
    expect(refusal(Gapped, { gap: 0, value: 1 })).toBe('Gapped.width: the key is missing');
  });

  test('a field whose @If is false', () => {
    class Track {
      @U8 flags = 0;
      @If('flags') @U8 gain = 5;
      @If((track) => track.flags > 1) @Field(codec.optional(codec.u8)) pan?: number;
    }
    throughJson(Track, '00', { flags: 0 });
    throughJson(Track, '01 05', { flags: 1, gain: 5 });
    throughJson(Track, '02 06 00', { flags: 2, gain: 6, pan: null });
    expect(refusal(Track, { flags: 1 })).toBe('Track.gain: the key is missing, and its @If holds');
    expect(refusal(Track, { gain: 1 })).toBe('Track.flags: the key is missing');
  });

  test('a field that depends on the bytes left', () => {
    class Tail {
      @U8 a = 0;
      @If((_, context) => context.remaining > 0) @U8 b = 5;
      @If((_, context) => context.remaining > 0) @U64 c: bigint | null = null;
    }
    throughJson(Tail, '01 05', { a: 1, b: 5 });
    throughJson(Tail, '01', { a: 1, b: 5, $hidden: { 'b:absent': '' } });
  });
});

describe('hidden bytes', () => {
  test('travel in $hidden', () => {
    class Padded {
      @Skip(2) @Length(4) @Str name = '';
      @Skip @U16 reserved = 0;
    }
    throughJson(Padded, '0000 61000000 0000', { name: 'a' });
    const $hidden = { 'name:skip': 'aabb', 'name:tail': '00ccdd', 'reserved:reserved': '0102' };
    throughJson(Padded, 'aabb 6100ccdd 0102', { name: 'a', $hidden });
    expect(refusal(Padded, { name: '', $hiden: {} })).toContain('did you mean "$hidden"?');
    expect(refusal(Padded, { name: '', $hidden: { a: 1 } })).toContain(
      'Padded.$hidden.a: expected bytes',
    );
  });

  test('of a top-level array wrap it', () => {
    const names = codec.array(codec.str({ length: 3 }));
    throughJson(names, '610000', ['a']);
    throughJson(names, '6100ff', { $value: ['a'], $hidden: { '[0]:tail': '00ff' } });
  });
});

test('a lazy pointer is followed', () => {
  class Table {
    @Pointer(codec.u8, Point, { lazy: true }) point = new Point();
  }
  throughJson(Table, '01 0203', { point: { x: 2, y: 3 } });
});

describe('depth', () => {
  class Link {
    @Field(codec.nullable(() => Link)) next: Link | null = null;
  }
  const chain = (length) => JSON.parse(`${'{"next":'.repeat(length)}null${'}'.repeat(length)}`);

  test('a cycle is an error', () => {
    const link = new Link();
    link.next = make(Link, { next: link });
    expect(failure(() => toPlain(link)).message).toBe(
      'Link.next.next: it contains itself, which JSON cannot',
    );
  });

  test('the limit is that of decode, and can be raised', () => {
    expect(bytesOf(Link, toPlain(fromPlain(Link, chain(500))))).toBe(`${'01 '.repeat(499)}00`);
    expect(refusal(Link, chain(501))).toContain('exceeds the limit of 500; raise limits.depth');
    expect(fromPlain(Link, chain(501), { limits: { depth: 501 } })).toBeInstanceOf(Link);
  });

  test('without a limit, the stack running out is still our error', () => {
    const error = failure(() => fromPlain(Link, chain(100_000), { limits: { depth: Infinity } }));
    expect([error.code, error.reason]).toEqual(['LIMIT', 'nesting is too deep for the stack']);
  });
});
