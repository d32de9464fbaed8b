import { bitSetCodec, decodeAll, decodeStream, fromHex, U8 } from 'bytetag';
import { binn, binnObject } from 'bytetag/formats/binn';
import { varString } from 'bytetag/formats/bitcoin';
import { varint } from 'bytetag/formats/go-wire';
import { errorResponse } from 'bytetag/formats/orientdb';

class Point {
  @U8 x = 0;
}

async function collect(type, hex) {
  async function* byteByByte() {
    for (const byte of fromHex(hex)) yield Uint8Array.of(byte);
  }
  const values: unknown[] = [];
  for await (const value of decodeStream(type, byteByByte())) values.push(value);
  return values;
}

test.each([
  ['Binn', binn(), 'e0 08 01 a0 02 6869 00 e2 06 01 0161 01'],
  ['Binn objects', binnObject(Point), 'e2 07 01 0178 2001 e2 07 01 0178 2002'],
  ['go-wire', varint(), 'f101 050100000000'],
  ['Bitcoin', varString({ max: 2 }), '02 6869 00'],
  ['OrientDB', errorResponse(), '01 00000001 41 ffffffff 00 ffffffff 00 00000000'],
  ['compact bit arrays', bitSetCodec({ compact: true }), '6e756c6c 05 b0'],
])('%s may arrive a byte at a time', async (_, type, hex) => {
  const values = await collect(type, hex);
  expect(values).toHaveLength(2);
  expect(values).toEqual(decodeAll(type as never, fromHex(hex)));
});

test('a maximum fails without waiting for the data', async () => {
  await expect(collect(varString({ max: 2 }), '00 fe ffffffff')).rejects.toMatchObject({
    code: 'LIMIT',
    offset: 1,
  });
});
