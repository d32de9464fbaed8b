import { BinaryReader, BinaryWriter, BitReader, BitWriter, fromHex, toHex } from 'bytetag';
import fc from 'fast-check';
import { failure } from '../support/check';

const over = (hex: string, options?) => new BitReader(fromHex(hex), options);

test('reads in both bit orders, and counts in bits', () => {
  const reader = over('b5 0f');
  expect([
    reader.flag(),
    reader.peek(4),
    reader.bits(4),
    reader.position,
    reader.remaining,
  ]).toEqual([true, 6, 6, 5, 11]);
  expect(over('6f 58', { bitOrder: 'lsb' }).skip(5).bits(4)).toBe(3);
  expect(over('f0 12').skip(1).align().align().bits(8)).toBe(0x12);
  expect(over('').bits(0)).toBe(0);
});

test('knows both kinds of sign', () => {
  expect(over('80').bits(3, { signed: true })).toBe(-4);
  expect(over('a8 e5 2b').bits(10, { signed: 'magnitude' })).toBe(-163);
  expect(toHex(new BitWriter().bits(-163, 10, { signed: 'magnitude' }).toBytes())).toBe('a8c0');
});

test('unary codes, blocks and bytes go both ways at any offset', () => {
  const writer = new BitWriter().unary(0).unary(10).unary(2, 0).block([-1, 1], 3, { signed: true });
  expect(writer.position).toBe(21);
  expect(toHex(writer.bytes(fromHex('a5')).flag(true).align().flag(true).toBytes())).toBe(
    '801dcd2c80',
  );
  const reader = over('801dcd2c80');
  expect([
    reader.unary(),
    reader.unary(),
    reader.unary(0),
    reader.block(2, 3, { signed: true }),
    toHex(reader.bytes(1)),
  ]).toEqual([0, 10, 2, [-1, 1], 'a5']);
});

test.each(['msb', 'lsb'] as const)('%s: any run of fields equals one long number', (bitOrder) => {
  const field = fc
    .integer({ min: 1, max: 64 })
    .chain((width) => fc.tuple(fc.constant(width), fc.bigInt(0n, 2n ** BigInt(width) - 1n)));
  const property = fc.property(fc.array(field, { minLength: 1 }), (fields) => {
    const total = fields.reduce((sum, [width]) => sum + width, 0);
    const size = Math.ceil(total / 8);
    const ordered = bitOrder === 'msb' ? fields : [...fields].reverse();
    const all = ordered.reduce((sum, [width, value]) => (sum << BigInt(width)) | value, 0n);
    const padded = bitOrder === 'msb' ? all << BigInt(8 * size - total) : all;
    const bytes = fromHex(padded.toString(16).padStart(2 * size, '0'));
    if (bitOrder === 'lsb') bytes.reverse();
    const [reader, writer] = [new BitReader(bytes, { bitOrder }), new BitWriter({ bitOrder })];
    for (const [width, value] of fields) {
      expect(width > 53 ? reader.bigBits(width) : BigInt(reader.bits(width))).toBe(value);
      writer.bits(width > 53 ? value : Number(value), width);
    }
    expect(writer.toBytes()).toEqual(bytes);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('moves a byte reader or writer along, which goes on at a fresh byte', () => {
  const reader = new BinaryReader(fromHex('01 a0 02 c0'));
  const bits = new BitReader(reader);
  expect([reader.u8(), bits.bits(3), reader.u8(), bits.bits(2)]).toEqual([1, 5, 2, 3]);
  const writer = new BinaryWriter().u8(1);
  new BitWriter(writer).bits(5, 3);
  expect(toHex(writer.u8(2).toBytes())).toBe('01a002');
});

test.each<(reader: BitReader) => unknown>([
  (reader) => reader.bits(14),
  (reader) => reader.bigBits(20),
  (reader) => reader.peek(14),
  (reader) => reader.block(2 ** 40, 1),
  (reader) => reader.bytes(2),
  (reader) => reader.skip(14),
  (reader) => reader.unary(),
])('%p fails at the end, and does not move', (action) => {
  const reader = over('e0 00').skip(3);
  expect(failure(() => action(reader)).code).toBe('END_OF_INPUT');
  expect(reader.position).toBe(3);
});

test.each<[string, (writer: BitWriter) => unknown]>([
  ['OUT_OF_RANGE', (writer) => writer.bits(8, 3)],
  ['OUT_OF_RANGE', (writer) => writer.bits(-1n, 64)],
  ['OUT_OF_RANGE', (writer) => writer.block([1, 8], 3)],
  ['BAD_VALUE', (writer) => writer.bits(0.5, 3)],
  ['BAD_VALUE', (writer) => writer.flag(1 as never)],
  ['BAD_ARGUMENT', (writer) => writer.bits(0, 54)],
  ['BAD_ARGUMENT', (writer) => writer.unary(-1)],
])('fails with %s and adds nothing: %p', (code, action) => {
  const writer = new BitWriter().flag(true);
  expect(failure(() => action(writer)).code).toBe(code);
  expect([writer.position, toHex(writer.toBytes())]).toEqual([1, '80']);
});
