import {
  At,
  Bytes,
  Checksum,
  codec,
  Derive,
  type DeriveContext,
  Field,
  If,
  Length,
  LengthPrefixed,
  Pointer,
  Pool,
  Rest,
  Size,
  SizePrefixed,
  Skip,
  Str,
  U16,
  U8,
  Varint,
  Virtual,
  While,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';

const LONG = 'a'.repeat(128);
const LONG_HEX = '61 '.repeat(128).trim();

describe('a count that an enclosing class derives', () => {
  function around(Head) {
    class List {
      @Field(Head) head = new Head();
      @Length('head.count') @U8 items = [7, 8, 9];
    }
    return new List();
  }

  test('reaches a @Derive beside it', () => {
    class Head {
      @U8 count = 0;
      @Derive((self) => 2 * self.count) @U8 twice = 0;
    }
    expect(hexOf(around(Head))).toBe('03 06 07 08 09');
  });

  test('reaches a @Virtual beside it', () => {
    class Head {
      @U8 count = 0;
      @Virtual((self) => self.count > 2) isLong = false;
    }
    expect(failure(() => hexOf(around(Head))).reason).toBe('false would read back as true');
  });

  test('reaches validate()', () => {
    class Head {
      @U8 count = 0;
      validate() {
        return this.count < 3;
      }
    }
    expect(failure(() => hexOf(around(Head))).code).toBe('ASSERTION');
  });
});

describe('a varint size that grows to two bytes', () => {
  class Note {
    @Pointer(codec.u8, codec.u8) far = 7;
    @Varint size = 0;
    @Size('size') @Str text = LONG;
  }

  test('moves the targets behind it, and their offsets follow', () => {
    expect(hexOf(new Note())).toBe(`83 80 01 ${LONG_HEX} 07`);
  });

  test('counts in the size of a window around it', () => {
    class Wrapped {
      @SizePrefixed(8) @Field(Note) note = new Note();
    }
    expect(hexOf(new Wrapped())).toBe(`83 84 80 01 ${LONG_HEX} 07`);
  });

  test('leaves a loaded offset alone, although another would suit too', () => {
    class Circular {
      @Derive((_, context) => context.offsetOf('text')) @U8 offset = 0;
      @Skip((self) => self.offset & 1) @U8 flag = 0;
      @Varint size = 0;
      @Size('size') @Str text = '';
    }
    roundTrip(Circular, `05 00 01 8001 ${LONG_HEX}`, { offset: 5, flag: 1, size: 128, text: LONG });
  });
});

describe('@Derive with a context', () => {
  class Chunk {
    @Derive((self) => self.size + 1) @U8 more = 0;
    @Derive((_, context) => context.sizeOf('text')) @U8 size = 0;
    @Derive((_, context) => context.offsetOf('text') + 16 * context.index) @U8 at = 0;
    @If((self) => self.size > 2) @U8 mark? = 0xee;
    @Str text = '';
  }
  const chunks = codec.array(Chunk);

  test('is computed for each new element', () => {
    const items = ['a', 'abc'].map((text) => Object.freeze(make(Chunk, { text })));
    expect(hexOf(items, { type: chunks })).toBe('03 02 03 61 00 05 04 19 ee 61 62 63 00');
  });

  test('keeps a value that disagrees', () => {
    const items = read(chunks, '03 02 03 6100 03 02 77 6200') as Chunk[];
    expect(hexOf(items, { type: chunks })).toBe('03 02 03 61 00 03 02 77 62 00');
  });

  test('may look at its parent for some elements only', () => {
    class Item {
      @Derive((_, context: DeriveContext<Items>) => context.index && context.parent.items.length)
      @U8
      total = 0;
    }
    class Items {
      @Rest @Field(Item) items = [new Item(), new Item(), new Item()];
    }
    expect([hexOf(new Items()), hexOf(new Items())]).toEqual(['00 03 03', '00 03 03']);
    expect(hexOf(read(Items, '00 09 03'))).toBe('00 09 03');
  });

  test('measures a target in a pool, as a checksum of targets sums it', () => {
    class Named {
      @Pointer(codec.u8, codec.str(), { pool: 'pool' }) name = 'ab';
      @Checksum('sum8', { targets: true }) @U8 sum = 0;
      @Derive((_, context) => context.offsetOf('name')) @U8 at = 0;
      @Derive((_, context) => context.sizeOf('name')) @U8 size = 0;
      @Pool @LengthPrefixed(8) @Bytes pool = new Uint8Array();
    }
    expect(hexOf(new Named())).toBe('00 c3 05 03 03 61 62 00');
    expect(read(Named, '00 c3 05 03 03 616200')).toMatchObject({ name: 'ab' });
  });

  test('measures a back reference itself, as a checksum of targets sums it', () => {
    const name = codec.backReference(codec.u8, codec.str(), { mark: 0x80 });
    class Twice {
      @Field(name) first = '';
      @Field(name) second = '';
      @Checksum('sum8', { from: 'second', targets: true }) @U8 sum = 0;
      @Derive((_, context) => context.sizeOf('second')) @U8 size = 0;
    }
    roundTrip(Twice, '616200 80 80 01', { first: 'ab', second: 'ab', sum: 0x80, size: 1 });
  });
});

describe('the corrected copy that a function sees', () => {
  const KEY = Symbol('key');

  /** The second field's function sees a copy, since the first is stale. */
  function saved(extra: (self) => number, ...additions: ((self) => unknown)[]) {
    class Pair {
      #base = 1;
      @Derive(() => 1) @U8 first = 0;
      @Derive((self) => self.first + self.base + extra(self)) @U8 second = 0;
      get base() {
        return this.#base;
      }
    }
    const pairs = additions.map((add) => {
      const pair = new Pair();
      add(pair);
      return pair;
    });
    return hexOf(pairs, { type: codec.array(Pair) });
  }

  test('has the ordinary properties of each instance, however many kinds there are', () => {
    const names = ['a', 'b', 'c', 'd', 'e', 'f', 'a', 'f'];
    const additions = names.map((name, i) => (self) => (self[name] = i));
    const sum = (self) => [...'abcdef'].reduce((all, name) => all + (self[name] ?? 0), 0);
    expect(saved(sum, () => {}, ...additions)).toBe(
      '01 02 01 02 01 03 01 04 01 05 01 06 01 07 01 08 01 09',
    );
  });

  test('has those that are named by a symbol, or are not listed', () => {
    const plain = () => {};
    const bySymbol = (self) => (self[KEY] = 3);
    const unlisted = (self) => Object.defineProperty(self, 'secret', { value: 4 });
    expect(saved((self) => self[KEY] ?? 0, plain, plain, bySymbol)).toBe('01 02 01 02 01 05');
    expect(saved((self) => self.secret ?? 0, plain, plain, unlisted)).toBe('01 02 01 02 01 06');
  });
});

describe('the test of a @While sees only the earlier elements', () => {
  const limits = new WeakMap<object, number>();

  test.each([
    ['in its instance', (self, { index }) => index < 1 || self.items.length < 2],
    ['in an ancestor', (_, context) => context.ancestor(Object).items.length < 2],
    ['in an ancestor that is its instance', (self, { root, index }) => root === self && index < 2],
    ['by its identity', (self, { index }) => index < (limits.get(self) ?? 3)],
    [
      'through its arguments',
      function (_self, _context) {
        // eslint-disable-next-line prefer-rest-params -- that is what is tested
        return arguments[0].items.length < 2;
      },
    ],
    [
      'even if it swallows errors',
      (self, _context) => {
        try {
          return self.items.length < 2;
        } catch {
          return _context.index < 3;
        }
      },
    ],
  ])('%s', (_, test) => {
    class List {
      @While(test) @U8 items: number[] = [];
      constructor() {
        limits.set(this, 2);
      }
    }
    expect(failure(() => hexOf(make(List, { items: [1, 2, 3] }))).path).toBe('List.items[2]');
    expect(hexOf(make(List, { items: [1, 2] }))).toBe('01 02');
  });
});

test('a lazy field may lie beside a checksum', () => {
  class Summed {
    @U8 offset = 0;
    @Checksum('sum8') @U8 sum = 0;
    @At('offset', { lazy: true }) @U16 far = 0;
  }
  roundTrip(Summed, '02 02 0700', { offset: 2, sum: 2, far: 7 });
});
