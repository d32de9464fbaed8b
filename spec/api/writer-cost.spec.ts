import { codec, encode, Field, If, Length, Size, U16, U8 } from 'bytetag';
import { failure, hexOf, make } from '../support/check';

let writes = 0;
beforeEach(() => (writes = 0));

const leaf = codec.convert(codec.u8, {
  read: (stored) => stored,
  write: (value: number) => (writes++, value),
});

/** Generated code and then the coders may each go over a value that fails, in a few passes. */
const MOST_WRITES_PER_LEAF = 6;

test('a bad element is named, though a stale size calls its field absent', () => {
  class List {
    @U8 size = 0;
    @If('size') @Size('size') @Field(codec.array(codec.u8)) items?: number[];
  }
  expect(hexOf(make(List, { items: [1, 2] }))).toBe('02 01 02');
  expect(failure(() => encode(make(List, { items: [1, 300] })))).toMatchObject({
    code: 'OUT_OF_RANGE',
    path: 'List.items[1]',
  });
});

test('converters that build fresh objects do not multiply the writes', () => {
  class Stored {
    @U16 size = 0;
    @Field(leaf) value = 0;
    @U8 count = 0;
    @Size('size')
    @Length('count')
    @Field(
      codec.convert(() => Stored, {
        read: (stored): unknown[] => stored.children,
        write: (children: unknown[]): Stored => make(Stored, { value: 7, children }),
      }),
    )
    children: unknown[] = [];
  }
  let children: unknown[] = [];
  for (let i = 0; i < 14; i++) children = [children];
  const bytes = encode(make(Stored, { children }));
  expect([bytes.length, bytes[0], bytes[4]]).toEqual([60, 56, 52]);
  expect(writes).toBeGreaterThanOrEqual(15);
  expect(writes).toBeLessThanOrEqual(15 * MOST_WRITES_PER_LEAF);
});

describe.each([
  ['of fixed width', codec.u16],
  ['of variable width', codec.varint()],
])('nested classes with stale sizes %s', (_, sizeType) => {
  class Box {
    @Field(sizeType) size = 1;
    @Field(leaf) value = 7;
    @Size('size') @Field(codec.array(() => Box)) children: Box[] = [];
  }
  const DEPTH = 200;

  function chain(innermost: number): Box {
    let box = make(Box, { value: innermost });
    for (let i = 1; i < DEPTH; i++) box = make(Box, { children: [box] });
    return box;
  }

  test('write each leaf a few times, however deep', () => {
    expect(encode(chain(9)).at(-1)).toBe(9);
    expect(writes).toBeGreaterThanOrEqual(DEPTH);
    expect(writes).toBeLessThanOrEqual(DEPTH * MOST_WRITES_PER_LEAF);
  });

  test('fail for one bad leaf at no greater cost', () => {
    expect(failure(() => encode(chain(300)))).toMatchObject({
      code: 'OUT_OF_RANGE',
      path: `Box${'.children[0]'.repeat(DEPTH - 1)}.value`,
    });
    expect(writes).toBeLessThanOrEqual(DEPTH * MOST_WRITES_PER_LEAF);
  });
});
