// Past some length, text and padding are searched, converted and filled in other ways.
import { codec, decode, encode, Field, Length, Skip, Str, U8 } from 'bytetag';
import { failure, make } from '../support/check';

const LENGTHS = [0, 47, 48, 49, 95, 96, 97, 98, 99, 1000];

test.each(['\0', '\r\n'])('text ends at the first %j, wherever that lies', (terminator) => {
  class Lines {
    @Field(codec.array(codec.str({ terminator }))) lines: string[] = [];
  }
  const lines = LENGTHS.map((length) => 'a\r'.repeat(length).slice(0, length));
  const bytes = Buffer.from(lines.join(terminator) + terminator);
  expect(decode(Lines, bytes).lines).toEqual(lines);
  expect(Buffer.from(encode(make(Lines, { lines })))).toEqual(bytes);
  for (const length of LENGTHS) {
    const split = make(Lines, { lines: ['a'.repeat(length) + terminator + 'b'.repeat(200)] });
    expect(failure(() => encode(split)).code).toBe('BAD_TEXT');
  }
});

test('a terminator behind a full field is not its own', () => {
  class Pair {
    @Length(300) @Str first = '';
    @Length(2) @Str second = '';
  }
  const pair = decode(Pair, Buffer.from(`${'a'.repeat(300)}b\0`));
  expect([pair.first, pair.second]).toEqual(['a'.repeat(300), 'b']);
});

function holderOf(type) {
  class Holder {
    @Field(type) text = '';
  }
  return Holder;
}

describe.each([20, 21, 40, 41, 257, 500])('text of %i units', (length) => {
  test.each([
    ['latin1', 'a\x80ÿ', '€'],
    ['latin1', 'a', 'Ā'],
    ['ascii', 'a\x7f', 'é'],
    ['utf16le', 'a\ufeff€', '\ud800'],
  ] as const)('in %s, of %j, matches Buffer and refuses %j', (encoding, letters, foreign) => {
    const Holder = holderOf(codec.str({ encoding, prefix: 16 }));
    const text = letters.repeat(length).slice(0, length);
    const body = Buffer.from(text, encoding);
    const bytes = Buffer.concat([Uint8Array.of(body.length, body.length >> 8), body]);
    expect(Buffer.from(encode(make(Holder, { text })))).toEqual(bytes);
    expect(decode(Holder, new Uint8Array(bytes)).text).toBe(text);
    expect(failure(() => encode(make(Holder, { text: text + foreign }))).code).toBe('BAD_TEXT');
  });

  test.each([
    ['ascii', [0x80]],
    ['utf16le', [0, 0xd8]],
    ['utf16le', [0]],
  ])('in %s is refused if it ends with %j', (encoding, last) => {
    const bytes = Uint8Array.of(...Buffer.alloc(2 * length, 'a'), ...last);
    const Holder = holderOf(codec.str({ encoding, rest: true }));
    expect(failure(() => decode(Holder, bytes)).code).toBe('BAD_TEXT');
  });
});

describe('one odd byte anywhere in a long run is kept', () => {
  class Skipped {
    @Skip(70) @U8 last = 0;
  }
  test.each([
    ['@Skip', Skipped, Buffer.alloc(71)],
    ['a window', holderOf(codec.sized(codec.str(), { length: 71 })), Buffer.alloc(71)],
    ['text', holderOf(codec.str({ length: 71 })), Buffer.alloc(71)],
    ['UTF-16', holderOf(codec.str({ length: 70, encoding: 'utf16le' })), Buffer.alloc(70)],
    [
      'padded text',
      holderOf(codec.str({ length: 71, terminator: 0, pad: ' ' })),
      Buffer.from('\0'.padEnd(71)),
    ],
  ])('in %s', (_, type, usual) => {
    expect(Buffer.from(encode(new type()))).toEqual(usual);
    for (let at = 2; at < usual.length; at++) {
      const bytes = Uint8Array.from(usual).fill(1, at, at + 1);
      expect(encode(decode<object>(type, bytes))).toEqual(bytes);
    }
  });
});
