// Past some length, the search for a terminator is left to the platform.
import { codec, decode, encode, Field, Length, Str } from 'bytetag';
import { failure, make } from '../support/check';

const LENGTHS = [0, 63, 64, 65, 66, 127, 128, 129, 130, 1000];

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
