import { BinaryReader, BinaryWriter, codec, decode, encode } from 'bytetag';

// The lengths lie on both sides of those at which the platform's own coder takes over.
describe.each([0, 20, 24, 25, 48, 49, 5000])('UTF-8 after %i letters', (length) => {
  const type = codec.str({ prefix: 16 });
  const terminated = codec.str();
  const letters = 'x'.repeat(length);
  const prefixed = (bytes: Uint8Array) => Uint8Array.of(bytes.length, bytes.length >> 8, ...bytes);

  it.each(['', 'é山🎵', '\ufffd', '\ufeff'])('holds %j', (part) => {
    for (const text of [letters + part, part + letters]) {
      const bytes = prefixed(new TextEncoder().encode(text));
      expect(encode(text, { type })).toEqual(bytes);
      expect(decode(type, bytes)).toBe(text);
    }
  });

  it.each([[[0xff]], [[0xc3]], [[0xc0, 0x80]], [[0xed, 0xa0, 0x80]]])(
    'refuses the bytes %j',
    (bad) => {
      const bytes = prefixed(Uint8Array.of(...new TextEncoder().encode(letters), ...bad));
      expect(() => decode(type, bytes)).toThrow(/not valid UTF-8/);
    },
  );

  it('refuses a lone surrogate', () => {
    expect(() => encode(`${letters}\ud800`, { type })).toThrow(/UTF-8 cannot hold/);
  });

  it('finds a lone surrogate or a terminator wherever it lies', () => {
    for (let at = 0; at <= Math.min(length, 60); at++) {
      const around = (part: string) => letters.slice(0, at) + part + letters.slice(at);
      expect(() => encode(around('\udc00'), { type })).toThrow(/UTF-8 cannot hold/);
      expect(() => encode(around('\0'), { type: terminated })).toThrow(/holds the terminator/);
    }
  });
});

it('follows options that the caller changes between two calls', () => {
  const options = { length: 2 };
  const reader = new BinaryReader(new BinaryWriter().str('abcde', { length: 5 }).toBytes());
  expect(reader.str(options)).toBe('ab');
  options.length = 3;
  expect(reader.str(options)).toBe('cde');
});
