import {
  codec,
  Convert,
  Field,
  Process,
  Rest,
  Size,
  SizePrefixed,
  Switch,
  Tagged,
  U8,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf, make, read } from '../support/check';

/** The bytes of a value, which a trip through JSON must not change. */
function saved(value, type = value.constructor) {
  const hex = hexOf(value, { type });
  const plain = JSON.parse(JSON.stringify(toPlain(value, { type })));
  expect(hexOf(fromPlain(type, plain), { type })).toBe(hex);
  return hex;
}

describe('the tags of values that are not instances', () => {
  class List {
    @Rest @Tagged(codec.u8, { 1: codec.u8, 2: codec.u8 }) items: number[] = [];
  }
  const THREE = '01 0a 02 0b 01 0c';

  test.each<[string, (list: List) => unknown, string]>([
    ['shift', ({ items }) => items.shift(), '02 0b 01 0c'],
    ['pop', ({ items }) => items.pop(), '01 0a 02 0b'],
    ['push', ({ items }) => items.push(11), '01 0a 02 0b 01 0c 01 0b'],
    ['unshift', ({ items }) => items.unshift(9), '01 09 01 0a 02 0b 01 0c'],
    ['splice', ({ items }) => items.splice(1, 0, 7, 8), '01 0a 01 07 01 08 02 0b 01 0c'],
    ['a rotation', ({ items }) => items.push(items.shift()), '02 0b 01 0c 01 0a'],
    ['filter', (list) => (list.items = list.items.filter((n) => n > 10)), '02 0b 01 0c'],
    ['an edit', ({ items }) => (items[1] = 12), '01 0a 02 0c 01 0c'],
    ['an edit and a push', ({ items }) => items.push((items[1] = 5)), '01 0a 02 05 01 0c 01 05'],
    ['map', (list) => (list.items = list.items.map((n) => 2 * n)), '01 14 02 16 01 18'],
    ['another list', (list) => (list.items = [1, 2]), '01 01 01 02'],
  ])('survive %s', (_, edit, expected) => {
    const loaded = read(List, THREE);
    for (const list of [loaded, fromPlain(List, toPlain(loaded))]) {
      edit(list);
      expect(saved(list)).toBe(expected);
    }
  });

  test('go with an array into another instance', () => {
    expect(saved(make(List, { items: read(List, THREE).items }))).toBe(THREE);
  });

  test('survive at the top level', () => {
    const type = codec.array(codec.tagged(codec.u8, { 1: codec.u8, 2: codec.u8 }));
    const items = read(type, '01 0a 02 0b');
    items.shift();
    expect(saved(items, type)).toBe('02 0b');
  });

  test.each<[string, (items: number[]) => unknown]>([
    ['01 0a 02 0a', (items) => items.shift()],
    ['01 0a 02 0b', (items) => items.push(items.shift() + 2)],
    ['01 0a 02 0a 01 0b', (items) => items.reverse()],
  ])('are not guessed where an edit of %s has two readings', (hex, edit) => {
    const list = read(List, hex);
    edit(list.items);
    for (const save of [hexOf, toPlain])
      expect(failure(() => save(list))).toMatchObject({
        code: 'CONFLICT',
        path: expect.stringContaining('List.items['),
      });
  });

  test('are in no doubt where equal values have equal tags', () => {
    const list = read(List, '02 0a 02 0a 01 0b');
    list.items.shift();
    expect(saved(list)).toBe('02 0a 01 0b');
  });
});

