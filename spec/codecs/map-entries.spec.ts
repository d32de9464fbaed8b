import { codec, decode, encode, Field, fromHex, toHex } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';

function holderOf(type) {
  class Holder {
    @Field(type) map = new Map();
  }
  return Holder;
}

function expectKept(type, hex) {
  const value = decode(type, fromHex(hex));
  expect(toHex(encode(value, { type }), ' ')).toBe(hex);
  const plain = JSON.parse(JSON.stringify(toPlain(value, { type })));
  expect(toHex(encode(fromPlain(type, plain), { type }), ' ')).toBe(hex);
}

test.each(['80 00 00 00 07', '00 00 00 00 07'])('the key zero keeps its sign: %s', (hex) => {
  const map = codec.map(codec.f32be, codec.u8);
  expectKept(holderOf(map), hex);
  expect(toHex(encode(decode(map, fromHex(hex)), { type: map }), ' ')).toBe(hex);
});

describe('a key and a value that are both hand-written', () => {
  const text = codec.custom({
    read: (reader) => reader.str({ length: 3 }),
    write: (writer, value) => void writer.str(value, { length: 3 }),
  });
  const float = codec.custom({
    read: (reader) => reader.f32be(),
    write: (writer, value) => void writer.f32be(value),
  });

  test.each(['61 00 aa 62 00 bb', '61 00 aa 62 00 00', '61 00 00 62 00 bb'])(
    'keep their own tails: %s',
    (hex) => expectKept(holderOf(codec.map(text, text)), hex),
  );

  test('keep their own NaNs', () => {
    expectKept(holderOf(codec.map(float, float)), '7f 80 00 01 ff 80 00 02');
  });
});
