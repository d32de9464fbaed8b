import { codec, Tagged, U8 } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf, make, read } from '../support/check';

class Base {
  @U8 a = 1;
}
class Derived extends Base {
  @U8 b = 2;
}

const tagged = (cases, prefer?) => ({ type: codec.tagged(codec.u8, cases, { prefer }) });

test('a new value gets the lowest tag that holds it, whatever the order of the cases', () => {
  const options = tagged({ 9: codec.u8, 5: codec.u16, 2: codec.u8 });
  expect([hexOf(7, options), hexOf(256, options)]).toEqual(['02 07', '05 00 01']);
});

test('preferred tags are tried first, in their order', () => {
  const options = tagged({ 1: codec.u32, 2: codec.u16, 3: codec.u8, 4: codec.str() }, [4, 3, 2]);
  const written = [7, 256, 65536, 'a'].map((value) => hexOf(value, options));
  expect(written).toEqual(['03 07', '02 00 01', '01 00 00 01 00', '04 61 00']);
});

test('a class under two tags gets the preferred one, and a subclass keeps its own', () => {
  const options = tagged({ 1: Base, 2: Base, 3: Derived }, [2]);
  expect([hexOf(new Base(), options), hexOf(new Derived(), options)]).toEqual([
    '02 01',
    '03 01 02',
  ]);
  expect(hexOf({ a: 5 }, tagged({ 1: Derived, 2: Base }, [2]))).toBe('02 05');
});

test.each(['01 07', '02 07', '03 07'])(
  'a tag that was read stays, also through JSON: %s',
  (hex) => {
    class Item {
      @Tagged(codec.u8, { 1: codec.u8, 2: codec.u8, 3: codec.u8 }, { prefer: [2] }) value = 0;
    }
    const item = read(Item, hex);
    expect([hexOf(item), hexOf(fromPlain(Item, toPlain(item)))]).toEqual([hex, hex]);
    expect(toPlain(make(Item, { value: 7 }))).toEqual({ value: { $case: '2', $value: 7 } });
  },
);

test('a preferred tag needs a case', () => {
  expect(failure(() => hexOf(1, tagged({ 1: codec.u8 }, [2]))).message).toBe(
    'prefer names "2", which has no case',
  );
});
