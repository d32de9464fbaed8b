import { createHash } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { deflateSync } from 'node:zlib';
import { fromHex } from 'bytetag';
import fc from 'fast-check';
import { PNG } from 'pngjs';
import { align, BYTES, ELEMENTS } from '../../lib/cli/diff/align';
import { bytetag, makeFolder } from './command';

const folder = makeFolder({
  'm.ts': `
    import { Align, Bits, Bytes, codec, Field, Flag, Flags, If, LengthPrefixed, Magic, Process, Rest,
      SizePrefixed, Skip, Str, Struct, Switch, Tagged, U8, U16 } from 'bytetag';
    import { zlib } from 'bytetag/node';
    export class Track { @U8 id; @LengthPrefixed(8) @Str name; @U8 level; }
    @Magic('S') export class Song { @U16 tempo; @LengthPrefixed(8) @Field(Track) tracks; @Rest @Bytes rest; }
    export class Short { @U8 a; }
    export class Mixed { @Flag on; @Bits(3) level; @Skip(2) @U8 last; }
    export class Lights { @Flags(codec.u8, ['red', 'green']) lit; }
    export class Maybe { @U8 has; @If((m) => m.has) @U16 extra; @U8 end; }
    export class Aligned { @Str name; @Align(4) @U8 last; }
    class Cat { @U8 age; } class Dog { @U8 size; }
    export class Pet { @Tagged(codec.u8, { 1: Cat, 2: Dog, 3: codec.u8 }) pet; }
    export class Packed { @Process(zlib) @Rest @Field(Track) tracks; }
    export class Index { @LengthPrefixed(8) @Field(codec.pointer(codec.u8, codec.str())) names; }
    @Struct({ origin: true }) class Names extends Index {}
    export class Boxed { @SizePrefixed(8) @Field(Names) box; }
    export class Tag { @U8 far; @Switch('far', { 0: codec.str(), 1: codec.pointer(codec.u8, codec.str()) }) text; }
    export class Table { @Field(codec.map(codec.u8, codec.u8)) pairs; }
    export const Text = codec.str();`,
});
afterAll(() => rmSync(folder, { recursive: true }));
const [A, B] = [join(folder, 'a'), join(folder, 'b')];
const modelOf = (name) => `${join(folder, 'm.ts')}#${name}`;

async function diff(model, a, b, ...flags) {
  writeFileSync(A, typeof a === 'string' ? fromHex(a) : a);
  writeFileSync(B, typeof b === 'string' ? fromHex(b) : b);
  const result = await bytetag(['diff', ...(model ? [modelOf(model)] : []), A, B, ...flags]);
  const lines = result.out.split('\n').slice(0, -1);
  return {
    ...result,
    lines: lines.map((line) => line.replace(/\b0{4,7}(?=\w)/g, '').replace(/ +/g, ' ')),
  };
}

/** The same bytes every time, with no pattern. */
const noise = (length, seed = '') =>
  createHash('shake256', { outputLength: length }).update(seed).digest();
const splice = (bytes, at, dropped, added) =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + dropped)]);

describe('without a model', () => {
  test('a line has both offsets, and the bytes of both files', async () => {
    const { status, out, err } = await diff('', '00 78 00 00 00 00', '00 8c 00 00 00 00 68 69');
    expect([status, err]).toEqual([1, '']);
    expect(out).toBe(
      '00000001 00000001  changed   78 -> 8c (1 byte)\n' +
        '00000006 00000006  inserted  68 69 "hi" (2 bytes)\n',
    );
  });

  test('numbers that change among zeros have not moved', async () => {
    const { lines } = await diff('', `05 ${'00'.repeat(40)}`, `${'00'.repeat(40)} 07`);
    expect(lines).toEqual(['0 0 changed 05 -> 00 (1 byte)', '28 28 changed 00 -> 07 (1 byte)']);
  });

  const records = Buffer.alloc(32 * 200).map((_, i) => (i % 32 ? 0 : i / 32));
  test.each([
    ['noise', noise(6400)],
    ['a large file', noise(3_000_000)],
    ['similar records', records],
    ['a repeated pattern', Buffer.alloc(6400, 'abcde')],
  ])('in %s, each insertion and deletion is one change', async (_, a) => {
    const b = splice(splice(splice(a, 6000, 0, 'XYZ'), 3200, 1, '#'), 640, 0, 'NEW');
    expect((await diff('', a, b)).lines).toEqual([
      '280 280 inserted 4e 45 57 "NEW" (3 bytes)',
      expect.stringMatching(/^c80 c83 changed .. -> 23 \(1 byte\)$/),
      '1770 1773 inserted 58 59 5a "XYZ" (3 bytes)',
    ]);
    const back = (await diff('', b, a)).lines;
    expect(back.map((line) => line.split(' ')[2])).toEqual(['removed', 'changed', 'removed']);
  });

  test('an insertion and a deletion of the same size are found', async () => {
    const a = noise(500);
    const { lines } = await diff('', a, splice(splice(a, 400, 4, ''), 100, 0, 'four'));
    expect(lines).toEqual([
      expect.stringMatching(/^64 64 inserted/),
      expect.stringMatching(/^190 194 removed/),
    ]);
  });

  test('files with nothing in common are one change', async () => {
    const { lines } = await diff('', noise(100_000), noise(90_000, 'other'));
    expect(lines).toEqual([expect.stringContaining('(100000 bytes -> 90000 bytes)')]);
  });

  test.each([BYTES, ELEMENTS])(
    'the changes always turn one sequence into the other: %j',
    (tuning) => {
      const piece = fc.oneof(
        fc.uint8Array({ maxLength: 40 }),
        fc.uint8Array({ max: 1, maxLength: 40, size: 'max' }),
      );
      const pieces = fc.array(fc.tuple(piece, fc.constantFrom('a', 'b', 'ab', 'ab')), {
        maxLength: 20,
      });
      fc.assert(
        fc.property(pieces, (list) => {
          const [a, b] = ['a', 'b'].map((side) =>
            Buffer.concat(list.filter(([, to]) => to.includes(side)).map(([bytes]) => bytes)),
          );
          const patched = align(a, b, tuning).reduceRight(
            (bytes, { aFrom, aTo, bFrom, bTo }) =>
              splice(bytes, aFrom, aTo - aFrom, b.subarray(bFrom, bTo)),
            a,
          );
          return patched.equals(b);
        }),
        { seed: 1, numRuns: 2000 },
      );
    },
  );

  test('two files of a sample are compared by its fields, unless --raw', async () => {
    const [a, b] = [3, 4].map((width) => PNG.sync.write(new PNG({ width, height: 2 })));
    expect((await diff('', a, b)).lines[0]).toBe('10 10 changed Png.chunks[0].data.width: 3 -> 4');
    expect((await diff('', a, b, '--raw')).lines[0]).toBe('13 13 changed 03 -> 04 (1 byte)');
    expect((await diff('', a, '00')).out).not.toContain('Png');
  });
});

