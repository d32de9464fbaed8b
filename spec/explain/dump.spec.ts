import { bitDump, fromBits, fromHex, hexDump, toBits } from 'bytetag';

const BYTES = fromHex('64756d702074686973001f207e7f80ff2c20746f6f');

const lines = (...rows: string[]): string => rows.map((row) => `${row}\n`).join('');

// The expected lines were printed by xxd 2022-01-14.
test('hexDump equals xxd', () => {
  expect(hexDump(BYTES)).toBe(
    lines(
      '00000000: 6475 6d70 2074 6869 7300 1f20 7e7f 80ff  dump this.. ~...',
      '00000010: 2c20 746f 6f                             , too',
    ),
  );
});

test('hexDump equals xxd -c 5 -g 3', () => {
  expect(hexDump(BYTES, { columns: 5, group: 3 })).toBe(
    lines(
      '00000000: 64756d 7020  dump ',
      '00000005: 746869 7300  this.',
      '0000000a: 1f207e 7f80  . ~..',
      '0000000f: ff2c20 746f  ., to',
      '00000014: 6f           o',
    ),
  );
});

test('hexDump equals xxd -g 0', () => {
  expect(hexDump(BYTES, { group: 0 })).toBe(
    lines(
      '00000000: 64756d702074686973001f207e7f80ff  dump this.. ~...',
      '00000010: 2c20746f6f                        , too',
    ),
  );
});

test('hexDump equals xxd -o 4294967290', () => {
  expect(hexDump(BYTES, { offset: 4294967290 })).toBe(
    lines(
      'fffffffa: 6475 6d70 2074 6869 7300 1f20 7e7f 80ff  dump this.. ~...',
      '10000000a: 2c20 746f 6f                             , too',
    ),
  );
});

test('bitDump equals xxd -b', () => {
  expect(bitDump(BYTES)).toBe(
    lines(
      '00000000: 01100100 01110101 01101101 01110000 00100000 01110100  dump t',
      '00000006: 01101000 01101001 01110011 00000000 00011111 00100000  his.. ',
      '0000000c: 01111110 01111111 10000000 11111111 00101100 00100000  ~..., ',
      '00000012: 01110100 01101111 01101111                             too',
    ),
  );
});

test('bitDump equals xxd -b -c 8 -g 4', () => {
  expect(bitDump(BYTES, { columns: 8, group: 4 })).toBe(
    lines(
      '00000000: 01100100011101010110110101110000 00100000011101000110100001101001  dump thi',
      '00000008: 01110011000000000001111100100000 01111110011111111000000011111111  s.. ~...',
      '00000010: 00101100001000000111010001101111 01101111                          , too',
    ),
  );
});

test('no bytes make no lines', () => {
  expect(hexDump(new ArrayBuffer(0))).toBe('');
});

test.each([{ columns: 0 }, { group: -1 }, { offset: 0.5 }])(
  'the layout %j is refused',
  (options) => {
    expect(() => hexDump(BYTES, options)).toThrow(
      expect.objectContaining({ code: 'BAD_ARGUMENT' }),
    );
  },
);

test('bit strings go both ways, ignoring white space', () => {
  expect(toBits(Uint8Array.of(1, 0xa8))).toBe('0000000110101000');
  expect(toBits(Uint8Array.of(1, 0xa8), ' ')).toBe('00000001 10101000');
  expect(fromBits('0000 0001\n10101000')).toEqual(Uint8Array.of(1, 0xa8));
});

test.each([
  ['01 2', '"2" at position 3 is not 0 or 1'],
  ['101', '3 bits cannot make whole bytes'],
])('the bit string %j is refused', (text, message) => {
  expect(() => fromBits(text)).toThrow(
    expect.objectContaining({ name: 'DecodeError', code: 'BAD_TEXT', message }),
  );
});
