import * as b from 'bytetag';
import { codec } from 'bytetag';
import { failure, hexOf, make, read } from '../support/check';

class Raw {
  @b.Length(6) @b.Bytes bytes = new Uint8Array();
}

class Head {
  @b.Bits(3) flags = 0;
  @b.U8 size = 0;
}

class Nested {
  @b.Field(Head) head = new Head();
  @b.Magic(0x0102) @b.U16({ endian: 'big' }) tag = 0x0102;
  @b.U16 value = 0;
}

class Marked {
  @b.ByteOrderMark({ little: 'I', big: 'M' }) order;
  @b.U8 size = 0;
  @b.Assert((tag) => tag === 0x0102) @b.U16 tag = 0x0102;
  @b.U16 value = 0;
}

@b.Struct({ layout: 'c' })
class Padded {
  @b.U8 size = 0;
  @b.Enum({ One: 0x0201 }) @b.U16 tag = 0x0201;
  @b.U16 value = 0;
}

class Shifted {
  @b.LengthPrefixed(8) @b.Str name = '';
  @b.Magic(0x0201) @b.U16 tag = 0x0201;
  @b.U16 value = 0;
}

describe.each([
  ['a nested header', Nested, '4d ee'],
  ['a byte order mark', Marked, '4d ee'],
  ['the padding of a C layout', Padded, '4d ee'],
  ['text', Shifted, '01 61'],
])('an alternative whose check comes after %s', (_, Earlier, head) => {
  const type = codec.oneOf(Earlier as never, Raw);
  const save = (hex) => hexOf(make(Raw, { bytes: b.fromHex(hex) }), { type });

  test('claims the bytes that pass it', () => {
    expect(read(type, `${head} 01 02 00 00`)).toBeInstanceOf(Earlier);
    expect(failure(() => save(`${head} 01 02 00 00`)).reason).toContain('would read back as');
  });

  test('leaves the others', () => {
    expect(read(type, `${head} 02 01 00 00`)).toBeInstanceOf(Raw);
    expect(save(`${head} 02 01 00 00`)).toBe(`${head} 02 01 00 00`);
  });
});
