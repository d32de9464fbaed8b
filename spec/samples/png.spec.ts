import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { decode, DecodeError } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { PNG } from 'pngjs';
import { Png } from '../../samples/png/model';
import { failure } from '../support/check';
import { be, bytes, hex, program, saved, unchanged } from './support';

function crc32(data) {
  let crc = -1;
  for (const byte of data) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

function chunk(type, ...parts) {
  const data = bytes(...parts);
  return bytes(be(4, data.length), type, data, be(4, crc32(bytes(type, data))));
}

const SIGNATURE = hex('89504e470d0a1a0a');
const header = (depth, colour) => chunk('IHDR', be(4, 2), be(4, 1), [depth, colour, 0, 0, 0]);
const IDAT = chunk('IDAT', deflateSync(hex('00 10 20')));
const IEND = hex('00000000 49454e44 ae426082');
const image = (...chunks) => bytes(SIGNATURE, header(8, 0), ...chunks, IDAT, IEND);
/** Not the level that would be chosen on a second compression. */
const stored = (text) => deflateSync(text, { level: 0 });

test('all kinds of text, unknown chunks and a trailer are read and saved back', () => {
  const file = image(
    chunk('tEXt', 'Title\0caf\xe9'),
    chunk('zTXt', 'Author\0\0', stored(bytes('Zo\xeb'))),
    chunk('iTXt', 'Comment\0\0\0ja\0', Buffer.from('注\0音')),
    chunk('iTXt', 'Source\0\x01\0\0\0', stored('絵')),
    chunk('prVt', [1, 2, 3]),
  );
  const png = unchanged(Png, bytes(file, 'after'));
  expect(png.header).toMatchObject({ width: 2, height: 1, bitDepth: 8, colorType: 0 });
  expect(png.texts.map(({ keyword, text }) => `${keyword}=${text}`)).toEqual([
    'Title=café',
    'Author=Zoë',
    'Comment=音',
    'Source=絵',
  ]);
  expect(png.chunks[5]).toMatchObject({ type: 'prVt', data: Uint8Array.of(1, 2, 3) });
  expect(bytes(png.trailer).toString()).toBe('after');
});

test('text that does not inflate fails only when it is asked for', () => {
  const png = unchanged(Png, image(chunk('zTXt', 'Title\0\0nonsense')));
  expect(failure(() => png.texts[0].text).message).toContain('zlib');
});

test('setText replaces or adds a chunk, and its length and CRC follow', () => {
  const png = decode(Png, image(chunk('zTXt', 'Title\0\0', stored('old'))));
  png.setText('Title', 'né');
  png.setText('Author', '山田');
  expect(saved(png)).toEqual(
    image(chunk('tEXt', 'Title\0n\xe9'), chunk('iTXt', 'Author\0\0\0\0\0', Buffer.from('山田'))),
  );
  expect([...PNG.sync.read(saved(png)).data]).toEqual([16, 16, 16, 255, 32, 32, 32, 255]);
});

test.each(['', ' a', 'a  b', '題', 'k'.repeat(80)])('setText refuses the keyword %j', (keyword) => {
  expect(() => decode(Png, image()).setText(keyword, '')).toThrow('a keyword is');
});

test.each([
  ['a damaged signature', image().fill(10, 4, 5), 'expected 89 50'],
  ['a wrong CRC', image().fill(0, 29, 33), 'Png.chunks[0].crc'],
  ['an unknown colour type', bytes(SIGNATURE, header(8, 1), IDAT, IEND), 'colorType'],
  ['an impossible depth', bytes(SIGNATURE, header(3, 2), IDAT, IEND), 'bit depth of 3'],
  ['no IHDR', bytes(SIGNATURE, IDAT, IEND), 'not IHDR'],
  ['no IDAT', bytes(SIGNATURE, header(8, 0), IEND), 'no IDAT'],
  ['a bad chunk type', image(chunk('a1b2')), 'four letters'],
])('a file with %s is refused', (_, file, reason) => {
  const error = failure(() => decode(Png, file));
  expect(error).toBeInstanceOf(DecodeError);
  expect(error.message).toContain(reason);
});

describe('a wrong CRC', () => {
  const spoiled = (sound) => bytes(sound.subarray(0, -4), be(4, 0xdeadbeef));
  const TITLE = chunk('tEXt', 'Title\0old');

  test('on an ancillary chunk is reported, and kept until that chunk changes', () => {
    const file = image(spoiled(TITLE), spoiled(chunk('prVt', [1])));
    const png = unchanged(Png, file);
    expect(png.header.width).toBe(2);
    expect(png.damage).toEqual([
      'chunk 2 (tEXt) has a wrong CRC',
      'chunk 3 (prVt) has a wrong CRC',
    ]);
    expect(saved(fromPlain(Png, JSON.parse(JSON.stringify(toPlain(png)))))).toEqual(file);
    png.chunks[2].data = Uint8Array.of(2);
    expect(png.damage).toEqual(['chunk 2 (tEXt) has a wrong CRC']);
    expect(saved(png)).toEqual(image(spoiled(TITLE), chunk('prVt', [2])));
  });

  test('is not reported for an edited or a new chunk', () => {
    const png = decode(Png, image(TITLE));
    Object.assign(png.texts[0], { text: 'new' });
    png.setText('Author', 'me');
    expect(png.damage).toEqual([]);
  });

  test.each([
    ['tEXt', TITLE],
    ['zTXt', chunk('zTXt', 'Title\0\0', deflateSync('old'))],
    ['iTXt', chunk('iTXt', 'Title\0\0\0en\0Titel\0old')],
  ])('from any changed byte of a %s leaves the image usable', (type, sound) => {
    for (let at = 8; at < sound.length; at++) {
      for (const value of [0, 0x41, 0xff].filter((each) => each !== sound[at])) {
        const png = unchanged(Png, image(bytes(sound).fill(value, at, at + 1)));
        expect(png.damage).toEqual([`chunk 2 (${type}) has a wrong CRC`]);
      }
    }
  });

  test('on the pixels is refused', () => {
    const file = bytes(SIGNATURE, header(8, 0), spoiled(IDAT), IEND);
    expect(failure(() => decode(Png, file))).toMatchObject({
      code: 'CHECKSUM',
      path: 'Png.chunks[1].crc',
    });
  });
});

test('a file that is cut anywhere is refused', () => {
  const file = image(chunk('tEXt', 'a\0b'));
  for (let length = 0; length < file.length; length++) {
    expect(() => decode(Png, file.subarray(0, length))).toThrow(DecodeError);
  }
});

describe('the program', () => {
  const { run, file, path } = program('png');

  test('lists chunks with their text made harmless', () => {
    const { stdout } = run(file('in.png', image(chunk('tEXt', '\x1b[2J\0\x9b'))));
    expect(stdout).toContain(String.raw`tEXt        6  \u001b[2J: "\u009b"`);
  });

  test('warns of a wrong CRC', () => {
    const { status, stderr } = run(file('in.png', image(chunk('prVt').fill(0, 8))));
    expect([status, stderr]).toEqual([0, 'warning: chunk 2 (prVt) has a wrong CRC\n']);
  });

  test('sets a text', () => {
    expect(run(file('in.png', image()), 'Title', 'Hi', path('out.png')).status).toBe(0);
    expect(readFileSync(path('out.png'))).toEqual(image(chunk('tEXt', 'Title\0Hi')));
  });

  test('shows its usage', () => {
    expect(run()).toMatchObject({ status: 2, stderr: expect.stringMatching(/^usage: /) });
  });
});
