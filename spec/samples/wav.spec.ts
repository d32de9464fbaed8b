import { readFileSync } from 'node:fs';
import { decode } from 'bytetag';
import { Chunk, Wav } from '../../samples/wav/model';
import { failure } from '../support/check';
import { bytes, hex, le, program, saved, unchanged } from './support';

function chunk(id, ...parts) {
  const data = bytes(...parts);
  return bytes(id, le(4, data.length), data, data.length % 2 ? [0] : []);
}

function riff(...chunks) {
  const form = bytes('WAVE', ...chunks);
  return bytes('RIFF', le(4, form.length), form);
}

function withSize(file, at, size) {
  return bytes(file.subarray(0, at), le(4, size), file.subarray(at + 4));
}

/** Ten frames a second, of one byte each unless said otherwise. */
const format = (tag, frame = 1) => [
  le(2, tag),
  le(2, 1),
  le(4, 10),
  le(4, 10 * frame),
  le(2, frame),
];
const FMT = chunk('fmt ', ...format(1), le(2, 8));
const DATA = chunk('data', 'abcd');
const ODD = chunk('note', 'odd');
const GUID = hex('03000000 0000 1000 8000 00aa00389b71');
const idsOf = (wav) => wav.chunks.map(({ id }) => id).join();

test.each([
  [14, format(1), { bitsPerSample: undefined }],
  [16, [...format(1), le(2, 8)], { bitsPerSample: 8, extensionSize: undefined }],
  [18, [...format(1), le(2, 8), le(2, 0)], { extensionSize: 0, extension: undefined }],
  [20, [...format(17), le(2, 4), le(2, 2), le(2, 505)], { formatTag: 17, extensionSize: 2 }],
  [
    40,
    [...format(0xfffe, 4), le(2, 32), le(2, 22), le(2, 24), le(4, 4), GUID],
    { extension: { validBitsPerSample: 24, channelMask: 4, formatTag: 3 } },
  ],
])('a format of %i bytes', (size, parts, expected) => {
  const wav = unchanged(Wav, riff(chunk('fmt ', ...parts), DATA));
  expect(wav.chunks[0].size).toBe(size);
  expect(wav.format).toMatchObject({ channels: 1, sampleRate: 10, ...expected });
});

test.each([
  ['odd chunks', riff(ODD, FMT, DATA, ODD), 'note,fmt ,data,note'],
  ['a pad byte that is not 0', riff(FMT, 'note\x01\0\0\0xy', DATA), 'fmt ,note,data'],
  ['no last pad byte', riff(FMT, 'data\x03\0\0\0abc'), 'fmt ,data'],
  ['the audio first', riff(DATA, FMT), 'data,fmt '],
  ['a tag after the RIFF', bytes(riff(FMT, DATA), 'TAGA title'), 'fmt ,data'],
  ['a few stray bytes', riff(FMT, DATA, 'xy'), 'fmt ,data'],
  ['an understated data size', riff(FMT, 'data\0\0\0\0abcdefghijkl'), 'fmt ,data,abcd'],
])('a file with %s saves back unchanged', (_, file, ids) => {
  expect(idsOf(unchanged(Wav, file))).toBe(ids);
});

test.each([0, 4, 28, 36, 39, 44, 51, 54, 60, 0xffffffff])(
  'a RIFF size of %i is corrected',
  (size) => {
    const file = riff(FMT, DATA, ODD);
    const wav = decode(Wav, withSize(file, 4, size));
    expect(idsOf(wav)).toBe('fmt ,data,note');
    expect(saved(wav)).toEqual(file);
  },
);

test.each([5, 6, 0xffffffff])('a data size of %i is cut to the file', (size) => {
  const file = riff(FMT, DATA);
  expect(saved(decode(Wav, withSize(file, 40, size)))).toEqual(file);
});