describe('other hidden bytes of elements', () => {
  const name = codec.str({ length: 3 });

  test('move at each level of nested arrays', () => {
    class Table {
      @Rest @Field(codec.array(name, { prefix: 8 })) rows: string[][] = [];
    }
    const table = read(Table, '02 6100a1 6200a2 02 630000 6400a4');
    table.rows.reverse();
    table.rows[0].shift();
    expect(saved(table)).toBe('01 64 00 a4 02 61 00 a1 62 00 a2');
    table.rows.pop();
    expect(JSON.stringify(toPlain(table))).not.toMatch(/a1|a2/);
  });

  test("follow a map's keys", () => {
    class Names {
      @Field(codec.map(codec.u8, name)) names = new Map<number, string>();
    }
    const loaded = read(Names, '01 6100a1 02 6100a2');
    for (const value of [loaded, fromPlain(Names, toPlain(loaded))]) {
      value.names.delete(1);
      expect(saved(value)).toBe('02 61 00 a2');
    }
  });

  test('follow objects by their identity', () => {
    const type = codec.array(codec.sized(codec.bytes({ length: 1 }), { prefix: 8 }));
    expect(saved(read(type, '02 07 aa 02 07 bb').reverse(), type)).toBe('02 07 bb 02 07 aa');
  });
});

describe('what an instance leaves over', () => {
  class X {
    @U8 x = 0;
  }
  class Y {
    @U8 y = 0;
  }
  class Message {
    @U8 k = 0;
    @SizePrefixed(8) @Switch('k', { 1: X, 2: Y, 3: codec.u8 }) body: X | Y | number = new X();
  }

  test.each([
    [make(Y, { y: 9 }), '02 01 09'],
    [make(X, { x: 9 }), '01 01 09'],
    [9, '03 01 09'],
  ])('leaves when %p replaces it', (body, expected) => {
    expect(saved(Object.assign(read(Message, '01 03 05 aa bb'), { body }))).toBe(expected);
  });

  test('is not taken over from a number', () => {
    const message = read(Message, '03 03 05 aa bb');
    expect(saved(Object.assign(message, { body: 6 }))).toBe('03 03 06 aa bb');
    expect(saved(Object.assign(message, { body: new Y() }))).toBe('02 01 00');
  });

  test('goes with it to another parent', () => {
    const { body } = read(Message, '02 03 05 aa bb');
    expect(saved(make(Message, { body }))).toBe('02 03 05 aa bb');
  });

  const same = { decode: (bytes) => bytes, encode: (bytes) => bytes };
  class Prefixed {
    @SizePrefixed(8) @Field(X) a = new X();
    @SizePrefixed(8) @Field(X) b = new X();
  }
  class Fixed {
    @Size(2) @Field(X) a = new X();
    @Size(2) @Field(X) b = new X();
  }
  class Processed {
    @SizePrefixed(8) @Process(same) @Field(X) a = new X();
    @SizePrefixed(8) @Process(same) @Field(X) b = new X();
  }

  test.each([
    [Prefixed, '02 01 aa 03 02 bb cc', '03 02 bb cc 02 01 aa'],
    [Prefixed, '02 01 aa 01 02', '01 02 02 01 aa'],
    [Fixed, '01 aa 02 bb', '02 bb 01 aa'],
    [Fixed, '01 aa 02 00', '02 00 01 aa'],
    [Processed, '02 01 aa 01 02', '01 02 02 01 aa'],
  ])('changes places with it (%p, %s)', (type, hex, expected) => {
    const pair = read(type, hex);
    [pair.a, pair.b] = [pair.b, pair.a];
    expect(saved(pair)).toBe(expected);
  });

  test('stays when a converter makes the instance anew', () => {
    class Converted {
      @Convert({ read: ({ x }: X) => x, write: (x: number) => make(X, { x }) })
      @SizePrefixed(8)
      @Field<number>(X)
      n = 0;
    }
    expect(saved(Object.assign(read(Converted, '02 05 aa'), { n: 6 }))).toBe('02 06 aa');
  });

  test("is read from JSON that names the field's place, and is then the instance's", () => {
    const message = fromPlain(Message, { k: 1, body: { x: 5 }, $hidden: { 'body:rest': 'aabb' } });
    expect(saved(message)).toBe('01 03 05 aa bb');
    expect(saved(make(Message, { body: message.body }))).toBe('01 03 05 aa bb');
    expect(saved(Object.assign(message, { body: make(Y, { y: 9 }) }))).toBe('02 01 09');
  });
});
