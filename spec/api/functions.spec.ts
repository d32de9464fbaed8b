import { runInNewContext } from 'node:vm';
import {
  Align,
  BinaryError,
  codec,
  configure,
  Convert,
  decode,
  decodeAll,
  DecodeError,
  encode,
  encodeAll,
  EncodeError,
  Field,
  fixedSizeOf,
  fromHex,
  If,
  Length,
  Magic,
  Rest,
  safeDecode,
  SchemaError,
  Size,
  sizeOf,
  Skip,
  Str,
  Switch,
  toHex,
  U16,
  U8,
} from 'bytetag';
import { failure, make, read } from '../support/check';
import { readError, writeError } from '../support/located';

class Word {
  @U16 value = 0;
}
class Name {
  @Str text = '';
}

describe('decode', () => {
  const { buffer } = Uint8Array.of(9, 9, 1, 2, 9, 9);

  test.each([
    ['an ArrayBuffer', buffer.slice(2, 4)],
    ['a subarray', new Uint8Array(buffer, 2, 2)],
    ['a DataView', new DataView(buffer, 2, 2)],
    ['a wider view', new Uint16Array(buffer, 2, 1)],
    ['a Buffer', Buffer.from(buffer, 2, 2)],
    ['a view of another realm', runInNewContext('Uint8Array.of(9, 1, 2).subarray(1)')],
    ['a buffer of another realm', runInNewContext('Uint8Array.of(1, 2).buffer')],
  ])('reads %s', (_name, bytes) => {
    expect(decode(Word, bytes)).toEqual({ value: 0x201 });
  });

  test('sees nothing beyond its view, nor of an earlier call', () => {
    read(Name, '61 62 63 00');
    expect(readError(Name, '61')).toBe('END_OF_INPUT Name.text @0');
    expect(failure(() => decode(Word, new Uint8Array(buffer, 2, 1))).offset).toBe(0);
  });

  test.each(['0102', [1, 2], undefined, null, 2])('refuses %p for bytes', (bytes: never) => {
    expect(failure(() => decode(Word, bytes)).code).toBe('BAD_ARGUMENT');
  });

  test('refuses trailing bytes, and offers both ways out', () => {
    expect(readError(Word, '0100 09')).toBe('TRAILING_BYTES Word @2');
    expect(failure(() => read(Word, '0100 09')).reason).toMatch(/@Rest.*trailing: 'ignore'/);
    expect(read(Word, '0100 09', { trailing: 'ignore' })).toEqual({ value: 1 });
  });

  test.each([
    { endian: 'be' },
    { trailing: true },
    { limits: { deep: 1 } },
    { limits: { depth: -1 } },
  ])('refuses the options %j', (options) => {
    expect(failure(() => read(Word, '0100', options)).code).toBe('BAD_ARGUMENT');
  });
});

test('safeDecode returns the value or the error', () => {
  expect(safeDecode(Word, fromHex('0001'), { endian: 'big' })).toEqual({
    ok: true,
    value: { value: 1 },
  });
  expect(safeDecode(Word, fromHex('00'))).toEqual({ ok: false, error: expect.any(DecodeError) });
});

describe('encode', () => {
  test('returns bytes that no later call changes', () => {
    const sizes = [0, 1, 4095, 4096, 4097, 8192, 100_000, 1];
    const results = sizes.map((size, i) =>
      encode(new Uint8Array(size).fill(i), { type: codec.bytes() }),
    );
    results.forEach((bytes, i) => {
      expect([bytes.length, bytes.buffer.byteLength]).toEqual([sizes[i], sizes[i]]);
      expect(bytes.every((byte) => byte === i)).toBe(true);
    });
  });

  test('carries nothing over from an earlier call, failed or not', () => {
    class Gap {
      @Skip(3) @U16 value = 1;
    }
    encode(make(Name, { text: 'secret' }), { endian: 'big' });
    expect(toHex(encode(new Gap()))).toBe('0000000100');
    failure(() => encode(['secret', 5], { type: codec.array(Name), endian: 'big' } as never));
    expect(toHex(encode(new Gap()))).toBe('0000000100');
  });

  test('and decode may be called from a callback', () => {
    class Envelope {
      @U8 before = 1;
      @Convert({ read: (bytes) => decode(Word, bytes), write: (word) => encode(word) })
      @Field(codec.bytes({ length: 2 }))
      word = make(Word, { value: 2 });
      @U8 after = 3;
    }
    expect(toHex(encode(new Envelope()))).toBe('01020003');
    expect(read(Envelope, '01020003')).toEqual(new Envelope());
  });

  test.each([{ value: 1 }, [new Word()], 7, undefined, null])('needs a type for %p', (value) => {
    expect(writeError(value)).toBe('BAD_VALUE @undefined');
    expect(failure(() => encode(value)).reason).toMatch(/type option/);
  });
});

