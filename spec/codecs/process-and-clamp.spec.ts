import { deflateSync, inflateSync } from 'node:zlib';
import {
  Align,
  Bytes,
  codec,
  decode,
  encode,
  Field,
  fromHex,
  Length,
  Process,
  Rest,
  Size,
  SizePrefixed,
  Str,
  U16,
  U8,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readFailure, writeFailure } from '../support/places';

const flip = (bytes: Uint8Array) => bytes.map((byte) => ~byte);
const inverted = { decode: flip, encode: flip };

describe('@Process', () => {
  class Point {
    @U8 x = 0;
    @Align(2) @U16 y = 0;
  }
  class Masked {
    @U8 size = 0;
    @Size('size') @Process(inverted) @Field(Point) point = new Point();
    @U8 end = 0;
  }

  test('gives the value bytes of its own, which start at 0', () => {
    expect(hexOf(make(Masked, { point: make(Point, { x: 1, y: 2 }) }))).toBe('04 fe ff fd ff 00');
  });

  test('keeps hidden and leftover bytes', () => {
    roundTrip(Masked, '06 fe 11 fdff 2233 09', { size: 6, point: { x: 1, y: 2 }, end: 9 });
  });

  test('names the inner field, and an offset that exists in the input', () => {
    expect(readFailure(Masked, '03 feff fd 09')).toEqual(['END_OF_INPUT', 'Masked.point.y', 1]);
    expect(writeFailure(make(Masked, { point: make(Point, { y: -1 }) }))).toEqual([
      'OUT_OF_RANGE',
      'Masked.point.y',
      1,
    ]);
  });

  test('takes all that is left where there is no window, and sees the instance', () => {
    const xor = (bytes: Uint8Array, self: Secret) => bytes.map((byte) => byte ^ self.key);
    class Secret {
      @U8 key = 0;
      @Process({ decode: xor, encode: xor }) @Rest @Str text = '';
    }
    roundTrip(Secret, '20 4142', { key: 32, text: 'ab' });
  });

  test('survives a processor that works in place', () => {
    const reverse = (bytes: Uint8Array) => bytes.reverse();
    class Reversed {
      @Size(2) @Process({ decode: reverse, encode: reverse }) @Bytes data = new Uint8Array();
    }
    const input = fromHex('0102');
    const value = decode(Reversed, input);
    expect(hexOf(value)).toBe('01 02');
    expect([input, value.data]).toEqual([Uint8Array.of(1, 2), Uint8Array.of(2, 1)]);
  });

  const deflate = { decode: (bytes) => inflateSync(bytes), encode: (bytes) => deflateSync(bytes) };
  class Packed {
    @U16 length = 0;
    @U8 size = 0;
    @Size('size') @Process(deflate) @Length('length') @Str text = '';
  }

  test('derives the sizes before and after', () => {
    const bytes = encode(make(Packed, { text: 'a'.repeat(1000) }));
    expect([...bytes.subarray(0, 3)]).toEqual([0xe8, 3, bytes.length - 3]);
    expect(inflateSync(bytes.subarray(3)).toString()).toBe('a'.repeat(1000));
    expect(decode(Packed, bytes).text).toBe('a'.repeat(1000));
    expect(
      failure(() => decode(Packed, bytes, { limits: { decompressedBytes: 999 } })),
    ).toMatchObject({ code: 'LIMIT', path: 'Packed.text', offset: 3 });
  });

  test('hands on what the processor throws', () => {
    expect(failure(() => read(Packed, '0000 02 0102'))).toMatchObject({
      code: 'CALLBACK',
      path: 'Packed.text',
      offset: 3,
      cause: { code: 'Z_DATA_ERROR' },
    });
  });

  test('refuses a result that is not bytes', () => {
    class Wrong {
      @Process({ decode: () => 'x' as never, encode: () => undefined as never }) @U8 value = 0;
    }
    expect(readFailure(Wrong, '00').slice(1)).toEqual(['Wrong.value', 0]);
    expect(writeFailure(new Wrong()).slice(1)).toEqual(['Wrong.value', 0]);
  });

  test('nests', () => {
    class Twice {
      @SizePrefixed(8) @Process(inverted) @Field(Masked) inner = new Masked();
    }
    roundTrip(Twice, '06 fb 01000200 f6', { inner: { size: 4, point: { x: 1, y: 2 }, end: 9 } });
  });
});

describe('clamp', () => {
  class Chunk {
    @U8 size = 0;
    @Size('size', { clamp: true }) @Rest @U16 samples: number[] = [];
  }

  test('accepts a size that overshoots, and writes the true one', () => {
    const chunk = read(Chunk, 'ff 0100 0200');
    expect(chunk).toEqual({ size: 255, samples: [1, 2] });
    expect(hexOf(chunk)).toBe('04 01 00 02 00');
  });

  test('leaves a size that fits alone', () => {
    roundTrip(codec.array(Chunk), '02 0100 00', [
      { size: 2, samples: [1] },
      { size: 0, samples: [] },
    ]);
  });

  test('still needs whole values', () => {
    expect(readFailure(Chunk, 'ff 0100 02')).toEqual(['END_OF_INPUT', 'Chunk.samples[1]', 3]);
  });

  test('stops at the enclosing window, and works on a prefix', () => {
    class Riff {
      @SizePrefixed(8) @Field(Chunk) first = new Chunk();
      @SizePrefixed(64, { clamp: true }) @Bytes rest = new Uint8Array();
    }
    expect(hexOf(read(Riff, '03 09 0100 ffffffffffffffff 07'))).toBe(
      '03 02 01 00 01 00 00 00 00 00 00 00 07',
    );
  });

  test('is off by default', () => {
    expect(readFailure(codec.sized(codec.bytes(), { prefix: 8 }), '05 01')[0]).toBe('END_OF_INPUT');
  });
});