describe('a recording whose sizes were never filled in', () => {
  const header = (size) => withSize(riff(FMT, chunk('data')), 4, size);

  test('has its frames, as ffmpeg reads them', () => {
    const file = hex(
      '524946460000000057415645666d74201000000001000100401f0000401f0000010008006461746100000000' +
        '8182838485868788898a8b8c',
    );
    const wav = unchanged(Wav, file);
    expect(bytes(wav.audio)).toEqual(hex('8182838485868788898a8b8c'));
    expect(wav.duration).toBe(12 / 8000);
    expect(wav.damage).toEqual([expect.stringContaining('never filled in')]);
  });

  describe.each([0, 36, 0xffffffff])('with a RIFF size of %i', (size) => {
    test.each(['a', 'abcdefghijk', '\0'.repeat(16), 'abcd\x02\0\0\0ef'])('%j', (audio) => {
      const wav = unchanged(Wav, bytes(header(size), audio));
      expect(bytes(wav.audio)).toEqual(bytes(audio));
      wav.trim(0);
      expect(saved(wav)).toEqual(riff(FMT, chunk('data', audio)));
    });

    test('a tag is not taken for audio', () => {
      const wav = unchanged(Wav, bytes(header(size), 'TAGA title'));
      expect([wav.audio.length, wav.damage]).toEqual([0, []]);
    });
  });

  test('is not what trimming to nothing gives', () => {
    const wav = decode(Wav, bytes(riff(FMT, DATA), 'TAGA title'));
    wav.trim(0, 0);
    expect(saved(wav)).toEqual(bytes(riff(FMT, chunk('data')), 'TAGA title'));
  });
});

test('a chunk that is cut off is reported, and kept', () => {
  const wav = unchanged(Wav, riff(FMT, DATA, 'LIST\x20\0\0\0IN'));
  expect(wav.damage).toEqual(['the chunk "LIST" runs past the end of the file']);
});

test('trim pads an odd result, counts the frames and keeps everything else', () => {
  const file = (audio) =>
    bytes(riff(FMT, chunk('fact', le(4, audio.length)), chunk('data', audio), ODD), 'TAGA title');
  const wav = decode(Wav, file('abcdef'));
  expect(wav.duration).toBe(0.6);
  wav.trim(0.1, 0.4);
  expect(saved(wav)).toEqual(file('bcd'));
  wav.trim(0.1);
  expect(saved(wav)).toEqual(file('cd'));
});

test('trim cuts between frames', () => {
  const wide = chunk('fmt ', ...format(1, 3), le(2, 24));
  const wav = decode(Wav, riff(wide, 'data\x09\0\0\0aaabbbccc'));
  wav.trim(0.12, 0.21);
  expect(saved(wav)).toEqual(riff(wide, chunk('data', 'bbb')));
});

test('a chunk that was last and had no pad byte gets one when another follows', () => {
  const wav = decode(Wav, riff(FMT, 'data\x03\0\0\0abc'));
  wav.chunks.push(Chunk.of('note', bytes('odd')));
  expect(saved(wav)).toEqual(riff(FMT, chunk('data', 'abc'), ODD));
});

test('trim refuses what it cannot do', () => {
  const wav = decode(Wav, riff(FMT, DATA));
  expect(() => wav.trim(0.3, 0.1)).toThrow('cannot keep');
  expect(() => wav.trim(5, 6)).toThrow('cannot keep');
  wav.format.formatTag = 17;
  expect(() => wav.trim(0)).toThrow('compressed');
});

test.each([
  [riff(DATA), 'no whole fmt chunk'],
  [riff(FMT), 'no data chunk'],
  [riff(chunk('fmt ', le(2, 1)), DATA), 'Wav.chunks[0].data.channels'],
  [riff(FMT, DATA).fill('AVI ', 8, 12), 'expected "WAVE"'],
])('a damaged file is refused: %#', (file, reason) => {
  expect(failure(() => decode(Wav, file)).message).toContain(reason);
});

describe('the program', () => {
  const { run, file, path } = program('wav');

  test('lists and trims', () => {
    const input = file('in.wav', riff(FMT, DATA));
    expect(run(input).stdout).toMatch(/10 Hz, 8 bits\n0.400000 s\nfmt +16\ndata +4\n$/);
    expect(run(input, '0', '0.3', path('out.wav')).status).toBe(0);
    expect(readFileSync(path('out.wav'))).toEqual(riff(FMT, chunk('data', 'abc')));
  });

  test('reports a bad time in one line', () => {
    expect(run(file('in.wav', riff(FMT, DATA)), 'x', '1', path('no.wav'))).toMatchObject({
      status: 1,
      stderr: 'error: "x" is not a number of seconds\n',
    });
  });
});
