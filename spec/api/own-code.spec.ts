import {
  Assert,
  codec,
  Convert,
  Field,
  fixedSizeOf,
  If,
  Length,
  Rest,
  SizePrefixed,
  Struct,
  Switch,
  U8,
  Until,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readError, writeError } from '../support/located';

describe('validate()', () => {
  class Span {
    @U8 start = 0;
    @U8 end = 0;
    validate() {
      if (this.end === 255) throw new RangeError('reserved end');
      if (this.end < this.start) return false;
    }
  }
  class Spans {
    @Rest @Field(Span) spans: Span[] = [];
  }

  test('runs on each finished instance, in both directions', () => {
    roundTrip(Spans, '0102', { spans: [{ start: 1, end: 2 }] });
    expect(readError(Spans, '0102 0201')).toBe('ASSERTION Spans.spans[1] @2');
    expect(writeError(make(Spans, { spans: [new Span(), make(Span, { start: 1 })] }))).toBe(
      'ASSERTION Spans.spans[1] @2',
    );
  });

  test('runs on plain objects too', () => {
    expect(writeError({ start: 2, end: 1 }, { type: Span })).toBe('ASSERTION Span @0');
  });

  test('may throw its own reason', () => {
    const error = failure(() => read(Span, '00ff'));
    expect(error).toMatchObject({
      code: 'CALLBACK',
      path: 'Span',
      offset: 0,
      cause: expect.any(RangeError),
    });
    expect(error.message).toContain('reserved end');
  });
});

describe('readFrom and writeTo', () => {
  class Version {
    major = 0;
    minor = 0;
    readFrom(reader) {
      this.major = reader.u16();
      this.minor = reader.read(codec.u8);
    }
    writeTo(writer) {
      writer.u16(this.major);
      writer.write(this.minor, { type: codec.u8 });
    }
  }
  @Struct({ endian: 'big' })
  class File {
    @SizePrefixed(8) @Field(Version) version = new Version();
    @U8 after = 0;
  }

  test('marshal a class, in the byte order around it', () => {
    expect(roundTrip(Version, '0100 02', { major: 1, minor: 2 })).toBeInstanceOf(Version);
    roundTrip(File, '04 0001 02 aa 09', { version: { major: 1, minor: 2 }, after: 9 });
    expect(fixedSizeOf(Version)).toBeUndefined();
  });

  test('keep to the window, and fail with the path and the absolute offset', () => {
    expect(readError(File, '02 0001 02 09')).toBe('END_OF_INPUT File.version @3');
    expect(writeError(make(File, { version: make(Version, { minor: 300 }) }))).toBe(
      'OUT_OF_RANGE File.version @3',
    );
  });

  test('need a real instance', () => {
    expect(writeError({ major: 1, minor: 2 }, { type: Version })).toBe('BAD_VALUE Version @0');
  });
});

describe('codec.custom', () => {
  const address = codec.custom({
    size: 4,
    read: (reader) => reader.bytes(4).join('.'),
    write: (writer, text) => text.split('.').forEach((part) => writer.u8(+part)),
  });
  class Route {
    @Length(2) @Field(address) hops = ['1.2.3.4', '5.6.7.8'];
  }

  test('works as any other codec', () => {
    roundTrip(Route, '01020304 05060708', new Route());
    expect(fixedSizeOf(Route)).toBe(8);
    expect(readError(Route, '01020304 05')).toBe('END_OF_INPUT Route.hops[1] @4');
  });

  test('is held to its size', () => {
    expect(writeError(make(Route, { hops: ['1.2.3.4', '5.6'] }))).toBe(
      'BAD_LENGTH Route.hops[1] @4',
    );
  });
});

describe.each([[new TypeError('boom')], ['boom']])('a callback that throws %p', (thrown) => {
  const boom = (): never => {
    throw thrown;
  };

  test.each([
    ['If', If(boom), U8],
    ['Length', Length(boom), Field(codec.u8)],
    ['Until', Until(boom), U8],
    ['Assert', Assert(boom), Field(codec.array(codec.u8))],
    ['Convert', Convert({ read: boom, write: boom }), U8],
    ['Switch', Switch(boom, { 1: codec.u8 }), If('first')],
    ['custom', Field(codec.custom({ read: boom, write: boom })), If('first')],
  ])('in %s becomes the cause', (_name, a: never, b: never) => {
    class Model {
      @U8 first = 1;
      @a @b value: unknown;
    }
    const errors = [
      failure(() => read(Model, '01 02')),
      failure(() => hexOf(make(Model, { value: [2] }))),
    ];
    expect(errors.map(({ name }) => name)).toEqual(['DecodeError', 'EncodeError']);
    for (const error of errors) {
      expect(error).toMatchObject({
        code: 'CALLBACK',
        path: expect.stringMatching(/^Model.value/),
        message: expect.stringContaining('boom'),
      });
      expect(error.cause).toBe(thrown);
    }
  });
});
