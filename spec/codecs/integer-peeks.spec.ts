import { codec, decode, encode, Endian, Field, fromHex, If, toHex, U8 } from 'bytetag';
import { failure } from '../support/check';

// Node's Buffer says what each integer is.
const BYTES = Buffer.from('81fe037c', 'hex');
const PEEKS = [
  ['u8', 'little', BYTES.readUInt8()],
  ['i8', 'little', BYTES.readInt8()],
  ['u16', 'little', BYTES.readUInt16LE()],
  ['u16', 'big', BYTES.readUInt16BE()],
  ['i16le', 'big', BYTES.readInt16LE()],
  ['i24be', 'little', BYTES.readIntBE(0, 3)],
  ['u24', 'little', BYTES.readUIntLE(0, 3)],
  ['u32', 'big', BYTES.readUInt32BE()],
  ['i32', 'big', BYTES.readInt32BE()],
  ['i32', 'little', BYTES.readInt32LE()],
] as const;

describe.each(PEEKS)('a peek at %s, in a %s-endian class', (name, endian, expected) => {
  class Inner {
    @If((_, context) => context.peek(codec[name]) === expected) @U8 first?: number = undefined;
    @Field(codec.bytes()) rest: Uint8Array = new Uint8Array();
  }
  class Outer {
    @Endian(endian) @Field(Inner) inner = new Inner();
  }

  it('gives the number when reading, and when the writer checks its guess', () => {
    const outer = decode(Outer, BYTES);
    expect(outer.inner.first).toBe(0x81);
    expect(toHex(encode(outer))).toBe('81fe037c');
    outer.inner.first = 0x80;
    expect(failure(() => encode(outer))).toMatchObject({ path: 'Outer.inner.first' });
  });

  it('fails where the bytes run out', () => {
    expect(failure(() => decode(Outer, fromHex(''))).code).toBe('END_OF_INPUT');
  });
});
