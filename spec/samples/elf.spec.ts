import { readFileSync } from 'node:fs';
import { Elf } from '../../samples/elf/model';
import { failure } from '../support/check';
import { be, bytes, le, program, saved, unchanged } from './support';

const NAMES = '\0.text\0.shstrtab\0.comment\0';

/** A program of 512 bytes and a `tail`. Its code is at 128, a comment at 136 and the names at 144. */
function elf(int, word, { comment = [136, 4], names = NAMES, tail = '', at136 = 'gcc\0' } = {}) {
  const words = (...numbers) => bytes(...numbers.map((n) => int(word, n)));
  const section = (name, type, flags, [offset, size]: number[]) =>
    bytes(int(4, name), int(4, type), words(flags, 0, offset, size), int(8, 0), words(+!!type, 0));
  const wide = word === 8;
  const halves = wide ? [64, 56, 1, 64, 4, 3] : [52, 32, 1, 40, 4, 3];
  const parts = {
    0: bytes(
      '\x7fELF',
      [word / 4, int === le ? 1 : 2, 1],
      be(9, 0),
      int(2, 2),
      int(2, 3),
      int(4, 1),
    ),
    24: bytes(words(128, 64, 256), int(4, 0), ...halves.map((n) => int(2, n))),
    64: bytes(
      int(4, 1),
      wide ? int(4, 5) : '',
      words(0, 0, 0, 132, 132),
      wide ? '' : int(4, 5),
      words(1),
    ),
    128: bytes('codegap!', at136),
    140: bytes('gap!', names),
    256: bytes(
      section(0, 0, 0, [0, 0]),
      section(1, 1, 6, [128, 4]),
      section(17, 1, 0, comment),
      section(7, 3, 0, [144, names.length]),
    ),
    508: wide ? bytes() : bytes('end!'),
  };
  const file = Buffer.alloc(512);
  for (const [at, part] of Object.entries(parts)) part.copy(file, +at);
  return bytes(file, tail);
}

describe.each([
  ['32 bits, little-endian', le, 4],
  ['32 bits, big-endian', be, 4],
  ['64 bits, little-endian', le, 8],
  ['64 bits, big-endian', be, 8],
])('%s', (_, int, word) => {
  const load = () => unchanged(Elf, elf(int, word));

  test('has its sections', () => {
    expect(load().sections.map(({ name, data }) => [name, bytes(data).toString()])).toEqual([
      ['', ''],
      ['.text', 'code'],
      ['.comment', 'gcc\0'],
      ['.shstrtab', NAMES],
    ]);
  });

  test('puts a section that has grown at the end, and moves nothing else', () => {
    const [loaded, tail] = [load(), 'a longer comment'];
    loaded.sections[2].data = bytes(tail);
    expect(saved(loaded)).toEqual(elf(int, word, { comment: [512, 16], tail, at136: '' }));
  });

  test('keeps a new name in the table of names', () => {
    const loaded = load();
    loaded.sections[2].name = '.remarks';
    expect(saved(loaded)).toEqual(elf(int, word, { names: NAMES.replace('comment', 'remarks') }));
  });

  test('refuses data for a section that has no bytes in the file, such as .bss', () => {
    const loaded = load();
    loaded.sections[2].type = 8;
    expect(failure(() => saved(loaded)).message).toMatch(/has no bytes in the file/);
  });

  test('refuses to move loaded code', () => {
    const loaded = load();
    loaded.sections[1].data = bytes('more code than fits');
    expect(failure(() => saved(loaded)).message).toMatch(/placement is fixed|past the end of/);
  });
});

describe('the program', () => {
  const { file, path, run } = program('elf');

  test('replaces a section', () => {
    run(file('in', elf(le, 8)), 'put', '.comment', file('new', 'cc1\0'), path('out'));
    expect(readFileSync(path('out'))).toEqual(elf(le, 8, { at136: 'cc1\0' }));
  });
});
