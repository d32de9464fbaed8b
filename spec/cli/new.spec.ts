import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyOfSample } from '../../lib/cli/samples/copy';
import { SAMPLES } from '../../lib/cli/samples/table';
import { bytetag, makeFolder } from './command';
import { useProject } from './fixtures';

const ROOT = join(__dirname, '../..');
const { path } = useProject();

test.each(Object.keys(SAMPLES))(
  'the copy of %s loads with nothing else beside it',
  async (name) => {
    const folder = makeFolder(Object.fromEntries(copyOfSample(name)));
    const copy = await bytetag(['explain', join(folder, `${name}.ts`), '-'], { stdin: 'x' });
    rmSync(folder, { recursive: true });
    expect(copy.out).toMatch(/^00000000/);
    expect(copy).toEqual(await bytetag(['explain', name, '-'], { stdin: 'x' }));
  },
);

test('a copy includes the helpers of its model, but not the program', () => {
  const files = copyOfSample('pcap');
  expect([...files.keys()]).toEqual(['pcap.ts', 'pcap-checksums.ts']);
  expect(files.get('pcap-checksums.ts')).toContain("from './pcap.js'");
});

test('a sample is written into the current folder: all of its files, or none', () => {
  const folder = makeFolder({ 'tiff-tags.ts': 'mine' });
  const tsx = [require.resolve('tsx/cli'), '--tsconfig', join(ROOT, 'tsconfig.json')];
  const command = [...tsx, join(ROOT, 'lib/cli/main.ts'), 'new', 'tiff'];
  const run = () => spawnSync(process.execPath, command, { cwd: folder, encoding: 'utf8' });
  expect(run()).toMatchObject({
    status: 2,
    stderr: 'bytetag: tiff-tags.ts exists already; nothing was written\n',
  });
  expect(readdirSync(folder)).toEqual(['tiff-tags.ts']);
  expect(readFileSync(join(folder, 'tiff-tags.ts'), 'utf8')).toBe('mine');
  rmSync(join(folder, 'tiff-tags.ts'));
  expect(run().status).toBe(0);
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(['tiff-tags.ts', 'tiff.ts']));
  rmSync(folder, { recursive: true });
});

test.each([
  ['song', 'SONG\x01\x02', "@Magic('SONG')\nexport default class Song "],
  ['my-tag.ts', 'ID3\x04\0', "@Magic('ID3')\nexport default class MyTag "],
  ['rest', '\x7fELK\x02', '@Magic([0x7f, 0x45, 0x4c, 0x4b])\nexport default class MyRest '],
  ['3ds', "a'\\\n!", '@Magic([0x61, 0x27, 0x5c, 0x0a])\nexport default class My3ds '],
  ['short', 'a', '@Magic([0x61])'],
  ['empty', '', "from 'bytetag';\n\nexport default class Empty "],
])('the starter %s loads and saves its file', async (name, content, expected) => {
  const made = await bytetag(['new', path(name), '--from', '-'], { stdin: content });
  expect(made).toMatchObject({ status: 0, err: '' });
  const model = path(`${name.replace('.ts', '')}.ts`);
  expect(readFileSync(model, 'utf8')).toContain(expected);
  const json = await bytetag(['decode', model, '-'], { stdin: content });
  const saved = await bytetag(['encode', model, '-', '--out', '-'], { stdin: json.out });
  expect(saved).toMatchObject({ status: 0, out: content });
});

test('a starter replaces no file', async () => {
  writeFileSync(path('taken.ts'), 'mine');
  const { status, err } = await bytetag(['new', path('taken'), '--from', path('track.bin')]);
  expect([status, readFileSync(path('taken.ts'), 'utf8')]).toEqual([2, 'mine']);
  expect(err).toContain('taken.ts exists already');
});

test.each([
  ['add --from FILE', ['new', 'song']],
  ['add --from FILE', ['new', 'constructor']],
  ['cannot read', ['new', path('lost'), '--from', path('none.bin')]],
  ['cannot write', ['new', path('none/lost'), '--from', path('track.bin')]],
  ['--from goes with new only', ['decode', 'png', '-', '--from', 'x']],
  ["pgn is neither a model's file nor a sample; the samples are", ['decode', 'pgn', '-']],
])('bad usage: %s', async (cause, args) => {
  expect(await bytetag(args)).toMatchObject({ status: 2, err: expect.stringContaining(cause) });
});
