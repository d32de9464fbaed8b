import { readFileSync } from 'node:fs';
import { fromHex } from 'bytetag';
import { PNG } from 'pngjs';
import { textFormOf } from '../../lib/cli/explore/value-text';
import { searchBytes } from '../../lib/cli/page/shared/byte-search';
import { byteReadings, wordReadings } from '../../lib/cli/page/shared/readings';
import { findStrings, textOf } from '../../lib/cli/page/shared/strings';
import { bytetag } from './command';
import { useProject } from './fixtures';

const { path, model } = useProject();
const look = (stdin, ...flags) => bytetag(['explain', '-', ...flags], { stdin });

describe('explain without a model', () => {
  const IMAGE = PNG.sync.write(new PNG({ width: 3, height: 2 }));

  test('uses the sample whose signature the file has', async () => {
    const { status, out, err } = await look(IMAGE);
    expect([status, out]).toEqual([0, expect.stringContaining('width: 3')]);
    expect(err).toContain('read with the sample png');
    expect(await look(IMAGE.subarray(0, 20))).toMatchObject({
      status: 1,
      out: expect.stringContaining('stopped here'),
    });
    expect(await look(IMAGE, '--raw')).toMatchObject({
      out: expect.stringContaining('0000000c  IHDR\n'),
      err: '',
    });
  });

  test('otherwise shows the bytes and the strings', async () => {
    const { status, out, err } = await look('SONG\x01\x1b[2Jh\0i\0y\0a\0');
    expect(out).toBe(`17 bytes
00000000: 53 4f 4e 47 01 1b 5b 32 4a 68 00 69 00 79 00 61  SONG..[2Jh.i.y.a
00000010: 00                                               .

2 strings
00000000  SONG
00000006  [2Jh
`);
    expect([status, err]).toEqual([0, expect.stringContaining('bytetag new NAME --from')]);
    expect((await look('')).out).toBe('0 bytes\n\n0 strings\n');
  });

  test('says what it leaves out', async () => {
    const { out } = await look('word\0'.repeat(10), '--max-elements', '2');
    expect(out).toMatch(/18 more bytes[^]*10 strings[^]*8 more strings/);
  });

  test('writes a page, but not over the file', async () => {
    expect((await look('SONG', '--html', path('page.html'))).status).toBe(0);
    expect(readFileSync(path('page.html'), 'utf8')).toMatch(/^<!doctype html>/);
    const { err } = await bytetag(['explain', path('track.bin'), '--html', path('track.bin')]);
    expect(err).toContain('would overwrite');
  });

  test.each([
    ['is a model; name a file after it', [model('Track')]],
    ['--all needs the model of a record', ['-', '--all']],
    ['--raw does not go with a model', ['png', '-', '--raw']],
  ])('bad usage: %s', async (cause, args) => {
    expect(await bytetag(['explain', ...args])).toMatchObject({
      status: 2,
      err: expect.stringContaining(cause),
    });
  });
});

const wide = (text) => Buffer.from(text, 'utf16le');

test.each([
  [
    Buffer.from('abc\0Grüße\n日本語だ\u202eabcd'),
    ['4 utf-8 Grüße', '12 utf-8 日本語だ', '27 utf-8 abcd'],
  ],
  [fromHex('6162 c080 6364 eda080 6566 c3'), []],
  [wide('\0Café\0'), ['2 utf-16le Café']],
  [wide('\0Café\0').swap16(), ['2 utf-16be Café']],
  [Buffer.concat([Buffer.of(1), wide('Bass').swap16(), Buffer.of(1)]), ['1 utf-16be Bass']],
  [Buffer.from(`a${'é'.repeat(150)}`), [`0 utf-8 a${'é'.repeat(99)}…`]],
])('strings: %#', (bytes, expected) => {
  const found: string[] = [];
  findStrings(bytes, (each) => found.push(`${each.from} ${each.encoding} ${textOf(bytes, each)}`));
  expect(found).toEqual(expected);
});

test.each([
  ['pk', Buffer.from('PK.pk'), ['0-2', '3-5']],
  ['50 4B', Buffer.from('PK.pk'), ['0-2']],
  ['0x50, ??, 0x2e', Buffer.from('PK.pk'), ['0-3']],
  ['cafe', fromHex('cafe 63616665'), ['0-2', '2-6']],
  ['é', fromHex('c3a9 00 e9 c9'), ['0-2', '3-4']],
  ['Hi', Buffer.concat([wide('\0hi\0'), wide('HI').swap16()]), ['2-6', '8-12']],
  ['音', fromHex('e99fb3 f397 00 97f3'), ['0-3', '3-5', '6-8']],
  ['[', Buffer.from('{['), ['1-2']],
  ['00 00', new Uint8Array(5), ['0-2', '2-4']],
  ['01 ??', fromHex('0001'), []],
])('a search for %s', (query, bytes, expected) => {
  const hits: string[] = [];
  searchBytes(bytes, query, { text: true, hex: true }, (from, to) => hits.push(`${from}-${to}`));
  expect(hits).toEqual(expected);
});

test('the readings at the cursor', () => {
  const read = (hex, little) =>
    Object.fromEntries([...wordReadings(fromHex(hex), little), ...byteReadings(fromHex(hex))]);
  expect(read('feffffffffffffff', true)).toMatchObject({
    i8: '-2',
    u16: '65534',
    i16: '-2',
    i32: '-2',
    u64: '18446744073709551614',
    i64: '-2',
    f64: 'NaN',
  });
  expect(read('400921fb54442d18', false).f64).toBe(`${Math.PI}`);
  expect(read('3dcccccd', false)).toMatchObject({ f32: '0.1', u64: '' });
  expect(read('e58e26', true).varint).toBe('624485 (3 bytes)');
  expect(read('8100', true)).toMatchObject({ 'big-endian varint': '128', zigzag: '-1' });
  expect(read('8080', true).varint).toBeUndefined();
  expect(read('0048 00e9 202e', false)['utf-16']).toBe('Hé·');
});

test('a value that is typed in is taken exactly, or refused', () => {
  const parse = (like, text) => textFormOf(like)!.parse(text);
  expect(parse(new Date(0), '2024-05-31T12:00:00+02:00')).toEqual(
    new Date(Date.UTC(2024, 4, 31, 10)),
  );
  expect(() => parse(new Date(0), '2024-02-31')).toThrow('expected a date');
  expect(parse(Int16Array.of(1), '-2, 0x10')).toEqual(Int16Array.of(-2, 16));
  expect(() => parse(Int16Array.of(1), '40000')).toThrow('40000 does not fit');
  expect(() => parse(1n, '1.5')).toThrow('expected a whole number');
  expect(() => parse(true, 'yes')).toThrow('expected true or false');
  expect(textFormOf({ big: 1n })).toBeUndefined();
});
