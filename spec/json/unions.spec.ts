import { codec, Field, Rest, Switch, Tagged, U8 } from 'bytetag';
import { Exclude, toPlain } from 'bytetag/json';
import { failure, make } from '../support/check';
import { bytesOf, refusal, throughJson } from './support';

class Cat {
  @U8 age = 0;
}
class Dog {
  @U8 age = 0;
}

describe('@Switch', () => {
  class Pet {
    @U8 kind = 0;
    @Switch(
      'kind',
      { 1: Cat, 2: Dog, 3: codec.u8, 4: codec.u16, 5: codec.str() },
      { default: codec.bytes() },
    )
    body: unknown;
  }

  test('the field beside it tells the case', () => {
    expect(throughJson(Pet, '02 07', { kind: 2, body: { age: 7 } })['body']).toBeInstanceOf(Dog);
    throughJson(Pet, '04 0700', { kind: 4, body: 7 });
    throughJson(Pet, '05 616100', { kind: 5, body: 'aa' });
    throughJson(Pet, '09 aa', { kind: 9, body: 'aa' });
  });

  test('where that field is stale, $case tells it', () => {
    const plain = toPlain(make(Pet, { kind: 1, body: new Dog() }));
    expect(plain).toEqual({ kind: 1, body: { $case: '2', age: 0 } });
    expect(bytesOf(Pet, plain)).toBe('02 00');
  });

  test('$case can stand in for the field, but one of them is needed', () => {
    expect(bytesOf(Pet, { body: { $case: 4, $value: 7 } })).toBe('04 07 00');
    expect(refusal(Pet, { body: { age: 1 } })).toContain(
      'Pet.body.$case: the key is missing, and so is kind',
    );
    expect(refusal(Pet, { body: { $case: '$default', $value: '' } })).toBe(
      'Pet.kind: the key is missing',
    );
  });

  test('a $case that the writer would not take is refused', () => {
    expect(refusal(Pet, { kind: 3, body: { $case: '4', $value: 7 } })).toBe(
      'Pet.body: "$case" is "4", but the other fields select "3"',
    );
  });

  test('a function or an excluded field needs $case', () => {
    class Computed {
      @U8 kind = 0;
      @Switch((self) => self.kind & 1, { 0: codec.u8 }, { default: codec.u16 }) body = 0;
    }
    throughJson(Computed, '03 0700', { kind: 3, body: { $case: '$default', $value: 7 } });
    class Private {
      @Exclude() @U8 kind = 0;
      @Switch('kind', { 1: Cat, 2: Cat }) body = new Cat();
    }
    throughJson(Private, '02 07', { body: { $case: '2', age: 7 } });
  });

  test('cases that only trying tells apart are tried', () => {
    const scaled = codec.convert(codec.u8, { read: (n) => new Date(n), write: (date) => +date });
    const linked = codec.convert(codec.str(), {
      read: (text) => new URL(text),
      write: (url) => url.href,
    });
    class Either {
      @Switch((_, context) => context.position, { 1: scaled, 0: linked }) body: unknown;
    }
    expect(toPlain(make(Either, { body: new URL('a:b') }))).toEqual({
      body: { $case: '0', $value: { $stored: 'a:b' } },
    });
  });

  test('so is a converter inside a case', () => {
    const boxed = codec.convert(codec.u8, { read: (n) => ({ n }), write: (box) => box.n });
    class Either {
      @Switch((_, context) => context.position, { 1: Cat }, { default: codec.optional(boxed) })
      body: unknown;
    }
    throughJson(Either, '01 07', { body: { $case: '$default', $value: { n: 7 } } });
  });

  test('plain data is tried on the converters too', () => {
    const boxed = (key: string) =>
      codec.convert(codec.u8, { read: (n) => ({ [key]: n }), write: (box) => box[key] });
    class Either {
      @Switch((_, context) => context.position, { 1: boxed('a') }, { default: boxed('b') })
      body: unknown;
    }
    throughJson(Either, '07', { body: { $case: '$default', $value: { b: 7 } } });
  });
});

describe('@Tagged', () => {
  const cases = { 1: Cat, 2: Dog, 3: Cat, 4: codec.u8, 5: codec.u16, 6: codec.constant(null) };
  class Zoo {
    @Rest @Tagged(codec.u8, cases) all: unknown[] = [];
  }

  test('every value names its tag, however alike they look', () => {
    throughJson(Zoo, '0107 0207 0307 0407 050700 06', {
      all: [
        { $case: '1', age: 7 },
        { $case: '2', age: 7 },
        { $case: '3', age: 7 },
        { $case: '4', $value: 7 },
        { $case: '5', $value: 7 },
        { $case: '6', $value: null },
      ],
    });
  });

  test('in maps, nested arrays and at the top level too', () => {
    const any = codec.tagged(codec.u8, cases);
    const wide = { $case: '5', $value: 7 };
    class Nested {
      @Field(codec.array(codec.array(any, { length: 1 }), { length: 1 })) rows: unknown;
      @Field(codec.map(codec.u8, any)) byId: unknown;
    }
    throughJson(Nested, '050700 09 050700', { rows: [[wide]], byId: [[9, wide]] });
    throughJson(codec.array(any), '050700', [wide]);
    throughJson(any, '0307', { $case: '3', age: 7 });
  });

  test('a key and a value of a map keep their own tags', () => {
    const any = codec.tagged(codec.u8, cases);
    const pair = [
      { $case: '5', $value: 1 },
      { $case: '4', $value: 2 },
    ];
    throughJson(codec.map(any, any), '050100 0402', [pair]);
  });

  test('a union inside a union', () => {
    const type = codec.tagged(codec.u8, { 8: codec.tagged(codec.u8, cases) });
    throughJson(type, '08 0207', { $case: '8', $value: { $case: '2', age: 7 } });
  });

  test('mistakes are named', () => {
    expect(refusal(Zoo, { all: [{ $case: 'cat' }] })).toContain(
      'Zoo.all[0].$case: no case "cat"; the cases are "1"',
    );
    expect(refusal(Zoo, { all: [{ case: '1' }] })).toContain('did you mean "$case"?');
    expect(refusal(Zoo, { all: [7] })).toContain('expected an object with "$case" and "$value"');
    expect(refusal(Zoo, { all: [{ $case: '4' }] })).toBe('Zoo.all[0].$value: the key is missing');
    expect(failure(() => toPlain(make(Zoo, { all: ['x'] }))).message).toBe(
      'Zoo.all[0]: no case holds "x"',
    );
  });
});
