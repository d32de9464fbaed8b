import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bytetag, makeFolder } from './command';

const LIST = `meta: { id: word_list, imports: [/common/word] }
seq:
  - { id: num_words, type: u1 }
  - { id: words, type: word, repeat: expr, repeat-expr: num_words }`;
const WORD = 'meta: { id: word, endian: be }\nseq: [{ id: value, type: u2 }]';

let folder: string;
const path = (...names: string[]) => join(folder, ...names);
const text = (name: string) => readFileSync(path(name), 'utf8');
const importing = (...args: string[]) => bytetag(['import', ...args, '--import-path', folder]);

beforeEach(() => {
  folder = makeFolder({
    'formats/list.ksy': LIST,
    'formats/pair.ksy':
      'meta: { id: pair, imports: [../common/word] }\nseq: [{ id: a, type: word }]',
    'formats/bad.ksy': 'meta: { id: bad }\nseq:\n  - id: a\n    tpye: u1',
    'common/word.ksy': WORD,
    'list.bin': Uint8Array.of(1, 1, 2),
    'longer.bin': Uint8Array.of(2, 1, 2, 0, 3),
  });
});
afterEach(() => rmSync(folder, { recursive: true }));

describe('one description', () => {
  test('becomes one file that holds its imports, and is a model', async () => {
    const result = await importing(path('formats/list.ksy'), '--out', path('list.ts'));
    expect(result).toMatchObject({ status: 0, out: '', err: '' });
    const { out } = await bytetag(['decode', path('list.ts#WordList'), path('list.bin')]);
    expect(JSON.parse(out)).toEqual({ numWords: 1, words: [{ value: 258 }] });
    expect((await importing(path('formats/list.ksy'))).out).toBe(text('list.ts'));
  });

  test('replaces a file only with --force, and never a description', async () => {
    writeFileSync(path('mine.ts'), 'mine');
    const args = [path('formats/list.ksy'), '--out', path('mine.ts')];
    expect(await importing(...args)).toMatchObject({
      status: 2,
      err: expect.stringContaining('--force'),
    });
    expect(text('mine.ts')).toBe('mine');
    expect((await importing(...args, '--force')).status).toBe(0);
    expect(text('mine.ts')).toContain('export class WordList');
    const { err } = await importing(args[0], '--out', path('common/word.ksy'), '--force');
    expect([err, text('common/word.ksy')]).toEqual([expect.stringContaining('overwrite'), WORD]);
  });

  test('with a mistake writes nothing, and says where it is', async () => {
    const { status, err } = await importing(path('formats/bad.ksy'), '--out', path('bad.ts'));
    expect([status, err]).toEqual([1, expect.stringContaining('bad.ksy:4: unknown key "tpye"')]);
    expect(readdirSync(folder)).not.toContain('bad.ts');
  });

  test('that lacks an import path is told which to try', async () => {
    const { err } = await bytetag(['import', path('formats/list.ksy')]);
    expect(err).toContain(`"/common/word"; try --import-path ${folder}\n`);
  });
});

describe('a batch', () => {
  const batch = (...names: string[]) =>
    importing(...names.map((name) => path(`formats/${name}.ksy`)), '--out-dir', path('out'));

  test('goes on after a bad file and a missing one', async () => {
    const { status, err } = await batch('bad', 'list', 'gone', 'pair');
    expect(err).toMatch(/^bytetag: .*bad\.ksy:4: .*\nbytetag: cannot read .*gone\.ksy.*\n$/);
    expect(status).toBe(2);
    expect(readdirSync(path('out')).sort()).toEqual(['pair.ts', 'word.ts', 'word_list.ts']);
    const { out } = await bytetag(['decode', path('out/word_list.ts'), path('list.bin')]);
    expect(JSON.parse(out).words).toEqual([{ value: 258 }]);
  });

  test('shares an import with an earlier batch, unless that has been edited', async () => {
    await batch('list');
    expect(await batch('pair')).toMatchObject({ status: 0, out: `${path('out/pair.ts')}\n` });
    rmSync(path('out/pair.ts'));
    writeFileSync(path('out/word.ts'), 'mine');
    expect((await batch('pair')).err).toContain('word.ts exists already');
    expect(readdirSync(path('out'))).not.toContain('pair.ts');
    expect(text('out/word.ts')).toBe('mine');
  });
});

test.each([
  ['several descriptions need --out-dir', ['a.ksy', 'b.ksy']],
  ['--out does not go with --out-dir', ['a.ksy', '--out', 'a', '--out-dir', 'b']],
  ['cannot read gone.ksy: no such file', ['gone.ksy']],
])('bad usage: %s', async (cause, args) => {
  expect(await importing(...args)).toMatchObject({
    status: 2,
    err: expect.stringContaining(cause),
  });
});

describe('a description as the model', () => {
  const run = (command: string, ...args: string[]) =>
    bytetag([command, path('formats/list.ksy'), ...args, '--import-path', folder]);

  test('decodes, and encodes with the count derived', async () => {
    const plain = JSON.parse((await run('decode', path('list.bin'))).out);
    plain.words.push({ value: 3 });
    writeFileSync(path('list.json'), JSON.stringify(plain));
    const { bytes } = await run('encode', path('list.json'), '--out', '-');
    expect(bytes).toEqual(readFileSync(path('longer.bin')));
  });

  test('explains and compares', async () => {
    expect((await run('explain', path('list.bin'))).out).toMatch(/value.*258/);
    expect((await run('diff', path('list.bin'), path('longer.bin'))).out).toContain('words[1]');
  });

  test('is not overwritten, and neither are its imports', async () => {
    const { err } = await run('decode', path('list.bin'), '--out', path('common/word.ksy'));
    expect(err).toContain('would overwrite');
  });

  test('has the line of its mistake named', async () => {
    const { status, err } = await bytetag(['decode', path('formats/bad.ksy'), path('list.bin')]);
    expect([status, err]).toEqual([2, expect.stringContaining('bad.ksy:4: unknown key')]);
  });

  test('takes an opaque type from the file beside it', async () => {
    const sized = 'meta: { id: own, ks-opaque-types: true }\nseq: [{ id: a, type: three }]';
    writeFileSync(path('own.ksy'), sized);
    const three = "import { U24 } from 'bytetag'; export class Three { @U24 v = 0; }";
    writeFileSync(path('three.ts'), three);
    const { out } = await bytetag(['decode', path('own.ksy'), path('list.bin')]);
    expect(JSON.parse(out)).toEqual({ a: { v: 0x020101 } });
  });
});
