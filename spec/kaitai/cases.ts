import { decode, encode, fromHex } from 'bytetag';
import { MODES, moduleLoader, typeErrors } from './compiler';
import { imported } from './support';

/** A description, some bytes, and their value by the user guide of Kaitai Struct. */
export type Cases = Record<
  string,
  [description: string, hex: string, value: object, imports?: Record<string, string>]
>;

function pick(value, like) {
  if (!like || typeof like !== 'object' || like instanceof Uint8Array) return value;
  if (Array.isArray(like)) return value.map((each, index) => pick(each, like[index]));
  return Object.fromEntries(Object.keys(like).map((key) => [key, pick(value[key], like[key])]));
}

/** Each model must type-check, give the value, and save it back, in both decorator modes. */
export function checkCases(cases: Cases): void {
  const titles = Object.keys(cases);
  const fileOf = (title: string) => title.replace(/\W+/g, '-');
  const sourceOf = (title: string) => imported(cases[title][0], cases[title][3]).source;

  describe.each(Object.entries(MODES))('with %s decorators', (_, mode) => {
    test('the models type-check', () => {
      const sources = new Map(titles.map((title) => [fileOf(title), sourceOf(title)]));
      expect(typeErrors(sources, mode)).toEqual([]);
    });

    test.each(titles)('%s', (title) => {
      const [, hex, expected] = cases[title];
      const bytes = fromHex(hex);
      const { Sample } = moduleLoader(new Map([['sample', sourceOf(title)]]), mode)('sample');
      expect(encode(decode(Sample, bytes))).toEqual(bytes);
      const value = decode(Sample, bytes);
      expect(pick(value, expected)).toEqual(expected);
      expect(encode(value)).toEqual(bytes);
    });
  });
}
