import { join } from 'node:path';
import { decode, encode, fromHex } from 'bytetag';
import { importAsFiles } from '../../lib/kaitai/import';
import { formatSource } from '../../lib/kaitai/print/format';
import { MODES, moduleLoader, typeErrors } from './compiler';
import { imported, inFolder } from './support';

test('the source reads as if written by hand', async () => {
  const { source } = imported(`
    meta: { id: pet_list, title: A list of pets, license: CC0-1.0, endian: be }
    seq:
      - { id: num_pets, type: u2, doc: How many there are. }
      - { id: pets, type: u1, enum: pet, repeat: expr, repeat-expr: num_pets }
    instances: { is_empty: { value: num_pets == 0 } }
    enums: { pet: { 1: guinea_pig } }`);
  expect(await formatSource(source)).toBe(`/**
 * A list of pets
 * Imported from the Kaitai Struct description pet_list.
 * License: CC0-1.0
 */

import { Length, Struct, U16, U8 } from 'bytetag';

export enum Pet {
  GuineaPig = 1,
}

@Struct({ endian: 'big' })
export class PetList {
  /** How many there are. */
  @U16 numPets!: number;

  @Length('numPets') @U8 pets!: Pet[];

  get isEmpty(): boolean {
    return this.numPets === 0;
  }
}
`);
});

test.each([
  '*/ throw 1; /*',
  'a\n/ throw 1; /*',
  "'; throw 1; '",
  '"`${throw_}\\',
  'a\u2028throw 1;\rthrow 1;\u202e\u001b[2J\ud800',
  'a\n@ts-expect-error',
  '__proto__',
  '$& $1',
])('the text %j stays text', async (text) => {
  const json = JSON.stringify(text);
  const codes = [...Array(text.length).keys()].map((i) =>
    text.charCodeAt(i).toString(16).padStart(4, '0'),
  );
  const literal = `'"\\u${codes.join('\\u')}"'`;
  const { source } = imported(`
    meta: { id: sample, title: ${json}, license: ${json} }
    doc: ${json}
    doc-ref: ${json}
    seq:
      - { id: a, doc: ${json}, type: { switch-on: text, cases: { ${literal}: u1 } } }
      - { id: b, size: 0, valid: { expr: ${JSON.stringify(`text != '${text.replaceAll("'", '')}!'`)} } }
      - { id: c, type: strz, encoding: ${json}, if: false }
    instances: { text: { value: ${literal} } }
    enums: { e: { 1: { id: a, doc: ${json} } } }`);
  const sources = new Map([['sample', await formatSource(source)]]);
  expect(sources.get('sample')).toMatch(/^[\n -~]*$/);
  expect(typeErrors(sources)).toEqual([]);
  expect(decode(moduleLoader(sources)('sample').Sample, fromHex('07'))).toMatchObject({
    a: 7,
    text,
  });
});

test.each(Object.entries(MODES))(
  'names that JavaScript or bytetag uses work with %s decorators',
  (_, mode) => {
    const { source } = imported(`
    meta: { id: bytes }
    seq:
      - { id: constructor, type: object }
      - { id: validate, type: math }
      - { id: a_1, size: 1 }
      - { id: a1, type: u1, enum: math }
      - { id: class, type: u8_ }
    instances: { half: { value: a1.to_i / 2 } }
    types: { object: {}, math: {}, u8_: {} }
    enums: { math: { 4: infinity } }`);
    const sources = new Map([['sample', source]]);
    expect(typeErrors(sources, mode)).toEqual([]);
    const value = decode(moduleLoader(sources, mode)('sample').Bytes, fromHex('01 04'));
    expect(Object.keys(value)).toEqual(['constructor_', 'validate_', 'a1', 'a1_', 'class']);
    expect(value).toMatchObject({ half: 2 });
  },
);

test.each(Object.entries(MODES))(
  'files that import each other work with %s decorators',
  (_, mode) => {
    const file = (id, other) => `
meta: { id: ${id}, imports: [${other}] }
seq:
  - { id: more, type: u1, enum: ${other}::flag }
  - { id: next, type: { switch-on: more, cases: { '${other}::flag::set': ${other} } } }
enums: { flag: { 1: set } }`;
    const [outcome] = inFolder({ 'a.ksy': file('a', 'b'), 'b.ksy': file('b', 'a') }, (folder) =>
      importAsFiles([join(folder, 'a.ksy')], []),
    );
    const sources = new Map<string, string>(
      outcome['models'].map(({ id, source }) => [id, source]),
    );
    expect(typeErrors(sources, mode)).toEqual([]);
    const value = decode(moduleLoader(sources, mode)('a').A, fromHex('01 01 00'));
    expect(value).toMatchObject({ next: { next: { more: 0 } } });
  },
);

test('opaque types and custom processors come from files of the user', () => {
  const { source } = imported(`
    meta: { id: sample, ks-opaque-types: true }
    seq:
      - { id: a, type: my_type }
      - { id: b, size: 1, process: tools.add_to(3) }`);
  const sources = new Map([
    ['sample', source],
    ['my_type', "import { U8 } from 'bytetag'; export class MyType { @U8 v = 0; }"],
    [
      'tools/add_to',
      `export const addTo = (n: number) => ({
        decode: (bytes: Uint8Array) => bytes.map((byte) => byte + n),
        encode: (bytes: Uint8Array) => bytes.map((byte) => byte - n),
      });`,
    ],
  ]);
  expect(typeErrors(sources)).toEqual([]);
  const value = decode(moduleLoader(sources)('sample').Sample, fromHex('01 02'));
  expect(value).toEqual({ a: { v: 1 }, b: Uint8Array.of(5) });
  expect(encode(Object.assign(value, { b: Uint8Array.of(9) }))).toEqual(fromHex('01 06'));
});
