import {
  Bits,
  Bool,
  codec,
  F64,
  Field,
  Fixed,
  fixedSizeOf,
  Length,
  Size,
  Skip,
  Str,
  Struct,
  Switch,
  Timestamp,
  U16,
  U32,
  U8,
} from 'bytetag';
import { failure, hexOf, read, roundTrip } from '../support/check';
import { readFailure } from '../support/places';

// The bytes are those of the same structs under cc on x86-64. `.ci/c-layout.ts` compares more.

@Struct({ layout: 'c' })
class Inner {
  @U32 a = 0;
  @U8 b = 0;
}

test('members are aligned, and the struct is padded to its widest', () => {
  @Struct({ layout: 'c' })
  class Mixed {
    @U8 a = 0;
    @F64 b = 0;
    @U16 c = 0;
  }
  roundTrip(Mixed, '0100000000000000 000000000000f83f 0200000000000000', { a: 1, b: 1.5, c: 2 });
  expect(fixedSizeOf(Mixed)).toBe(24);
});

test('nested structs and arrays take the alignment of what they hold', () => {
  @Struct({ layout: 'c' })
  class Outer {
    @U8 a = 0;
    @Length(2) @Field(Inner) inner: Inner[] = [];
    @U8 z = 0;
  }
  roundTrip(Outer, '01000000 02000000 03000000 04000000 05000000 06000000', {
    a: 1,
    inner: [
      { a: 2, b: 3 },
      { a: 4, b: 5 },
    ],
    z: 6,
  });
});

test('every kind of value is aligned as what stores it', () => {
  @Struct({ layout: 'c' })
  class Kinds {
    @Length(3) @Str name = 'ab';
    @Length(4) @Str({ encoding: 'utf-16' }) wide = 'c';
    @Field(codec.typedArray(Float32Array, { length: 1 })) floats = Float32Array.of(1);
    @Bool ok = true;
    @Fixed({ signed: true, whole: 7, fraction: 8 }) gain = 1.5;
    @U8 q = 7;
    @Timestamp(codec.u32) time = new Date(1000);
    @U8 r = 8;
    @Skip @U32 reserved = 0;
  }
  roundTrip(
    Kinds,
    '61620000 63000000 0000803f 01008001 07000000 01000000 08000000 00000000',
    new Kinds(),
  );
});

test('a union in a window is aligned as its widest case', () => {
  @Struct({ layout: 'c' })
  class Variant {
    @U8 kind = 0;
    @Size(4) @Switch('kind', { 0: codec.u8, 1: codec.u32 }) value = 0;
    @U8 z = 0;
  }
  roundTrip(Variant, '00000000 07000000 09000000', { kind: 0, value: 7, z: 9 });
});

test("alignment counts from the struct's own start", () => {
  class Packed {
    @U8 lead = 0;
    @Field(Inner) inner = new Inner();
  }
  roundTrip(Packed, '09 01000000 02000000', { lead: 9, inner: { a: 1, b: 2 } });
});

test('padding follows a member of varying length', () => {
  @Struct({ layout: 'c' })
  class Named {
    @Str name = '';
    @U32 id = 0;
  }
  roundTrip(Named, '61000000 01000000', { name: 'a', id: 1 });
  roundTrip(Named, '61626300 01000000', { name: 'abc', id: 1 });
});

test('garbage in the padding survives an edit, and the padding must be there', () => {
  expect(hexOf(Object.assign(read(Inner, '01000000 02aabbcc'), { b: 3 }))).toBe(
    '01 00 00 00 03 aa bb cc',
  );
  expect(readFailure(Inner, '01000000 02')).toEqual(['END_OF_INPUT', 'Inner', 5]);
});

test('bit fields are refused, since compilers differ on them', () => {
  @Struct({ layout: 'c' })
  class Flags {
    @Bits(3) mode = 0;
  }
  expect(failure(() => read(Flags, '00'))).toMatchObject({
    name: 'SchemaError',
    path: 'Flags.mode',
  });
});
