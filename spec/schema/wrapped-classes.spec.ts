import { clone, codec, create, Field, Length, Struct, Switch, U16, U8 } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { hexOf, read, roundTrip } from '../support/check';

let made = 0;

function Counted(type, _context?) {
  return new Proxy(type, { construct: (...args) => (made++, Reflect.construct(...args)) });
}

class Base {
  @U8 count = 0;
}

@Counted
@Struct({ endian: 'big' })
class Inside extends Base {
  @Length('count') @U16 items: number[] = [];
}

@Struct({ endian: 'big' })
@Counted
class Outside extends Base {
  @Length('count') @U16 items: number[] = [];
}

@Counted
@Counted
class Twice {
  @U8 count = 0;
  @Length('count') @Field(codec.u16be) items: number[] = [];
}

describe.each([Inside, Outside, Twice])('a class in a Proxy, number %#', (Wrapped) => {
  test('keeps its fields and options, and is made through the Proxy', () => {
    const value = roundTrip(Wrapped, '01 0002', { count: 1, items: [2] });
    expect(hexOf(clone(value))).toBe('01 00 02');
    expect(hexOf(fromPlain(Wrapped, toPlain(value)))).toBe('01 00 02');
    expect(hexOf(create(Wrapped, { items: [3] }))).toBe('01 00 03');
    made = 0;
    expect(read(Wrapped, '00')).toBeInstanceOf(Wrapped);
    expect(made).toBeGreaterThan(0);
  });

  test('can be extended, and be a case', () => {
    class Longer extends Wrapped {
      @U8 last = 9;
    }
    class Box {
      @U8 kind = 0;
      @Switch('kind', { 1: Wrapped, 2: Longer }) body: object = new Wrapped();
    }
    expect(hexOf(new Box())).toBe('01 00');
    expect(hexOf(create(Box, { body: create(Longer, { items: [1] }) }))).toBe('02 01 00 01 09');
  });
});
