import { codec, describeType, Field, If, Magic, SchemaError, Skip, U64, U8 } from 'bytetag';

test('a model lists the properties that it reads, and may hold itself', () => {
  @Magic('N')
  class Link {
    @Skip @U8 reserved = 0;
    @U64 id = 7n;
    @If('id') @Field(() => Link) next?: unknown;
    undecorated = 0;
  }
  const info = describeType(Link);
  if (info.kind !== 'model') throw new Error(`the kind is ${info.kind}`);
  expect(info.create()).toStrictEqual(new Link());
  expect(info.fields()).toMatchObject([
    { name: 'id', value: { kind: 'bigint' }, conditional: false },
    { name: 'next', value: { kind: 'model', type: Link }, conditional: true },
  ]);
});

test.each([
  [codec.array(codec.bool), { kind: 'array', element: { kind: 'boolean' } }],
  [codec.typedArray(Int8Array), { kind: 'typedArray', type: Int8Array }],
  [
    codec.map(codec.str(), codec.timestamp(codec.u32)),
    { kind: 'map', key: { kind: 'string' }, value: { kind: 'date' } },
  ],
  [codec.nullable(codec.bytes()), { kind: 'optional', inner: { kind: 'bytes' }, empty: null }],
  [
    codec.tagged(codec.u8, { 0: codec.constant(null), 1: codec.f32 }),
    { kind: 'union', cases: [{ kind: 'constant', value: null }, { kind: 'number' }] },
  ],
  [codec.convert(codec.u8, { read: String, write: Number }), { kind: 'unknown' }],
])('codec %# tells its kind', (type, info) => {
  expect(describeType(type)).toEqual(info);
});

test('a class without annotations is refused', () => {
  expect(() => describeType(class Bare {})).toThrow(SchemaError);
});
