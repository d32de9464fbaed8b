// Codecs that are each right alone, and once lost bytes where they met.
import { codec, configure } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf, read } from '../support/check';

const { struct, u8, u16, u32, pointer } = codec;
const lazyPoint = pointer(u8, struct({ x: u8 }), { lazy: true });
const boxed = { read: (inside) => ({ inside }), write: ({ inside }) => inside };

afterEach(() => configure({ compile: true }));

describe.each([true, false])('with compile: %s', (compile) => {
  beforeEach(() => configure({ compile }));

  test.each([
    ['the tag of a lazy instance', codec.tagged(u8, { 0: lazyPoint, 1: lazyPoint }), '01 02 07'],
    [
      'spare bits before an empty list with an end mark',
      codec.tagged(codec.bits(4), { 1: codec.terminated(u8, 0) }),
      '15 00',
    ],
    [
      'spare bits after a value whose sentinel takes a whole byte',
      codec.tagged(codec.bits(2), {
        0: codec.map(codec.nullable(codec.bits(3), { sentinel: 0, storedAs: u8 }), u8, {
          length: 1,
        }),
      }),
      '0d 07',
    ],
    ['the sign of a zero time', codec.timestamp(codec.f32be), '80 00 00 00'],
    [
      'the case of a constant that another case could hold',
      codec.switch((_, context) => context.peek(u8) & 1, { 0: u16, 1: codec.constant(1) }),
      '',
      'ff',
    ],
    [
      'an offset that its size window cuts off',
      codec.sized(pointer(u32, u8, { lenient: true }), { prefix: 8 }),
      '02 aa bb',
      '07',
    ],
    ['an offset that is cut off before a field', pointer(u32, u8, { lenient: true }), '', '07'],
    [
      'the offset of a lazy pointer that leads nowhere',
      pointer(u8, pointer(u8, u8, { lazy: true }), { lenient: true }),
      '01 63',
    ],
    [
      'spare bits in a map inside a converted value',
      codec.convert(codec.array(codec.map(codec.flag, u8, { prefix: 8 }), { length: 2 }), boxed),
      '01 02 01 00',
    ],
  ])('%s survives, in JSON too', (_, first, start, last = '') => {
    const type = struct(last ? { first, last: u8 } : { first });
    const hex = `${start} ${last}`.trim();
    expect(hexOf(read(type, hex), { type })).toBe(hex);
    const json = JSON.stringify(toPlain(read(type, hex), { type }));
    expect(hexOf(fromPlain(type, JSON.parse(json)), { type })).toBe(hex);
  });

  test('a null stays one when the data grows up to its dangling offset', () => {
    const rest = pointer(u8, codec.bytes(), { lenient: true });
    const type = struct({ rest, next: pointer(u8, u8, { nullable: true }) });
    const value = Object.assign(read(type, '03 00'), { next: 1 });
    expect(hexOf(value, { type })).toBe('00 02 01');
  });

  test('an edited target in the padding of a delimited value does not put the mark there', () => {
    const type = struct({ line: codec.delimited(pointer(u8, u8), 0), next: u8 });
    const value = Object.assign(read(type, '01 07 00 09'), { line: 0 });
    expect(read(type, hexOf(value, { type }))).toEqual({ line: 0, next: 9 });
  });

  test('a date that its float cannot hold is refused', () => {
    const type = codec.timestamp(codec.f32be);
    expect(hexOf(new Date(2 ** 30 * 1000), { type })).toBe('4e 80 00 00');
    expect(failure(() => hexOf(new Date((2 ** 30 + 1) * 1000), { type })).code).toBe('BAD_VALUE');
  });
});