const SONG = '53 7800 03  01 0161 0a  02 0162 14  03 0163 1e  ffee';

test.each([
  ['a number', 'Song', SONG, SONG.replace('78', '8c'), ['1 1 changed Song.tempo: 120 -> 140']],
  [
    'text, without its prefix',
    'Song',
    SONG,
    SONG.replace('0162', '026869'),
    ['9 9 changed Song.tracks[1].name: "b" -> "hi"'],
  ],
  [
    'an inserted element',
    'Song',
    SONG,
    SONG.replace('03  01', '04  09 017a 00  01'),
    ['4 4 inserted Song.tracks[0]: { id: 9, name: "z", level: 0 } (4 bytes)'],
  ],
  [
    'removed elements',
    'Song',
    SONG,
    '53 7800 01  03 0163 1e  ffee',
    [expect.stringMatching(/^4 4 removed Song.tracks\[0..1\]: .*\(8 bytes\)$/)],
  ],
  [
    'an insertion that renumbers the rest',
    'Song',
    SONG,
    '53 7800 04  01 0161 0a  02 017a 00  03 0162 14  04 0163 1e  ffee',
    [
      '8 8 inserted Song.tracks[1]: { id: 2, name: "z", level: 0 } (4 bytes)',
      '8 c changed Song.tracks[2].id: 2 -> 3',
      'c 10 changed Song.tracks[3].id: 3 -> 4',
    ],
  ],
  [
    'bytes in a field',
    'Song',
    SONG,
    SONG.replace('ffee', 'ff00ee'),
    ['11 11 inserted Song.rest: 00 (1 byte)'],
  ],
  [
    'bytes after the value',
    'Short',
    '01 aabbcc',
    '02 aabbdd',
    ['0 0 changed Short.a: 1 -> 2', '3 3 changed cc -> dd (1 byte)'],
  ],
  ['bytes after one value', 'Short', '01', '01 aa', ['1 1 inserted aa (1 byte)']],
  [
    'one of two bit fields',
    'Mixed',
    '90 0000 01',
    'a0 0000 01',
    ['0 0 changed Mixed.level: 1 -> 2'],
  ],
  ['spare bits', 'Mixed', '90 0000 01', '91 0000 01', ['0 0 changed 90 -> 91 (1 byte)']],
  [
    'spare bits, and a field',
    'Mixed',
    '90 0000 01',
    '91 0000 02',
    ['0 0 changed 90 -> 91 (1 byte)', '3 3 changed Mixed.last: 1 -> 2'],
  ],
  [
    'skipped bytes, and their field',
    'Mixed',
    '90 0000 01',
    '90 0007 02',
    ['2 2 changed Mixed.last.(skip): 00 -> 07 (1 byte)', '3 3 changed Mixed.last: 1 -> 2'],
  ],
  ['a flag', 'Lights', '01', '03', ['0 0 changed Lights.lit.green: false -> true']],
  [
    'a field that appears',
    'Maybe',
    '00 09',
    '01 0500 09',
    ['0 0 changed Maybe.has: 0 -> 1', '1 1 inserted Maybe.extra: 5 (2 bytes)'],
  ],
  [
    'text, without the padding after it',
    'Aligned',
    '6100 0000 09',
    '616200 00 09',
    ['0 0 changed Aligned.name: "a" -> "ab"'],
  ],
  [
    'the case of a union',
    'Pet',
    '01 05',
    '02 05',
    ['0 0 changed Pet.pet: Cat { age: 5 } -> Dog { size: 5 }'],
  ],
  [
    'a value of a map',
    'Table',
    '01 02 03 04',
    '01 02 03 05',
    ['3 3 changed Table.pairs[1].(value): 4 -> 5'],
  ],
  [
    'compressed fields',
    'Packed',
    deflateSync(fromHex('01 0161 0a')),
    deflateSync(fromHex('01 0161 0b')),
    ['0 0 changed Packed.tracks[0].level: 10 -> 11'],
  ],
  [
    'a target, without the pointers that it moves',
    'Index',
    '02 03 05 6100 6200',
    '02 03 06 616100 6200',
    ['3 3 changed Index.names[0].(target): "a" -> "aa"'],
  ],
  [
    'a pointer, if nothing else differs',
    'Index',
    '02 03 05 6100 6200',
    '02 05 03 6200 6100',
    ['1 1 changed Index.names[0].(offset): 3 -> 5', '2 2 changed Index.names[1].(offset): 5 -> 3'],
  ],
  [
    'bytes between targets',
    'Index',
    '01 03 aa 6100',
    '01 03 bb 6100',
    ['2 2 changed aa -> bb (1 byte)'],
  ],
  [
    'a target in a window, once',
    'Boxed',
    '05 01 03 aa 6100',
    '05 01 03 bb 6200',
    [
      '3 3 changed Boxed.box: aa -> bb (1 byte)',
      '4 4 changed Boxed.box.names[0].(target): "a" -> "b"',
    ],
  ],
  [
    'a value that has moved behind a pointer',
    'Tag',
    '00 6100',
    '01 02 616200',
    ['0 0 changed Tag.far: 0 -> 1', '1 2 changed Tag.text: "a" -> "ab"'],
  ],
  [
    'the end of a long text',
    'Text',
    `${'61'.repeat(60)}6200`,
    `${'61'.repeat(60)}1b00`,
    ['0 0 changed (value): "…aaaaaaaaaab" -> "…aaaaaaaaaa\\u001b"'],
  ],
])('with a model: %s', async (_, model, a, b, lines) => {
  expect(await diff(model, a, b)).toMatchObject({ status: 1, lines, err: '' });
});

