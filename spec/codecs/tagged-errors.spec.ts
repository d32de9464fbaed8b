import { codec, encode, flagsCodec, toHex, U8 } from 'bytetag';
import { failure } from '../support/check';

class Level {
  @U8 height = 0;
}

const FLAGS = flagsCodec(codec.u8, ['a', 'b']);

test('the case that suits a value says why it is refused, not one that was only tried', () => {
  const type = codec.tagged(codec.u8, { 0: codec.array(Level, { prefix: 8 }), 1: FLAGS });
  const error = failure(() => encode([Object.assign(new Level(), { height: 300 })], { type }));
  expect([error.code, error.path]).toEqual(['OUT_OF_RANGE', '[0].height']);
});

test('a preferred class does not take a plain object that has none of its fields', () => {
  const type = codec.tagged(codec.u8, { 0: Level, 1: FLAGS }, { prefer: [0] });
  expect(toHex(encode({ a: false, b: true }, { type }))).toBe('0102');
});
