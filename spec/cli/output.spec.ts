import fs from 'node:fs';
import { join } from 'node:path';
import { run } from '../../lib/cli/run';
import { bytetag, makeFolder, screen } from './command';

const FILES = {
  'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }',
  'm.ts': `import type { Size } from './types.js'; import { Shape } from './declared';
    export { Point } from '@/point';`,
  'types.ts': `export type { Size } from '@/deep';`,
  'declared.d.ts': 'export interface Shape {}',
  'lib/deep.ts': 'export type Size = number;',
  'lib/point.ts': `import { U8 } from 'bytetag'; import data from './data.json'; import 'package';
    export class Point { @U8 x = data; }`,
  'lib/data.json': '0',
  'node_modules/package/index.js': `require('./inner');`,
  'node_modules/package/inner.js': 'exports.a = 1;',
  'point.json': '{ "x": 65 }',
};

let folder: string;
const path = (name) => join(folder, name);
const text = (name) => fs.readFileSync(path(name), 'utf8');
const encodeTo = (out) => bytetag(['encode', path('m.ts'), path('point.json'), '--out', out]);

beforeEach(() => {
  folder = makeFolder({ ...FILES, 'video.ts': 'old' });
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

test.each(Object.keys(FILES))('the output may not be %s', async (name) => {
  const { status, err } = await encodeTo(path(name));
  expect([status, err]).toEqual([2, expect.stringContaining('would overwrite')]);
  expect(text(name)).toBe(FILES[name]);
});

test('nor may it be a link to an imported file', async () => {
  fs.symlinkSync(path('lib/point.ts'), path('link'));
  expect((await encodeTo(path('link'))).err).toMatch(/would overwrite .*point\.ts/);
});

test('nor the file on standard input', async () => {
  const stdin = fs.createReadStream('', { fd: fs.openSync(path('point.json'), 'r') });
  const terminal = { stdin, stdout: screen(), stderr: screen(), env: {} };
  await run(['encode', path('m.ts'), '-', '--out', path('point.json')], terminal);
  stdin.destroy();
  expect(`${terminal.stderr.bytes()}`).toContain('would overwrite standard input');
});

test('a file that nothing imports is replaced, whatever its name', async () => {
  expect((await encodeTo(path('video.ts'))).status).toBe(0);
  expect(text('video.ts')).toBe('A');
});

(process.platform === 'win32' ? test.skip : test)('a descriptor is appended to', async () => {
  const fd = fs.openSync(path('video.ts'), 'a');
  fs.symlinkSync(`/dev/fd/${fd}`, path('stdout'));
  await encodeTo(path('stdout'));
  const nothing = await bytetag(['encode', path('m.ts'), '-', '--all', '-o', path('stdout')]);
  fs.closeSync(fd);
  expect([text('video.ts'), nothing.status]).toEqual(['oldA', 0]);
});