test('where the model fails, it compares the fields before and the bytes after', async () => {
  const { status, lines, err } = await diff(
    'Song',
    SONG,
    SONG.replace('78', '79').replace('0162', '7f62'),
  );
  expect(lines).toEqual([
    '1 1 changed Song.tempo: 120 -> 121',
    '9 9 changed Song.tracks[1].name.(length): 1 -> 127',
  ]);
  expect(err).toMatch(/^bytetag: .*b: Song.tracks\[1\].name at byte 10 .*bytes are compared\n$/);
  expect(status).toBe(1);
  expect((await diff('Song', '00 01 02', '00 01 03')).lines).toEqual([
    '2 2 changed 02 -> 03 (1 byte)',
  ]);
});

test('no changed byte goes unmentioned beside another change', async () => {
  const a = fromHex(SONG);
  for (let at = 0; at < a.length - 2; at++) {
    const b = a.map((byte, i) => (i === at || i === a.length - 1 ? byte ^ 0x40 : byte));
    expect([at, (await diff('Song', a, b)).lines.length > 1]).toEqual([at, true]);
  }
});

test('--all compares records', async () => {
  const { lines } = await diff(
    'Track',
    '07 01 0161 0a',
    '08 09 00 00  01 0161 0a',
    '--all',
    '--header',
    modelOf('Short'),
  );
  expect(lines).toEqual([
    '0 0 changed Track.(header).a: 7 -> 8',
    '1 1 inserted Track[0]: { id: 9, name: "", level: 0 } (3 bytes)',
  ]);
});

test('the status is 0 for the same bytes, 1 for others, and 2 for trouble', async () => {
  expect(await diff('Song', '00', '00')).toMatchObject({ status: 0, out: '', err: '' });
  expect(await diff('', '', '')).toMatchObject({ status: 0, out: '' });
  expect(await bytetag(['diff', A, '-'], { stdin: 'x' })).toMatchObject({ status: 1 });
  const failing = (code, errno) =>
    new Writable({ write: (_c, _e, done) => done(Object.assign(new Error(), { code, errno })) });
  expect(
    (await bytetag(['diff', A, '-'], { stdin: 'x', stdout: failing('EPIPE', -32) })).status,
  ).toBe(1);
  expect(
    (await bytetag(['diff', A, '-'], { stdin: 'x', stdout: failing('ENOSPC', -28) })).status,
  ).toBe(2);
  for (const args of [
    [A],
    [A, join(folder, 'none')],
    ['-', '-'],
    ['png', A],
    [modelOf('None'), A, B],
  ]) {
    expect(await bytetag(['diff', ...args])).toMatchObject({ status: 2, out: '' });
  }
});
