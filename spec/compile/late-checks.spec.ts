import * as b from 'bytetag';
import { encode } from 'bytetag';
import { check } from './generated-only';

describe('generated code', () => {
  test('sums a computed field as it is saved', () => {
    class Packet {
      @b.Derive((_, it) => it.sizeOf('body')) @b.U8 size = 0;
      @b.Str body = 'ab';
      @b.Checksum('sum8') @b.U8 sum = 0;
    }
    check(new Packet(), '03 616200 c6');
  });

  class Line {
    @b.Terminated([10], { consume: false }) @b.U8 items = [1, 2];
    @b.U8 next = 10;
  }

  test('leaves a mark to the next field', () => check(new Line(), '01 02 0a'));

  test('refuses a next field that does not start with that mark', () =>
    expect(() => encode(Object.assign(new Line(), { next: 11 }))).toThrow(
      /left to the next field/,
    ));

  class Padded {
    @b.While((_, { remaining }) => remaining > 2) @b.U8 items = [1, 2, 3];
    @b.Rest @b.Bytes tail = Uint8Array.of(8, 9);
  }

  test('counts the bytes that remain', () => check(new Padded(), '01 02 03 08 09'));

  test.each([1, 3])('refuses %i bytes behind an array that stops two before the end', (size) =>
    expect(() => encode(Object.assign(new Padded(), { tail: new Uint8Array(size) }))).toThrow(
      /Padded\.items/,
    ),
  );
});
