import {
  Align,
  At,
  Bits,
  Bytes,
  Checksum,
  codec,
  configure,
  decodeAll,
  DecodeError,
  decodeStream,
  Field,
  fromHex,
  If,
  Length,
  Magic,
  Pointer,
  Rest,
  Size,
  SizePrefixed,
  Skip,
  Str,
  Tell,
  U16,
  U8,
  Until,
  Varint,
} from 'bytetag';
import fc from 'fast-check';
import { chunks, collect, Note, NOTES, NOTES_HEX, thenQuiet, untilFailure } from './support';

class Packed {
  @Bits(3) a = 0;
  @Bits(9) b = 0;
  @Varint c = 0;
  @Skip(1) @Align(4) @Str text = '';
}
class Windowed {
  @SizePrefixed(8) @Rest @U8 items = [];
  @U8 size = 0;
  @Size('size', { clamp: true }) @Bytes data = new Uint8Array();
}
class Linked {
  @Tell here = 0;
  @Pointer(codec.u8, codec.u16, { lazy: true }) target = 0;
  @At(3) @U8 third = 0;
}
class Greedy {
  @U8 kind = 0;
  @If((self, context) => self.kind === 1 && context.remaining > 2) @U16 extra?: number;
  @If((self) => self.kind === 2) @At(-1) @U8 last?: number;
  @If((self) => self.kind === 3) @Rest @Bytes rest?: Uint8Array;
}
class Checked {
  @Until((item) => item < 2) @U8 items = [];
  @Checksum((bytes) => bytes.length & 1) @U8 sum = 0;
}
@Magic([1])
class Counted {
  @U8 count = 0;
  @Length('count') @Field(Note) notes = [];
}
class Careless {
  @U8 first = 0;
  @If((_, context) => {
    try {
      return context.remaining % 2 === 1;
    } catch {
      return false;
    }
  })
  @U8
  second?: number;
}
const byHand = codec.custom({ read: (reader) => reader.until(0), write() {} });
const TYPES = { Note, Packed, Windowed, Linked, Greedy, Checked, Counted, Careless, byHand };

async function outcome(read) {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    return error.code + error.message;
  }
}

describe.each([true, false])('with compile: %s', (compile) => {
  beforeAll(() => configure({ compile }));
  afterAll(() => configure({ compile: true }));

  test.each(Object.keys(TYPES))('any chunking of %s agrees with decodeAll', async (name) => {
    const byte = fc.oneof(
      { arbitrary: fc.nat(4), weight: 15 },
      { arbitrary: fc.nat(255), weight: 1 },
    );
    const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
    const property = fc.asyncProperty(
      fc.array(byte, { maxLength: 24 }),
      sizes,
      async (list, cuts) => {
        const bytes = Uint8Array.from(list);
        const streamed = await outcome(() =>
          collect(decodeStream(TYPES[name], chunks(bytes, ...cuts, 0))),
        );
        expect(streamed).toEqual(await outcome(() => decodeAll(TYPES[name], bytes)));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('a stream that ends inside a record names its index and absolute offset', async () => {
    const bytes = fromHex('0100 02 6869'.repeat(2000) + '0200 09 41');
    const { values, error } = await untilFailure(decodeStream(Note, chunks(bytes, 7)));
    expect(values).toHaveLength(2000);
    expect(error).toBeInstanceOf(DecodeError);
    expect(error.message).toBe('Note[2000].text at byte 10003 (0x2713): needs 9 bytes, 1 left');
  });

  test('views of the input survive later chunks', async () => {
    const bytes = Uint8Array.from({ length: 30_000 }, (_, i) => i / 3);
    const type = codec.bytes({ length: 3 });
    const values = await collect(decodeStream(type, chunks(bytes, 100), { copy: false }));
    expect(Buffer.concat(values).equals(bytes)).toBe(true);
  });

  describe('a large record of small elements', () => {
    let reads = 0;
    const element = codec.custom({ read: (reader) => (reads++, reader.u8()), write() {} });
    class Long {
      @Until((item) => item === 1) @Field(element) items = [];
    }
    const bytes = new Uint8Array(50_000).fill(1, -1);

    test('costs a bounded number of passes', async () => {
      reads = 0;
      const [record] = await collect(decodeStream(Long, chunks(bytes, 5)));
      expect(record.items).toHaveLength(bytes.length);
      expect(reads).toBeLessThan(8 * bytes.length);
    });

    test('is yielded although the source goes quiet', async () => {
      const stream = decodeStream(Long, thenQuiet(chunks(bytes, 5)));
      expect((await stream.next()).value.items).toHaveLength(bytes.length);
      await stream.return();
    });

    test('is yielded before the failure of the source', async () => {
      function* failing() {
        yield* chunks(bytes, 5);
        throw new Error('cable cut');
      }
      const { values, error } = await untilFailure(decodeStream(Long, failing()));
      expect([values.length, error.message]).toEqual([1, 'cable cut']);
    });
  });

  describe('limits.recordBytes', () => {
    test('refuses a hostile length without waiting for its bytes', async () => {
      const source = thenQuiet([fromHex('01000000 07  ffffffff')]);
      const { values, error } = await untilFailure(
        decodeStream(codec.bytes({ prefix: 32 }), source),
      );
      expect(values).toEqual([Uint8Array.of(7)]);
      expect([error.code, error.path, error.offset]).toEqual(['LIMIT', '[1]', 5]);
      expect(error.message).toContain('67108864; raise limits.recordBytes');
    });

    test.each([codec.str(), codec.bytes()])('stops a record that never ends', async (type) => {
      let sent = 0;
      function* endless() {
        for (; ; sent += 100) yield new Uint8Array(100).fill(65);
      }
      const limits = { recordBytes: 100_000 };
      const { error } = await untilFailure(decodeStream(type, endless(), { limits }));
      expect([error.code, sent]).toEqual(['LIMIT', 100_000]);
    });

    test.each([1, 100])('is exact with chunks of %i', async (size) => {
      const read = (recordBytes) =>
        decodeStream(Note, chunks(fromHex(NOTES_HEX), size), { limits: { recordBytes } });
      expect(await collect(read(5))).toEqual(NOTES);
      expect((await untilFailure(read(4))).error).toMatchObject({ code: 'LIMIT', path: 'Note[0]' });
    });
  });
});
