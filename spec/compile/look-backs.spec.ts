import * as b from 'bytetag';
import { codec, configure, decode, fromHex } from 'bytetag';
import { failure, hexOf, make, roundTrip } from '../support/check';
import { check } from './generated-only';

afterEach(() => configure({ compile: true }));

function fileOf(Item, items) {
  class File {
    @b.U8 count = 0;
    @b.Length(2) @b.U8 sizes = [5, 6];
    @b.Length('count') @b.Field(Item) items = items.map((it) => make(Item, it));
    @b.U8 last = 9;
  }
  return new File();
}

function derived(compute) {
  class Item {
    @b.Derive(compute) @b.U8 at = 0;
    @b.U8 size = 0;
    @b.Length('size') @b.Str text = '';
  }
  return fileOf(Item, [{ text: 'ab' }, { text: 'c' }]);
}

describe.each([
  ['an array of its parent', (_, { parent, index }) => parent.sizes[index], '05', '06'],
  ['a stale count of the root', (_, { root, index }) => root.count - index, '02', '01'],
  [
    'the element before',
    (_, { previous }) => (previous ? previous.at + previous.size : 1),
    '01',
    '03',
  ],
])('a @Derive that looks at %s', (_, compute, first, second) => {
  const hexWith = (at) => `02 05 06 ${first} 02 61 62 ${at} 01 63 09`;

  test('is written by generated code', () => check(derived(compute), hexWith(second)));

  test.each([true, false])('keeps a value that differs (compile: %s)', (compile) => {
    configure({ compile });
    const file = decode(derived(compute).constructor as never, fromHex(hexWith('ee')));
    expect(hexOf(file)).toBe(hexWith('ee'));
  });
});

test('a @Derive that looks at a later field of its parent is asked in the end', () => {
  const file = derived((_, { parent }) => parent.last);
  expect(hexOf(file)).toBe('02 05 06 09 02 61 62 09 01 63 09');
  const loaded = decode(file.constructor as never, b.encode(file));
  expect(hexOf(Object.assign(loaded, { last: 1 }))).toBe('02 05 06 01 02 61 62 01 01 63 01');
});

describe.each([true, false])('a @Virtual (compile: %s)', (compile) => {
  beforeEach(() => configure({ compile }));

  class Counted {
    @b.U8 id = 0;
    @b.Virtual((_, { parent }) => parent.count) count = 0;
  }

  test("goes by its parent's count as that is saved", () => {
    expect(hexOf(fileOf(Counted, [{ count: 1 }]))).toBe('01 05 06 00 09');
    expect(failure(() => hexOf(fileOf(Counted, [{ count: 0 }]))).reason).toBe(
      '0 would read back as 1',
    );
  });

  test('sees the earlier elements in both directions', () => {
    class Numbered {
      @b.U8 id = 0;
      @b.Virtual((_, { parent }) => parent.items.length) number = 0;
    }
    roundTrip(fileOf(Numbered, []).constructor, '02 0506 0a 0b 09', {
      count: 2,
      sizes: [5, 6],
      items: [
        { id: 10, number: 0 },
        { id: 11, number: 1 },
      ],
      last: 9,
    });
  });
});

test('generated code takes a @Virtual that looks at the element before', () => {
  class Step {
    @b.U8 rise = 0;
    @b.Virtual((it, { previous }) => (previous?.height ?? 0) + it.rise) height = 0;
  }
  check(
    fileOf(Step, [
      { rise: 2, height: 2 },
      { rise: 3, height: 5 },
    ]),
    '02 0506 02 03 09',
  );
});

test('generated code writes an instance again if a callback has seen a wrong guess', () => {
  class Item {
    @b.Derive((_, { sizeOf }) => sizeOf('text')) @b.U8 size = 0;
    @b.Str text = 'ab';
    @b.If((it, { parent }) => it.size >= parent.sizes[0]) @b.U8 more?: number;
  }
  check(fileOf(Item, [{}, { text: 'abcd', more: 7 }]), '02 0506 03616200 056162636400 07 09');
});

test("generated code derives from the parent's data beside a pointer", () => {
  class Item {
    @b.Derive((_, { parent, index }) => parent.sizes[index]) @b.U8 size = 0;
    @b.Pointer(codec.u8, codec.str()) text = 'a';
  }
  check(fileOf(Item, [{}, {}]), '02 0506 0508 060a 09 6100 6100');
});
