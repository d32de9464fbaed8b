import {
  codec,
  Field,
  fixedSizeOf,
  If,
  LengthPrefixed,
  Magic,
  Str,
  Struct,
  Tagged,
  U16,
  U8,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readError, writeError } from '../support/located';

describe('instances', () => {
  test('come from the constructor, with methods, private state and other properties', () => {
    class Counter {
      #step = 2;
      label = 'not stored';
      @U8 z = 0;
      @U8 1 = 0;
      @U8 'a "b"\n' = 0;
      next() {
        return this.z + this.#step;
      }
    }
    const counter = roundTrip(Counter, '05 06 07', {
      label: 'not stored',
      z: 5,
      1: 6,
      'a "b"\n': 7,
    });
    expect(counter.next()).toBe(7);
  });

  test('skip the constructor on request', () => {
    @Struct({ construct: false })
    class Strict {
      label = 'initial';
      @U8 value: number;
      constructor(options) {
        this.value = options.value;
      }
    }
    expect(roundTrip(Strict, '07', { value: 7 })).toBeInstanceOf(Strict);
  });

  test('may be plain objects on write, but not of another class', () => {
    class Point {
      @U8 x = 0;
    }
    class Alike {
      @U8 x = 0;
    }
    class Line {
      @Field(Point) start = new Point();
    }
    expect(hexOf({ start: { x: 7 } }, { type: Line })).toBe('07');
    expect(writeError({ start: {} }, { type: Line })).toBe('BAD_VALUE Line.start.x @0');
    for (const start of [new Alike(), null, undefined, 7, [7]]) {
      expect(writeError({ start }, { type: Line })).toBe('BAD_VALUE Line.start @0');
    }
  });
});

test('the nearest byte order wins, and ends with its class', () => {
  class Inherits {
    @U16 value = 1;
  }
  @Struct({ endian: 'little' })
  class Little extends Inherits {}
  @Struct({ endian: 'big' })
  class Big {
    @U16({ endian: 'little' }) own = 1;
    @Field(Little) little = new Little();
    @Field(Inherits) nested = new Inherits();
  }
  class Top {
    @Field(Big) big = new Big();
    @U16 after = 1;
  }
  expect(hexOf(new Top())).toBe('01 00 01 00 00 01 01 00');
  roundTrip(Top, '0100 0100 0001 0001', new Top(), { endian: 'big' });
});

describe('a subclass', () => {
  @Magic('B')
  @Struct({ endian: 'big' })
  class Base {
    @U8 a = 1;
    @LengthPrefixed(8) @Str b: unknown = '';
    @U16 c = 3;
  }
  class Extended extends Base {
    @If('a') @U16 d = 4;
  }
  class Plain extends Base {}

  test("has its base's magic, options and fields first", () => {
    expect(roundTrip(Extended, '42 01 00 0003 0004', new Extended())).toBeInstanceOf(Extended);
    expect(roundTrip(Plain, '42 01 00 0003', new Plain())).toBeInstanceOf(Plain);
  });

  test('replaces a field in place with all its decorators, and leaves the base alone', () => {
    @Magic('C')
    @Struct({ origin: true })
    class Changed extends Base {
      @U8 e = 5;
      @U16 b = 2;
    }
    expect(hexOf(new Changed())).toBe('43 01 00 02 00 03 05');
    expect(hexOf(new Base())).toBe('42 01 00 00 03');
    expect(hexOf(new Extended())).toBe('42 01 00 00 03 00 04');
  });

  test('inherits through a class without decorators, and from a mixin', () => {
    const stamped = (Parent) => {
      class Stamped extends Parent {
        @U8 stamp = 9;
      }
      return Stamped;
    };
    expect(hexOf(new (stamped(Plain))())).toBe('42 01 00 00 03 09');
  });

  test('stands in for its base only if nothing would be lost', () => {
    expect(hexOf(new Plain(), { type: Base })).toBe('42 01 00 00 03');
    expect(writeError(new Extended(), { type: Base })).toBe('BAD_VALUE Base @0');
    expect(failure(() => hexOf([new Extended()], { type: codec.array(Base) })).reason).toMatch(
      /@Switch or @Tagged/,
    );
  });
});

describe('recursion', () => {
  class Tree {
    @U8 value = 0;
    @LengthPrefixed(8) @Field(() => Tree) children: Tree[] = [];
  }

  test('goes through a function', () => {
    const leaf = (value) => ({ value, children: [] });
    roundTrip(Tree, '01 02 0200 0301 0400', {
      value: 1,
      children: [leaf(2), { value: 3, children: [leaf(4)] }],
    });
    expect(readError(Tree, '01 02 0200 0301 04')).toBe(
      'END_OF_INPUT Tree.children[1].children[0].children @7',
    );
    expect(fixedSizeOf(Tree)).toBeUndefined();
  });

  test('may be mutual, and name a class that is declared later', () => {
    class Expression {
      @Tagged(codec.u8, { 0: codec.u8, 1: () => Negation }) node: unknown;
    }
    class Negation {
      @Field(Expression) of = new Expression();
    }
    roundTrip(Expression, '01 01 00 07', { node: { of: { node: { of: { node: 7 } } } } });
  });

  test('is limited, exactly', () => {
    const chain = (depth) => `${'0001'.repeat(depth - 1)}0000`;
    expect(read(Tree, chain(500))).toBeInstanceOf(Tree);
    expect(readError(Tree, chain(501))).toMatch(/^LIMIT Tree.children.* @1000$/);
    expect(read(Tree, chain(2), { limits: { depth: 2 } }).children).toHaveLength(1);
    expect(readError(Tree, chain(3), { limits: { depth: 2 } })).toBe(
      'LIMIT Tree.children[0].children[0] @4',
    );
  });

  test('never ends in a bare stack overflow', () => {
    expect(readError(Tree, '0001'.repeat(50_000), { limits: { depth: Infinity } })).toMatch(
      /^LIMIT /,
    );
  });

  test('refuses a cycle, but not a shared value', () => {
    const leaf = new Tree();
    const tree = make(Tree, { children: [leaf, leaf] });
    expect(hexOf(tree)).toBe('00 02 00 00 00 00');
    leaf.children.push(tree);
    expect(writeError(tree)).toMatch(/^LIMIT /);
  });
});
