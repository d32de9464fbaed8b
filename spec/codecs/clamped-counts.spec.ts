import { I8, Length, Rest, Size, U8 } from 'bytetag';
import { failure, hexOf, read, roundTrip } from '../support/check';

class Counted {
  @I8 count = 0;
  @Length('count', { includes: 1, clamp: true }) @U8 items: number[] = [];
}

class Sized {
  @I8 count = 0;
  @Size('count', { includes: 1, clamp: true }) @Rest @U8 items: number[] = [];
}

test.each([-1, 0, 1])('an empty array keeps the count %d, but a size is corrected', (count) => {
  const hex = (count & 0xff).toString(16).padStart(2, '0');
  roundTrip(Counted, hex, { count, items: [] });
  expect(read(Sized, hex)).toEqual({ count, items: [] });
  expect(hexOf(read(Sized, hex))).toBe('01');
});

describe.each([Counted, Sized])('%p', (type) => {
  test('derives the count after an edit', () => {
    expect(hexOf(Object.assign(read(type, 'ff'), { items: [7] }))).toBe('02 07');
    expect(hexOf(Object.assign(read(type, '02 07'), { items: [] }))).toBe('01');
  });
});

test('without clamp, a count below zero is an error', () => {
  class Strict {
    @I8 count = 0;
    @Length('count') @U8 items: number[] = [];
  }
  expect(failure(() => read(Strict, 'ff'))).toMatchObject({
    code: 'BAD_LENGTH',
    path: 'Strict.items',
  });
});
