import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import type { SCENARIOS } from './scenarios';

const past = (option, limit, error = 'DecodeError') =>
  new RegExp(
    `^${error} LIMIT: .* exceeds the limit of ${limit}; raise limits.${option} to allow it$`,
  );
const stuck = (error) => new RegExp(`^${error} LIMIT: .* the repetition makes no progress$`);
const SHORT = /^DecodeError END_OF_INPUT: /;

const EXPECTED: Record<keyof typeof SCENARIOS, RegExp> = {
  'deep nesting': past('depth', 500),
  'deep nesting in a hand-written codec': past('depth', 500),
  'deep nesting with the limit lifted': /^DecodeError LIMIT: .* the stack; lower limits.depth$/,
  'nesting at the limit': /^500$/,
  'nesting just past the limit': past('depth', 500),
  'nesting under a raised limit': /^800$/,
  'a cyclic object': past('depth', 500, 'EncodeError'),
  'a cyclic object behind a pointer': past('depth', 500, 'EncodeError'),
  'a pointer cycle': past('depth', 500),
  'a cycle through @At': past('depth', 500),
  'pointers that double the work': past('pointerBytes', 2 ** 22 + 8 * 160),
  'one-byte pointers that double the work': past('pointerBytes', 2 ** 22 + 8 * 122),
  'one-byte pointers to roomy targets': past('pointerBytes', 2 ** 22 + 8 * 122),
  'lazy pointers that double the work': past('pointerBytes', 2 ** 22 + 8 * 122),
  'an offset that @At follows twice': past('pointerBytes', 2 ** 22 + 8 * 60),
  'many pointers to one small target': /^50000$/,
  'pointers to one large target': past('pointerBytes', 2 ** 22 + 8 * 305_542),
  'a hundred pointers to one target': past('pointerBytes', 2 ** 22 + 8 * 65_942),
  'a hundred pointers under a raised limit': /^100$/,
  'a huge count of empty elements': past('emptyElements', 2 ** 18),
  'empty elements in nested arrays': past('emptyElements', 2 ** 18),
  'empty elements at the limit': /^4$/,
  'empty elements under a raised limit': /^300000$/,
  '@Until without progress': past('emptyElements', 2 ** 18),
  '@Rest without progress': stuck('DecodeError'),
  'records without progress': stuck('DecodeError'),
  'writing records without progress': stuck('EncodeError'),
  'a stream without progress': stuck('DecodeError'),
  'a decompression bomb': past('decompressedBytes', 2 ** 30),
  'members that together pass a lowered limit': past('decompressedBytes', 2 ** 23),
  'members under a raised limit': /^9$/,
  'a hostile length in a stream': past('recordBytes', 2 ** 26),
  'a hostile length in decodeAll': SHORT,
  'endless text in a stream': past('recordBytes', 2 ** 26),
  'a large record under a raised limit': /^68157440$/,
  'a huge count of numbers': SHORT,
  'a huge count of strings': SHORT,
  'a huge typed array': SHORT,
  'a huge map': SHORT,
  'a huge window': SHORT,
  'huge counts inside each other': past('depth', 500),
};

const folder = mkdtempSync(join(tmpdir(), 'bytetag-limits-'));
const child = join(folder, 'child.js');

beforeAll(() => {
  buildSync({
    entryPoints: [join(__dirname, 'child.ts')],
    outfile: child,
    tsconfig: join(__dirname, '../../tsconfig.json'),
    bundle: true,
    platform: 'node',
    target: 'node20',
  });
});
afterAll(() => rmSync(folder, { recursive: true }));

describe.each(['compiled', 'uncompiled'])('%s, in a small heap', (mode) => {
  test.each(Object.entries(EXPECTED))('%s', (name, expected) => {
    const megabytes = /double the work|roomy|twice/.test(name) ? 96 : 256;
    const { status, signal, stdout } = spawnSync(
      process.execPath,
      [`--max-old-space-size=${megabytes}`, child, mode, name],
      { encoding: 'utf8', timeout: 50_000 },
    );
    expect({ status, signal }).toEqual({ status: 0, signal: null });
    expect(stdout.trim()).toMatch(expected);
  });
});
