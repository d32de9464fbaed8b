import { execFileSync, spawnSync } from 'node:child_process';
import {
  linkSync,
  mkdirSync,
  readFileSync,
  symlinkSync,
  truncateSync,
  writeSync,
  openSync,
  closeSync,
} from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { decode } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { Tar, TarGz } from '../../samples/tar/model';
import { failure } from '../support/check';
import { bytes, program, saved, unchanged } from './support';

const { path, file, run } = program('tar');

/** A ustar entry as POSIX lays it out. */
function entry(name: string, data: string, type = '0', size = data.length) {
  const header = Buffer.alloc(512);
  const octal = (value: number, width: number) => value.toString(8).padStart(width, '0');
  header.write(name, 0, 'latin1');
  header.write(`0000644\0${'0000000\0'.repeat(2)}${octal(size, 11)}\0${octal(60, 11)}\0`, 100);
  header.write(`        ${type}`, 148);
  header.write('ustar\x0000', 257);
  header.write('0000000\0'.repeat(2), 329);
  header.write(
    `${octal(
      header.reduce((sum, byte) => sum + byte),
      6,
    )}\0`,
    148,
  );
  return bytes(header, data, Buffer.alloc(-data.length & 511));
}

const END = Buffer.alloc(1024);
const paths = ({ members }: Tar) => members.map((member) => member.path);

test('a new archive is as POSIX lays it out', () => {
  const tar = new Tar();
  tar.add('a.txt', bytes('hello'), { modified: new Date(60_000) });
  expect(saved(tar)).toEqual(bytes(entry('a.txt', 'hello'), END));
});

test('an edit updates the size, the padding and the checksum', () => {
  const tar = unchanged(Tar, bytes(entry('a', 'x'), entry('b', ''), END));
  tar.entries[0].data = bytes('y'.repeat(513));
  tar.entries[1].header.name = 'c';
  expect(saved(tar)).toEqual(bytes(entry('a', 'y'.repeat(513)), entry('c', ''), END));
});

test('odd archives load, and save unchanged', () => {
  const folder = entry('d/', '', '5', 4096);
  const odd = unchanged(Tar, bytes(folder, entry('caf\xe9', 'x'), entry('', 'y'), END, 'junk'));
  expect(paths(odd)).toEqual(['d/', 'caf\ufffd', '']);
  const endless = unchanged(Tar, entry('a', 'x'));
  endless.add('b', bytes(''), { modified: new Date(60_000) });
  expect(saved(endless)).toEqual(bytes(entry('a', 'x'), entry('b', ''), END));
});

test('damage is an error with its place', () => {
  const archive = bytes(entry('a', 'x'), entry('b', 'y'.repeat(600)), END);
  expect(failure(() => decode(Tar, archive.subarray(0, 1600)))).toMatchObject({
    code: 'END_OF_INPUT',
    path: 'Tar.entries[1].data',
  });
  archive[1024] ^= 1;
  expect(failure(() => decode(Tar, archive))).toMatchObject({
    code: 'CHECKSUM',
    path: 'Tar.entries[1].header.checksum',
  });
  expect(() => new Tar().add('d/', bytes(''))).toThrow('not the path of a file');
});

const hasGnuTar = /GNU tar/.test(`${spawnSync('tar', ['--version']).stdout}`);

(hasGnuTar ? describe : describe.skip)('with GNU tar', () => {
  const tar = (args: string, input?: Uint8Array) =>
    execFileSync('tar', ['--quoting-style=literal', ...args.split(' ')], {
      cwd: path(''),
      input,
      stdio: 'pipe',
    });
  const listed = (archive: Uint8Array) => `${tar('-tf -', archive)}`.trimEnd().split('\n');
  const deep = `long/${'d'.repeat(90)}`;

  beforeAll(() => {
    for (const folder of ['short', deep, 'longer']) mkdirSync(path(folder), { recursive: true });
    file('short/é.txt', 'text');
    file('short/empty', '');
    file('short/block', Buffer.alloc(512, 1));
    linkSync(path('short/block'), path('short/twin'));
    symlinkSync('empty', path('short/link'));
    file(`${deep}/${'f'.repeat(60)}`, 'deep');
    file(`longer/${'n'.repeat(150)}`, 'long');
    symlinkSync('t'.repeat(150), path('longer/link'));
    const holes = openSync(path('holes'), 'w');
    for (let i = 0; i < 30; i++) writeSync(holes, 'x', i * 65536);
    closeSync(holes);
    truncateSync(path('holes'), 2 ** 21);
  });

  test.each([
    '--format=v7 short',
    '--format=ustar short long',
    '--format=oldgnu short long longer',
    '--format=gnu short long longer',
    '--format=pax short long longer',
    '--format=gnu --sparse holes short',
    '--format=pax --sparse holes short',
  ])('%s saves back, and takes new files', (options) => {
    const archive = tar(`-cf - ${options}`);
    const model = unchanged(Tar, archive);
    expect(paths(model)).toEqual(listed(archive));
    expect(saved(fromPlain(Tar, toPlain(model))).equals(archive)).toBe(true);
    const names = ['new.txt', `${'é'.repeat(60)}/new`];
    for (const name of names) model.add(name, Buffer.from(name));
    expect(listed(saved(model))).toEqual([...listed(archive), ...names]);
    for (const name of names) expect(`${tar(`-xOf - ${name}`, saved(model))}`).toBe(name);
  });

  test('a long link has its target', () => {
    for (const format of ['gnu', 'pax'])
      expect(decode(Tar, tar(`-cf - --format=${format} longer/link`)).members[0].target).toBe(
        't'.repeat(150),
      );
  });

  test('numbers that are too large for their digits are binary', () => {
    const model = unchanged(
      Tar,
      tar('-cf - --format=gnu --owner=u:3000000 --mtime=@-86400 short/empty'),
    );
    const { header } = model.entries[0];
    expect(header).toMatchObject({ uid: 3_000_000, mtime: -86400 });
    header.gid = 4_000_000;
    expect(`${tar('--numeric-owner -tvf -', saved(model))}`).toContain('3000000/4000000');
  });
});

test("npm's archive saves back, compressed or not", () => {
  mkdirSync(path('package'));
  file('package/package.json', '{"name":"p","version":"1.0.0"}');
  file(`package/${'n'.repeat(120)}.js`, '1');
  const options = {
    cwd: path('package'),
    stdio: 'pipe',
    shell: process.platform === 'win32',
  } as const;
  execFileSync(
    'npm',
    ['pack', '--offline', '--no-update-notifier', '--cache', '../cache'],
    options,
  );
  const packed = readFileSync(path('package/p-1.0.0.tgz'));
  unchanged(Tar, gunzipSync(packed));
  expect(paths(unchanged(TarGz, packed).tar).sort()).toEqual([
    `package/${'n'.repeat(120)}.js`,
    'package/package.json',
  ]);
}, 30_000);

test('the program lists an archive harmlessly, and adds a file', () => {
  const archive = file('in.tar', bytes(entry('a\x1b[2J', 'hello'), END));
  expect(run(archive, file('b.txt', 'hi'), path('out.tar')).status).toBe(0);
  expect(run(path('out.tar')).stdout).toMatch(/^0644 +5 a\\u001b\[2J\n0\d{3} +2 b.txt\n$/);
  expect(run(file('bad.tar', 'x'.repeat(512)))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Tar.entries[0].header.mode'),
  });
}, 30_000);
