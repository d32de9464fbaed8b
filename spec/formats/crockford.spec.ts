import fc from 'fast-check';
import { fromHex, toHex } from 'bytetag';
import { FileId, fromBase32, toBase32 } from 'bytetag/formats/crockford';

// Expected values come from Python's hashlib, and its base64.b32encode with the alphabet swapped.

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);
const failure = (code: string, message: string): Error =>
  expect.objectContaining({ code, message: expect.stringContaining(message) });

describe('Base 32', () => {
  test.each([
    ['', ''],
    ['66', 'CR'],
    ['666f', 'CSQG'],
    ['666f6f', 'CSQPY'],
    ['666f6f62', 'CSQPYRG'],
    ['666f6f6261', 'CSQPYRK1'],
    ['666f6f626172', 'CSQPYRK1E8'],
    ['00443214c74254b635cf84653a56d7c675be77df', '0123456789ABCDEFGHJKMNPQRSTVWXYZ'],
  ])('%j is %j', (hex, text) => {
    expect(toBase32(fromHex(hex))).toBe(text);
    expect(fromBase32(text)).toEqual(fromHex(hex));
  });

  test('groups leave no hyphen at the end', () => {
    expect(toBase32(utf8('foobar'), { group: 4 })).toBe('CSQP-YRK1-E8');
    expect(toBase32(utf8('fooba'), { group: 4 })).toBe('CSQP-YRK1');
  });

  test('case, spaces, hyphens and look-alike letters are forgiven', () => {
    expect(fromBase32(' oO-iI lL\tab\n')).toEqual(fromBase32('001111AB'));
  });

  test('any bytes come back, however they are grouped', () => {
    const property = fc.property(fc.uint8Array(), fc.nat(6), (bytes, group) => {
      expect(fromBase32(toBase32(bytes, { group }).toLowerCase())).toEqual(bytes);
    });
    fc.assert(property, { seed: 5 });
  });

  test.each([
    ['CS-U0', '"U" at position 3 is not a Base 32 digit'],
    ['CR==', '"=" at position 2'],
    ['Cı', 'U+0131 at position 1'],
    ['C\x1b', 'U+001B at position 1'],
    ['CSQ', 'no bytes make Base 32 text of length 3'],
    ['s-s ', '"s" at position 2 cannot be the last digit'],
  ])('%j is refused', (text, message) => {
    expect(() => fromBase32(text)).toThrow(failure('BAD_TEXT', message));
  });

  test('bad arguments are refused', () => {
    expect(() => toBase32(utf8('f'), { group: -4 })).toThrow(failure('BAD_ARGUMENT', 'group'));
    expect(() => toBase32('f' as never)).toThrow(failure('BAD_ARGUMENT', 'got string'));
    expect(() => fromBase32(7 as never)).toThrow(failure('BAD_ARGUMENT', 'got number'));
  });
});

describe('FileId', () => {
  test.each([
    ['', 0, 'e3b0c44298fc1c140000000000000000', 'WERC8GMRZGE180000000000000'],
    ['hello', 42, '2cf24dba5fb0a30e000000000000002a', '5KS4VEJZP2HGW0000000000058'],
    ['hello', 2n ** 64n - 1n, '2cf24dba5fb0a30effffffffffffffff', '5KS4VEJZP2HGXZZZZZZZZZZZZW'],
  ])('of %j and %s', (content, number, hex, text) => {
    const id = FileId.of(utf8(content), number);
    expect(toHex(id.toBytes())).toBe(hex);
    expect(JSON.stringify(id)).toBe(`"${text}"`);
    expect(FileId.fromString(text)).toEqual(id);
    expect(FileId.fromBytes(fromHex(`ff${hex}`).subarray(1))).toEqual(id);
  });

  test('is checked against data, and compared by both parts', () => {
    const id = FileId.fromString('5ks4-vejz-p2hg-wooo-oooo-oooo-58');
    expect(id.toString({ group: 4 })).toBe('5KS4-VEJZ-P2HG-W000-0000-0000-58');
    expect(id.matches(utf8('hello'))).toBe(true);
    expect(id.matches(utf8('hellO'))).toBe(false);
    expect(id.equals(new FileId(id.hash, 42))).toBe(true);
    expect(id.equals(new FileId(id.hash, 43))).toBe(false);
  });

  test('copies its hash, even out of a Buffer', () => {
    const hash = Buffer.alloc(8, 1);
    const id = new FileId(hash, 0);
    hash.fill(0);
    expect(toHex(id.hash)).toBe('0101010101010101');
  });

  test('refuses parts of the wrong size', () => {
    expect(() => FileId.fromString('CSQG')).toThrow(failure('BAD_TEXT', '26 digits, got 4'));
    expect(() => FileId.fromBytes(new Uint8Array(17))).toThrow(failure('BAD_LENGTH', 'got 17'));
    expect(() => new FileId(new Uint8Array(32), 0)).toThrow(failure('BAD_ARGUMENT', 'got 32'));
    for (const number of [-1, 1.5, 2 ** 53, 2n ** 64n]) {
      expect(() => FileId.of(utf8(''), number)).toThrow(failure('BAD_ARGUMENT', 'number must'));
    }
  });
});