describe('decodeAll and encodeAll', () => {
  test('handle records back to back', () => {
    expect(decodeAll(Word, fromHex('0001 0002'), { endian: 'big' })).toEqual([
      { value: 1 },
      { value: 2 },
    ]);
    expect(decodeAll(Word, new Uint8Array())).toEqual([]);
    expect(toHex(encodeAll(new Set([1, 2]), { type: codec.u16, endian: 'big' }))).toBe('00010002');
    expect(toHex(encodeAll([new Word(), make(Name, { text: 'a' })]))).toBe('00006100');
    expect(encodeAll([])).toEqual(new Uint8Array());
  });

  test('name the record that fails', () => {
    expect(failure(() => decodeAll(Word, fromHex('0100 02'))).message).toBe(
      'Word[1].value at byte 2 (0x2): needs 2 bytes, 1 left',
    );
    expect(failure(() => encodeAll([new Word(), make(Word, { value: -1 })]))).toMatchObject({
      path: 'Word[1].value',
      offset: 2,
    });
  });

  test('refuse records that would not read back one by one', () => {
    class Greedy {
      @Rest @Str text = 'a';
    }
    const empty = codec.bytes({ length: 0 });
    expect(failure(() => encodeAll([new Greedy(), new Greedy()])).code).toBe('BAD_LENGTH');
    expect(failure(() => encodeAll([new Uint8Array()], { type: empty })).code).toBe('LIMIT');
    expect(failure(() => decodeAll(empty, fromHex('00'))).code).toBe('LIMIT');
  });
});

describe('sizes', () => {
  test('sizeOf counts the bytes of one value', () => {
    expect(sizeOf(make(Name, { text: 'é😀' }))).toBe(7);
  });

  test('fixedSizeOf adds up all that is constant', () => {
    @Magic('ab')
    class Fixed {
      @Skip(1) @U8 kind = 0;
      @Align(8) @Length(3) @Field(Word) words = [new Word(), new Word(), new Word()];
      @Size(5) @Field(Name) name = new Name();
      @Switch('kind', { 0: Word, 1: codec.i16 }) either = 0;
    }
    expect([fixedSizeOf(Fixed), sizeOf(new Fixed())]).toEqual([21, 21]);
  });

  test('fixedSizeOf is undefined where the size may vary', () => {
    class Optional extends Word {
      @If('value') @U8 extra = 0;
    }
    const varying = [
      Name,
      Optional,
      codec.bytes(),
      codec.array(Word, { prefix: 8 }),
      codec.tagged(codec.u8, { 1: Word, 2: codec.u8 }),
    ];
    expect(varying.map((type) => fixedSizeOf(type))).toEqual(varying.map(() => undefined));
  });
});

describe('errors', () => {
  test.each([DecodeError, EncodeError, SchemaError])(
    '%p is a BinaryError with its own name',
    (type) => {
      const error = new type('BAD_VALUE', 'why', { path: 'A.b[3]', offset: 1234 });
      expect(error).toBeInstanceOf(BinaryError);
      expect(String(error)).toBe(`${type.name}: A.b[3] at byte 1234 (0x4d2): why`);
    },
  );

  test('hold no control characters from the input', () => {
    @Magic('abcd')
    class Signed extends Word {}
    expect(failure(() => read(Signed, '1b 9b 0a 7f')).message).toMatch(/^[ -~]+$/);
  });
});

test('configure refuses a setting that is no boolean', () => {
  expect(failure(() => configure({ compile: 'no' as never })).code).toBe('BAD_ARGUMENT');
});
