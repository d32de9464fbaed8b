import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fromHex, toHex } from 'bytetag';
import { bytetag, screen } from './command';
import { TRACK, useProject } from './fixtures';

const { folder, path, model } = useProject();
const encode = (name, stdin, ...flags) =>
  bytetag(['encode', model(name), '-', '--out', '-', ...flags], { stdin });
const LINE = '{"id":258,"title":"hé"}';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test('saves JSON as a file', async () => {
  writeFileSync(path('track.json'), LINE);
  const args = ['encode', model('Track'), path('track.json'), '--out', path('new.bin')];
  expect(await bytetag(args)).toMatchObject({ status: 0, out: '', err: '' });
  expect(toHex(readFileSync(path('new.bin')))).toBe(toHex(TRACK));
  expect(toHex((await encode('Track', LINE, '--endian', 'big')).bytes)).toBe('01020368c3a9');
});

test('undoes decode, hidden bytes and 64-bit numbers included', async () => {
  const stdin = fromHex('aa ffffffffffffffff');
  const { out } = await bytetag(['decode', model('Wide'), '-'], { stdin });
  expect(toHex((await encode('Wide', out)).bytes)).toBe(toHex(stdin));
});

describe.each([
  ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE with a mark', (text) => utf16(`\ufeff${text}`)],
  ['UTF-16BE with a mark', (text) => utf16(`\ufeff${text}`).swap16()],
  ['UTF-16LE', utf16],
  ['UTF-16BE', (text) => utf16(text).swap16()],
])('%s and CRLF, a byte at a time', (_, save) => {
  const chunks = (text) => [...save(text)].map((byte) => Uint8Array.of(byte));

  test('is read as a document', async () => {
    const { bytes } = await encode('Track', chunks('{\r\n"id": 258,\r\n"title": "hé"}\r\n'));
    expect(toHex(bytes)).toBe(toHex(TRACK));
  });

  test('is read as lines', async () => {
    const { bytes, err } = await encode('Track', chunks(`${LINE}\r\n\r\n${LINE}\r\n!`), '--all');
    expect(toHex(bytes)).toBe(toHex(TRACK).repeat(2));
    expect(err).toContain('standard input, line 4');
  });
});

test('--header takes the first line', async () => {
  const flags = ['--all', '--header', model('Head')];
  const { bytes } = await encode('Track', `{"version":2}\n${LINE}`, ...flags);
  expect(toHex(bytes)).toBe(`4c02${toHex(TRACK)}`);
  expect((await encode('Track', '\n', ...flags)).err).toContain('no line for the header');
});

test.each([
  ['', 'there is no JSON in it'],
  ['{\n"id": 1,\n}', 'line 3, column 1: not valid JSON'],
  ['{\n"title": "N",\n"id": NaN\n}', "line 3, column 7: not valid JSON: Unexpected token 'N'"],
  ['{"id": 1, "title": "a",\n}', 'remove the comma before it'],
  ['// a track\n{}', 'JSON has no comments'],
  ['{"title": "N", "id": -Infinity}', '"-Infinity" in quotes'],
  ['{"title": “N”}', 'straight double quotes'],
  [`${LINE}\n${LINE}`, 'for JSON Lines, add --all'],
  ['{"id":1,"title":"\\":{",\n"\\u0069d":2}', 'line 2, column 1: the key "id" occurs twice'],
  [Buffer.from(`\n\n${LINE}`, 'latin1'), 'line 3: not valid UTF-8'],
  [fromHex('fffe0000 7b000000'), 'is UTF-32'],
  ['{"id":70000,"title":""}', 'Track.id at byte 0 (0x0): 70000 is outside the range'],
  ['{"id":1,"title":"","titel":""}', 'titel'],
])('bad JSON is status 1: %#', async (stdin, cause) => {
  const { status, out, err } = await encode('Track', stdin);
  expect([status, out]).toEqual([1, '']);
  expect(err).toContain(cause);
  expect(err).toMatch(/^bytetag: .*\n$/);
});

describe('the old file stays, and no other appears', () => {
  async function attempt(stdin) {
    writeFileSync(path('old.bin'), 'old');
    const before = readdirSync(folder);
    const args = ['encode', model('Track'), '-', '--all', '--out', path('old.bin')];
    const result = await bytetag(args, { stdin });
    expect(readFileSync(path('old.bin'), 'utf8')).toBe('old');
    expect(readdirSync(folder)).toEqual(before);
    return result;
  }

  test('after a bad line', async () => {
    const lines = [`${LINE}\n`, '{"id":-1,"title":""}'].map((line) => Buffer.from(line));
    expect(await attempt(lines)).toMatchObject({
      status: 1,
      err: expect.stringContaining('line 2: Track[1].id at byte 6'),
    });
  });

  test('after no records at all', async () => {
    expect(await attempt('\r\n')).toMatchObject({
      status: 1,
      err: expect.stringContaining('no records'),
    });
    expect(await encode('Track', '', '--all')).toMatchObject({ status: 0, out: '' });
  });

  test('after Ctrl-C', async () => {
    async function* stalled() {
      yield Buffer.from(`${LINE}\n`);
      process.emit('SIGINT');
      await new Promise(() => {});
    }
    expect((await attempt(stalled())).status).toBe(130);
  });
});

test('bytes are not written to a terminal', async () => {
  const args = ['encode', model('Track'), '-', '--out', '-'];
  const result = await bytetag(args, { stdin: LINE, stdout: screen(true) });
  expect(result).toMatchObject({ status: 2, out: '', err: expect.stringContaining('terminal') });
});
