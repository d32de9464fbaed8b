import { decode, DecodeError } from 'bytetag';
import { BitwigFile } from '../../samples/bitwig/model';
import { failure } from '../support/check';
import { be, bytes, hex, program, saved, unchanged } from './support';

const narrow = (text) => bytes(be(4, text.length), text);
const wide = (text) => bytes(be(4, 2 ** 31 + text.length), Buffer.from(text, 'utf16le').swap16());
const entry = (key, type, value) => bytes(be(4, 1), narrow(key), [type], value);
const digits = (offset) => offset.toString(16).padStart(8, '0');

function preset(entries, { version = '0003', archive = '' } = {}) {
  const extension = version === '0003' ? '00' : '';
  const meta = bytes(extension, be(4, 4), narrow('meta'), ...entries, be(4, 0), '    \n');
  const body = 40 + meta.length;
  const offsets = [body, 0, archive ? body + 4 : 0].map(digits);
  return bytes('BtWg', version, '00020074', ...offsets, meta, 'BODY', archive);
}

const VARIANTS = ['0001', '0003'].flatMap((version) => [
  { version, archive: '' },
  { version, archive: 'PK\x05\x06' },
]);

test('every type of entry is read and saved back', () => {
  const file = preset([
    entry('byte', 0x01, [200]),
    entry('short', 0x02, hex('fffe')),
    entry('integer', 0x03, hex('fffffffd')),
    entry('boolean', 0x05, [1]),
    entry('double', 0x07, hex('4060000000000000')),
    entry('text', 0x08, narrow('caf\xe9')),
    entry('wide', 0x08, wide('音🎵')),
    entry('wide ascii', 0x08, wide('abc')),
    entry('half', 0x08, wide('\ud83c')),
    entry('bytes', 0x0d, hex('00000002 00ff')),
    entry('list', 0x19, bytes(be(4, 2), narrow(''), wide('é'))),
  ]);
  expect(unchanged(BitwigFile, file).metadata).toEqual({
    byte: 200,
    short: -2,
    integer: -3,
    boolean: true,
    double: 128,
    text: 'café',
    wide: '音🎵',
    'wide ascii': 'abc',
    half: '\ufffd',
    bytes: Uint8Array.of(0, 255),
    list: ['', 'é'],
  });
});

test.each(VARIANTS)('the offsets follow an edit: %j', (variant) => {
  const file = unchanged(BitwigFile, preset([entry('comment', 8, narrow('old'))], variant));
  const comment = 'x'.repeat(6000);
  file.set('comment', comment);
  file.set('creator', '山田');
  const entries = [entry('comment', 8, narrow(comment)), entry('creator', 8, wide('山田'))];
  expect(saved(file)).toEqual(preset(entries, variant));
});

test('set chooses the type from the value, and keeps that of a number', () => {
  const file = decode(BitwigFile, preset([entry('a', 2, be(2, 1)), entry('b', 3, be(4, 1))]));
  const changes = { a: 7, b: ['x'], c: 0.5, d: 9, e: false, f: Uint8Array.of(1), g: [] };
  for (const [key, value] of Object.entries(changes)) file.set(key, value);
  expect(saved(file)).toEqual(
    preset([
      entry('a', 0x02, be(2, 7)),
      entry('b', 0x19, bytes(be(4, 1), narrow('x'))),
      entry('c', 0x07, hex('3fe0000000000000')),
      entry('d', 0x03, be(4, 9)),
      entry('e', 0x05, [0]),
      entry('f', 0x0d, hex('00000001 01')),
      entry('g', 0x19, be(4, 0)),
    ]),
  );
});

test('an archive is never dropped in silence', () => {
  const file = decode(BitwigFile, preset([]));
  file.archive = bytes('PK');
  expect(failure(() => saved(file)).message).toContain('set archiveOffset');
  file.archiveOffset = 1;
  expect(saved(file)).toEqual(preset([], { archive: 'PK' }));
});

test('a damaged file is an error that names the place', () => {
  const unknown = failure(() => decode(BitwigFile, preset([entry('a', 0x42, [0])])));
  expect(unknown).toMatchObject({ code: 'UNKNOWN_TAG', path: 'BitwigFile.entries[0].value' });
  const offset = failure(() => decode(BitwigFile, preset([]).fill('g', 23, 24)));
  expect(offset).toMatchObject({ path: 'BitwigFile.bodyOffset', offset: 16 });
  const file = preset([entry('a', 8, wide('é'))], { archive: 'P' });
  for (let length = 0; length < file.length; length++) {
    expect(() => decode(BitwigFile, file.subarray(0, length))).toThrow(DecodeError);
  }
});

describe('the program', () => {
  const { run, file } = program('bitwig');

  test('edits a copy of the demo preset', () => {
    const { stdout, status } = run();
    expect(stdout).toContain('"comment": "A slow, warm pad"');
    expect(stdout).toContain('Its comment is "Edited with bytetag: 音が良い"');
    expect(status).toBe(0);
  });

  test('prints metadata as harmless JSON, and goes on after a bad file', () => {
    const comment = '\x1b[2J\x9b\u202e';
    const good = file('good', preset([entry('comment', 8, wide(comment))]));
    const { stdout, stderr, status } = run(file('bad', 'RIFF'), good);
    expect(JSON.parse(stdout)).toEqual({ [good]: { comment } });
    expect(stdout).toContain(String.raw`\u001b[2J\u009b\u202e`);
    expect(stderr).toMatch(/^error: .*bad: .*expected "BtWg", found "RIFF"\n$/);
    expect(status).toBe(1);
  });
});
