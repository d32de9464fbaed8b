import {
  BitSet,
  Capture,
  clone,
  codec,
  create,
  Field,
  Length,
  LengthPrefixed,
  Pointer,
  Rest,
  Size,
  SizePrefixed,
  Skip,
  Str,
  Struct,
  Tagged,
  U8,
} from 'bytetag';
import { binn, binnObject } from 'bytetag/formats/binn';
import { failure, hexOf, read } from '../support/check';

class Entry {
  @Skip(1) @U8 id = 1;
  @Length(3) @Str name = '';
}

class Table {
  @LengthPrefixed(8) @Field(Entry) entries: Entry[] = [];
}

describe('create', () => {
  test('sets properties over the initial values', () => {
    expect(create(Entry, { name: 'a' })).toStrictEqual(Object.assign(new Entry(), { name: 'a' }));
    expect(create(Entry)).toStrictEqual(new Entry());
  });

  test('takes fields without a value, other properties and setters', () => {
    class Note {
      @U8 count!: number;
      label = '';
      set twice(n: number) {
        this.count = 2 * n;
      }
    }
    expect(create(Note, { count: 1, label: 'a' })).toEqual({ count: 1, label: 'a' });
    expect(create(Note, { twice: 2 }).count).toBe(4);
  });

  test('honours construct: false, and takes a struct', () => {
    @Struct({ construct: false })
    class Bare {
      @U8 a = 1;
      @U8 b = 2;
    }
    expect(create(Bare, { b: 3 })).toEqual({ b: 3 });
    expect(create(codec.struct({ a: codec.u8 }), { a: 1 })).toStrictEqual({ a: 1 });
  });

  test.each([
    [
      () => create(Entry, { nmae: '' } as never),
      'Entry has no property "nmae"; did you mean "name"?',
    ],
    [() => clone(new Entry(), { nmae: '' } as never), 'did you mean "name"?'],
    [() => create(codec.struct({ size: codec.u8 }), { sise: 1 } as never), 'did you mean "size"?'],
    [() => create(Entry, JSON.parse('{"__proto__":{}}')), 'no property "__proto__"'],
    [() => create(Entry, { toString: 1 } as never), 'no property "toString"'],
    [() => create(codec.u8 as never), 'expected a class or a struct'],
    [() => clone(1, {} as never), '1 has no properties to change'],
  ])('a mistake is refused: %#', (action, message) => {
    expect(failure(action).message).toContain(message);
  });
});

describe('clone', () => {
  test('keeps hidden bytes at every depth, and shares nothing', () => {
    const hex = '02 aa 01 61 00 bb cc 02 62 00 dd';
    const table: Table = read(Table, hex);
    const copy = clone(table);
    expect(copy).toStrictEqual(table);
    expect(hexOf(copy)).toBe(hex);
    copy.entries.reverse()[0].id = 9;
    expect(hexOf(copy)).toBe('02 cc 09 62 00 dd aa 01 61 00 bb');
    expect(hexOf(table)).toBe(hex);
    expect(hexOf(clone(Object.freeze(table.entries[0]), { name: 'z' }))).toBe('aa 01 7a 00 bb');
  });

  test('hidden tags follow their elements, whether these move before or after', () => {
    class Log {
      @Rest @Tagged(codec.u8, { 1: codec.u8, 2: codec.u8 }) items: number[] = [];
    }
    const log: Log = read(Log, '01 0a 02 0b');
    const early = clone(log);
    early.items.shift();
    log.items.shift();
    expect([hexOf(early), hexOf(clone(log))]).toEqual(['02 0b', '02 0b']);
    expect(hexOf(clone(read(Log, '01 0a 02 0b') as Log, { items: [11] }))).toBe('02 0b');
  });

  test('leftovers stay with their value, and do not pass to a new one', () => {
    class Body {
      @U8 n = 0;
    }
    class Box {
      @SizePrefixed(8) @Field(Body) body = new Body();
      @Size(2) @Field(Body) fixed = new Body();
    }
    const box: Box = read(Box, '02 05 aa 06 bb');
    expect(hexOf(clone(box))).toBe('02 05 aa 06 bb');
    expect(hexOf(clone(box, { body: create(Body, { n: 9 }) }))).toBe('01 09 06 bb');
    expect(hexOf(create(Box, { body: clone(box.body), fixed: clone(box.fixed) }))).toBe(
      '02 05 aa 06 bb',
    );
  });

  test('lazy values are its own, and a broken one fails when it is used', () => {
    class Index {
      @Pointer(codec.u8, Entry, { lazy: true }) entry!: Entry;
    }
    const index: Index = read(Index, '01 aa 07 6100bb');
    const copy = clone(index);
    index.entry.id = 8;
    expect(hexOf(copy)).toBe('01 aa 07 61 00 bb');
    const broken: Index = clone(read(Index, '01 aa'));
    expect(failure(() => broken.entry).code).toBe('END_OF_INPUT');
    broken.entry = new Entry();
    expect(broken.entry.id).toBe(1);
  });

  test('a captured parent is the copy, if that was copied too', () => {
    class Child {
      @Capture((_, context) => context.parent) parent!: unknown;
      @U8 n = 0;
    }
    class Parent {
      @Field(Child) child!: Child;
    }
    const parent: Parent = read(Parent, '01');
    const copy = clone(parent);
    expect(copy.child.parent).toBe(copy);
    expect(Object.keys(copy.child)).toEqual(['n']);
    expect(clone(parent.child).parent).toBe(parent);
  });

  test('copies every kind of value', () => {
    const parts = [
      Buffer.of(1),
      Float32Array.of(1.5),
      new Date(5),
      new Map([[1, [2]]]),
      new Set([{}]),
      BitSet.fromString('101'),
      new DataView(new ArrayBuffer(2)),
      JSON.parse('{"__proto__":1}'),
    ];
    const copies = clone(parts);
    expect(copies).toStrictEqual(parts);
    expect(copies.filter((copy) => parts.includes(copy))).toEqual([]);
    copies[0][0] = 2;
    copies[5].set(1);
    expect([parts[0][0], parts[5].get(1)]).toEqual([1, false]);
  });

  test('keeps sharing and cycles, and leaves alone what it cannot see into', () => {
    class Sealed {
      #n = 1;
      get n() {
        return this.#n;
      }
    }
    const value = { a: [1], b: [1], self: {}, sealed: new Sealed() };
    Object.assign(value, { b: value.a, self: value });
    const copy = clone(value);
    expect([copy.b === copy.a, copy.self === copy, copy.sealed.n]).toEqual([true, true, 1]);
  });

  test('a model gets its own arrow functions and private fields', () => {
    class Counter {
      @U8 n = 1;
      #step = 2;
      next = () => this.n + this.#step;
    }
    expect(clone(new Counter(), { n: 5 }).next()).toBe(7);
  });

  test('a class that marshals itself keeps its private state', () => {
    class Own {
      #n = 0;
      readFrom(reader) {
        this.#n = reader.u8();
      }
      writeTo(writer) {
        writer.u8(this.#n);
      }
    }
    expect(hexOf(clone(read(Own, '07')))).toBe('07');
  });

  test('Binn keeps the types of its numbers, and the keys that no field has', () => {
    class Small {
      @U8 a = 0;
    }
    const hex = 'e2 0c 02 01 61 40 00 01 01 62 20 02';
    for (const type of [binn(), binnObject(Small)])
      expect(hexOf(clone(read(type, hex)), { type })).toBe(hex);
  });
});
