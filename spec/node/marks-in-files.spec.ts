import { writeFileSync } from 'node:fs';
import {
  Bits,
  codec,
  configure,
  Delimited,
  Magic,
  OneOf,
  Str,
  Struct,
  Terminated,
  U16,
  U8,
  While,
} from 'bytetag';
import { openReader } from 'bytetag/node';
import { failure } from '../support/check';
import { useFolder } from './support';

const place = useFolder();
afterEach(() => configure({ compile: true }));

class Line {
  @Delimited('\r\n') @Str text = '';
}
class Shout extends Line {
  @Magic('!') end = '!';
}
class Row {
  @OneOf(Shout, Line) line = new Line();
  @Terminated([0xff, 0xff]) @U8 small: number[] = [];
  @While((_, context) => context.peek(codec.u16) !== 0xeeee) @U8 more: number[] = [];
  @U16 end = 0;
}

describe.each([true, false])('in a file larger than the buffer, with compile: %s', (compile) => {
  beforeEach(() => configure({ compile }));

  test('marks, peeks and alternatives reach across its borders', () => {
    const texts = Array.from({ length: 9000 }, (_, i) => 'x'.repeat(i === 4000 ? 300_000 : i % 41));
    const rest = '\x01\xff\x02\xff\xff\xee\x03\xee\xee';
    writeFileSync(place.file, texts.map((text) => `${text}\r\n${rest}`).join(''), 'latin1');
    using reader = openReader(place.file);
    const rows = reader.read(codec.array(Row));
    expect(rows).toEqual(
      texts.map((text) => ({ line: { text }, small: [1, 255, 2], more: [0xee, 3], end: 0xeeee })),
    );
  });

  test('an alternative that fails far away gives its open byte back', () => {
    @Struct({ layout: 'bits' })
    class Nibble {
      @Bits(4) n = 0;
    }
    class Start {
      @Bits(4) high = 0;
      @OneOf(Line, Nibble) low: unknown;
    }
    writeFileSync(place.file, Buffer.alloc(300_000, 0x12));
    using reader = openReader(place.file);
    expect(reader.read(Start)).toEqual({ high: 1, low: { n: 2 } });
  });

  test('the search for a mark is bounded', () => {
    writeFileSync(place.file, Buffer.alloc(2 ** 21, 'x'));
    using reader = openReader(place.file, { limits: { recordBytes: 1000 } });
    expect(failure(() => reader.read(Line)).reason).toContain('raise limits.recordBytes');
  });
});
