import { deflateSync, gunzipSync, gzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import { decode, encode, fromHex, Process, Rest, Str, U8 } from 'bytetag';
import { deflate, gzip, zlib } from 'bytetag/node';
import { failure, hexOf, make, read, roundTrip } from '../support/check';

// "hi" in one stored block, by RFC 1950, 1951 and 1952.
const BLOCK = '01 0200 fdff 6869';
const FORMATS = [
  ['zlib', zlib, `7801 ${BLOCK} 013b00d2`, deflateSync, inflateSync],
  ['gzip', gzip, `1f8b 08 00 00000000 00 ff ${BLOCK} ac2a93d8 02000000`, gzipSync, gunzipSync],
];

describe.each(FORMATS)('%s', (name, processor, hex, pack, unpack) => {
  class Packed {
    @U8 version = 1;
    @Process(processor) @Rest @Str text = '';
  }

  test('is read and written', () => {
    expect(read(Packed, `01 ${hex}`).text).toBe('hi');
    expect(unpack(encode(make(Packed, { text: 'hello' })).subarray(1)).toString()).toBe('hello');
  });

  test('the stored bytes are kept until the data changes', () => {
    const packed = roundTrip(Packed, `01 ${hex}`, { version: 1, text: 'hi' });
    packed.version = 2;
    expect(encode(packed)).toEqual(fromHex(`02 ${hex}`));
    for (const text of ['ho', 'h', '', 'hi there'])
      expect(unpack(encode(Object.assign(packed, { text })).subarray(1)).toString()).toBe(text);
  });

  test('damage is an error with a path', () => {
    const error = failure(() => read(Packed, `01 ${hex.replace('6869', '686a')}`));
    expect(error.message).toBe(
      `Packed.text at byte 1 (0x1): not valid ${name} data: incorrect data check`,
    );
    for (const short of ['', hex.slice(0, -2)]) {
      expect(failure(() => read(Packed, `01 ${short}`)).code).toBe('END_OF_INPUT');
    }
  });

  test('bytes after the data are never dropped', () => {
    const error = failure(() => read(Packed, `01 ${hex} 0007`));
    expect([error.code, error.reason]).toEqual([
      'TRAILING_BYTES',
      `2 bytes left after the ${name} data`,
    ]);
    for (const tail of ['00', '07', '1f', '1f00', '070707', '07'.repeat(40)]) {
      const { code, reason } = failure(() => read(Packed, `01 ${hex} ${tail}`));
      expect([code, parseInt(reason)]).toEqual(['TRAILING_BYTES', tail.length / 2]);
    }
  });

  test('the limit is exact', () => {
    const within = (decompressedBytes) =>
      read(Packed, `01 ${hex}`, { limits: { decompressedBytes } });
    expect([within(2).text, within(Infinity).text]).toEqual(['hi', 'hi']);
    for (const limit of [0, 1]) expect(() => within(limit)).toThrow('limits.decompressedBytes');
  });

  test('the processor itself stops at the limit', () => {
    const bomb = pack(new Uint8Array(2 ** 20));
    expect(failure(() => processor.decode(bomb, {}, { maxLength: 1000 })).code).toBe('LIMIT');
  });

  if (name === 'gzip') {
    test('members are joined', () => {
      expect(decode(Packed, fromHex(`01 ${hex} ${hex}`)).text).toBe('hihi');
    });

    test('junk is told from a damaged member, whatever the headers hold', () => {
      // An extra field, a name, a comment and the header's CRC.
      const full = hex.replace(
        '08 00 00000000 00 ff',
        '08 1e 00000000 00 ff 0100 07 6100 6200 3670',
      );
      const after = (tail) => failure(() => read(Packed, `01 ${hex} ${full} ${tail}`));
      expect(after('6a756e6b').reason).toBe('4 bytes left after the gzip data');
      expect(after('1f8b 08 08 00000000 00 ff 61').code).toBe('END_OF_INPUT');
      expect(after(`${hex.replace('6869', '686a')} 07`).reason).toContain('incorrect data check');
      expect(failure(() => read(Packed, '01 6a756e6b')).code).toBe('BAD_VALUE');
    });
  }
});

test('deflate has no header', () => {
  class Packed {
    @Process(deflate) @Rest @Str text = '';
  }
  const packed = roundTrip(Packed, BLOCK, { text: 'hi' });
  packed.text = 'hello';
  expect(inflateRawSync(encode(packed)).toString()).toBe('hello');
  expect(failure(() => read(Packed, `${hexOf(packed)} 07`)).code).toBe('TRAILING_BYTES');
});
