import { BinaryReader, BinaryWriter, codec, decode, encode, safeDecode, toHex } from 'bytetag';
import fc from 'fast-check';
import { failure } from '../support/check';

const RUNS = { seed: 2, numRuns: 1500 };
const whole = (encoding, invalid?) => codec.str({ encoding, invalid, rest: true });

/** Lengths on both sides of each switch between a loop and the platform's coder. */
const lead = fc.constantFrom(0, 0, 40, 47, 250, 300).map((count) => 'a'.repeat(count));
const text = fc.tuple(lead, fc.string({ unit: 'binary' })).map((parts) => parts.join(''));
/** The bytes at which the rules of UTF-8 and UTF-16 change. */
const EDGES = [
  0, 0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xd7, 0xd8, 0xdb, 0xdc, 0xdf,
  0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5, 0xff,
];
const bytes = fc
  .tuple(lead, fc.array(fc.constantFrom(...EDGES), { maxLength: 5 }))
  .map(([start, rest]) => Uint8Array.of(...Buffer.from(start), ...rest));

function strictly(encoding: string, input: Uint8Array) {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(input);
  } catch {
    return 'BAD_TEXT';
  }
}

function ours(type, input: Uint8Array) {
  const result = safeDecode(type, input);
  return result.ok ? result.value : result.error.code;
}

test.each([
  ['utf-8', (value: string) => new TextEncoder().encode(value)],
  ['utf-16le', (value: string) => Buffer.from(value, 'utf16le')],
  ['utf-16be', (value: string) => Buffer.from(value, 'utf16le').swap16()],
])("%s gives the platform's bytes, and reads them back", (encoding, reference) => {
  const type = whole(encoding);
  const property = fc.property(text, (value) => {
    expect(toHex(encode(value, { type }))).toBe(toHex(reference(value)));
    expect(decode(type, reference(value))).toBe(value);
  });
  fc.assert(property, RUNS);
});

test.each(['utf-8', 'utf-16le', 'utf-16be'])(
  '%s refuses just what TextDecoder does',
  (encoding) => {
    const type = whole(encoding);
    fc.assert(
      fc.property(bytes, (input) => ours(type, input) === strictly(encoding, input)),
      RUNS,
    );
  },
);

test('UTF-8 agrees with TextDecoder on every lead byte and every edge after it', () => {
  const type = whole('utf-8');
  const wrong: string[] = [];
  for (let first = 0x80; first < 256; first++) {
    for (const second of EDGES) {
      for (const length of [2, 3, 4]) {
        const input = Uint8Array.of(first, second, 0x80, 0xbf).subarray(0, length);
        if (ours(type, input) !== strictly('utf-8', input)) wrong.push(toHex(input));
      }
    }
  }
  expect(wrong).toEqual([]);
});

test('UTF-8 replaces as TextDecoder does', () => {
  const [type, decoder] = [
    whole('utf-8', 'replace'),
    new TextDecoder('utf-8', { ignoreBOM: true }),
  ];
  fc.assert(
    fc.property(bytes, (input) => decode(type, input) === decoder.decode(input)),
    RUNS,
  );
});

test.each([0, 47, 48, 300])('a lone surrogate after %d letters is refused', (count) => {
  for (const bad of ['\ud800', '\udfff', '\ud800a', '\udc00\ud800']) {
    const write = () => new BinaryWriter().str('a'.repeat(count) + bad, { prefix: 16 });
    expect(failure(write).code).toBe('BAD_TEXT');
  }
});

test('Latin-1 maps every byte to the code point of the same number', () => {
  const all = new Uint8Array(256).map((_, i) => i);
  expect(decode(whole('latin1'), all)).toBe(String.fromCharCode(...all));
  expect(encode(String.fromCharCode(...all), { type: whole('latin1') })).toEqual(all);
});

test('long text is read from shared memory', () => {
  const shared = new Uint8Array(new SharedArrayBuffer(100)).fill(0x61);
  expect(new BinaryReader(shared).str({ length: 100 })).toBe('a'.repeat(100));
});
