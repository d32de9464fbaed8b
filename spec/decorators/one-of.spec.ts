import {
  Assert,
  Bits,
  Bytes,
  Checksum,
  codec,
  type Context,
  decodeAll,
  decodeStream,
  Delimited,
  encodeAll,
  explain,
  Field,
  flagsCodec,
  fromHex,
  Length,
  Magic,
  OneOf,
  Rest,
  Size,
  SizePrefixed,
  Str,
  Struct,
  toHex,
  U16,
  U32,
  U8,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { thenQuiet } from '../streams/support';
import { bytewise } from '../support/bytewise';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { modelError, readError, writeError } from '../support/located';

@Magic('P')
class Ping {
  @U32 id = 0;
}
class Text {
  @Magic(1) @U8 kind = 1;
  @SizePrefixed(8) @Str text = '';
}
class Other {
  @Assert((kind) => kind !== 0xff) @U8 kind = 0;
}
class Message {
  @OneOf(Ping, Text, Other) body: Ping | Text | Other = new Other();
}
const holding = (body: Message['body']) => make(Message, { body });

test('takes the first type that reads', () => {
  expect(roundTrip(Message, '50 07000000', { body: { id: 7 } })).toHaveProperty(
    'body',
    expect.any(Ping),
  );
  roundTrip(Message, '01 01 61', { body: { kind: 1, text: 'a' } });
  roundTrip(Message, '09', { body: { kind: 9 } });
  roundTrip(Message, '50', { body: { kind: 0x50 } });
  roundTrip(
    codec.array(Message),
    '01 02 80 09',
    [1, 2, 0x80, 9].map((kind) => ({ body: { kind } })),
  );
});

test('the error says why each did not', () => {
  const { message, cause } = failure(() => read(Message, 'ff'));
  expect(message).toBe(
    'Message.body at byte 0 (0x0): no alternative reads (Ping at byte 0: expected "P", found "ÿ") ' +
      '(Text.kind at byte 0: expected 1, found 255) ' +
      '(Other.kind at byte 0: the assertion fails (the value is 255))',
  );
  expect((cause as AggregateError).errors.map(({ code }) => code)).toEqual([
    'BAD_MAGIC',
    'BAD_MAGIC',
    'ASSERTION',
  ]);
  expect(readError(Message, 'ff')).toBe('UNKNOWN_TAG Message.body @0');
  expect(readError(Message, '')).toBe('END_OF_INPUT Message.body @0');
});

describe('a value that an earlier alternative would claim is refused', () => {
  test('by its own bytes', () => {
    const type = codec.oneOf(codec.u8, codec.u16);
    expect(hexOf(5, { type })).toBe('05');
    expect(failure(() => hexOf(300, { type })).reason).toBe(
      'would read back as alternative 1, which comes before alternative 2',
    );
  });

  test('with the bytes that follow it', () => {
    const type = codec.array(Message);
    const others = (...kinds: number[]) => kinds.map((kind) => holding(make(Other, { kind })));
    expect(hexOf(others(9, 1, 9), { type })).toBe('09 01 09');
    expect(writeError(others(9, 1, 0), { type })).toBe('BAD_VALUE [1].body @1');
    expect(failure(() => encodeAll(others(1, 0))).code).toBe('BAD_LENGTH');
    expect(toHex(encodeAll(others(9, 8, 1)))).toBe('090801');
  });

  test('with its derived fields in place', () => {
    class Empty {
      @Magic(0) @U8 size = 0;
    }
    class Data {
      @U8 size = 0;
      @Size('size') @Bytes data = new Uint8Array();
    }
    const type = codec.oneOf(Empty, Data);
    expect(hexOf(make(Data, { data: fromHex('aa') }), { type })).toBe('01 aa');
    expect(writeError(make(Data, { size: 1 }), { type })).toBe('BAD_VALUE @0');
  });

  test('given the fields around it, which stay untouched', () => {
    class Wide {
      @Assert((_, __, { parent }: Context<Holder>) => parent.wide) @U8 n = 0;
    }
    class Holder {
      @U8 wide = 0;
      @OneOf(Wide, codec.u8) body: Wide | number = 0;
    }
    expect(hexOf(Object.freeze(make(Holder, { body: 4 })))).toBe('00 04');
    expect(writeError(make(Holder, { wide: 1, body: 4 }))).toBe('BAD_VALUE Holder.body @1');
  });
});

test('a failed alternative leaves no trace', () => {
  @Struct({ endian: 'big', origin: true })
  class Summed {
    @Size(2) @Field(Text) inner = new Text();
    @Checksum('sum8') @U8 sum = 0;
  }
  const padded = codec.sized(codec.u8, { length: 2 });
  class File {
    @OneOf(Summed, codec.array(padded, { length: 9 }), codec.u16) first: unknown;
    @U16 second = 0;
  }
  const file = roundTrip(File, '0100 0203', { first: 1, second: 0x302 });
  expect(toPlain(file)).toEqual({ first: { $case: '2', $value: 1 }, second: 0x302 });
});

test('a value remembers the alternative that its type does not tell, also through JSON', () => {
  class Number {
    @OneOf(codec.u16, codec.u8) n = 0;
  }
  const short = roundTrip(Number, '07', { n: 7 });
  expect(hexOf(fromPlain(Number, toPlain(short)))).toBe('07');
  expect(hexOf(make(Number, { n: 7 }))).toBe('07 00');
});

test('a plain object goes to the alternative that can hold it', () => {
  const type = codec.oneOf(Ping, flagsCodec(codec.u8, ['on']));
  expect(hexOf({ on: true }, { type })).toBe('01');
  expect(hexOf({ id: 1 }, { type })).toBe('50 01 00 00 00');
});

test('works among bits', () => {
  @Struct({ layout: 'bits' })
  class Short {
    @Magic(0) @Bits(1) long = 0;
    @Bits(2) n = 0;
  }
  class Codes {
    @Length(2) @OneOf(Short, codec.bits(5)) codes: (Short | number)[] = [];
  }
  roundTrip(Codes, '71', { codes: [{ long: 0, n: 3 }, 17] });
  expect(writeError(make(Codes, { codes: [17, 3] }))).toBe('BAD_VALUE Codes.codes[1] @0');
});

test('a stream gives the same, and waits only while the choice is open', async () => {
  const hex = '50 07000000 01 01 61 09 50';
  expect(await bytewise(Message, hex)).toEqual(decodeAll(Message, fromHex(hex)));
  const { value } = await decodeStream(Message, thenQuiet([fromHex('09')])).next();
  expect(value).toEqual({ body: { kind: 9 } });
});

test('an explanation shows only the alternative that reads', () => {
  const text = `${explain(Message, fromHex('01 01 61'))}`;
  expect(text).toContain('text');
  expect(text).not.toContain('(magic)');
});

describe('the work is bounded', () => {
  const limit = (type, hex: string, options?) => failure(() => read(type, hex, options)).reason;

  test('for alternatives inside alternatives', () => {
    const inner = codec.oneOf(
      () => X,
      () => Y,
      codec.constant(null),
    );
    @Magic('(')
    class X {
      @Field(inner) inner: unknown = null;
      @Magic('x') end = 'x';
    }
    @Magic('(')
    class Y {
      @Field(inner) inner: unknown = null;
      @Magic('y') end = 'y';
    }
    const nested = (depth: number) => '28'.repeat(depth) + '79'.repeat(depth);
    expect(hexOf(read(Y, nested(4))).replace(/ /g, '')).toBe(nested(4));
    expect(limit(Y, nested(60))).toContain('raise limits.rereadBytes');
    expect(limit(Y, nested(6), { limits: { rereadBytes: 100 } })).toContain('rereadBytes');
  });

  test('for a search that fails again and again', () => {
    class Line {
      @Delimited('\n') @Str text = '';
    }
    class Lines {
      @Rest @OneOf(Line, Other) items: unknown[] = [];
    }
    expect(limit(Lines, '61'.repeat(100_000))).toContain('raise limits.rereadBytes');
  });

  test('but not for a long list of quick failures', () => {
    const options = { limits: { rereadBytes: 0 } };
    expect(read(codec.array(Message), '09'.repeat(2000), options)).toHaveLength(2000);
  });

  test('a limit is no reason to try the next alternative', () => {
    const type = codec.oneOf(codec.array(codec.constant(0), { prefix: 8 }), codec.u8);
    expect(limit(type, '09', { limits: { emptyElements: 2 } })).toContain('emptyElements');
  });
});

test('mistakes are refused', () => {
  expect(modelError(codec.oneOf())).toContain('at least one');
  expect(modelError(codec.oneOf(Ping, Ping))).toContain('Ping is there twice');
});
