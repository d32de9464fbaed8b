import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decode, encode } from 'bytetag';

// Files are built with Buffer alone, so that no expected byte comes from the library.

/** Joins Latin-1 text, lists of bytes and buffers. */
export function bytes(...parts) {
  return Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
}

export function hex(digits) {
  return Buffer.from(digits.replace(/\s/g, ''), 'hex');
}

/** An unsigned big-endian integer of so many bytes. */
export function be(size, value) {
  return hex(value.toString(16).padStart(2 * size, '0'));
}

export function le(size, value) {
  return be(size, value).reverse();
}

export function saved(value) {
  return Buffer.from(encode(value));
}

/** Decodes a file, and checks that it saves back byte for byte. */
export function unchanged<T>(type: new () => T, file) {
  const value = decode(type, file);
  expect(saved(value).toString('hex')).toBe(file.toString('hex'));
  return value;
}

/** Runs a sample's program in a temporary folder that lasts as long as the suite. */
export function program(name) {
  const folder = mkdtempSync(join(tmpdir(), 'bytetag-samples-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const root = join(__dirname, '../..');
  const path = (file) => join(folder, file);
  return {
    path,
    file(file, content) {
      writeFileSync(path(file), content);
      return path(file);
    },
    run(...args) {
      const main = join(root, 'samples', name, 'main.ts');
      return spawnSync(process.execPath, [require.resolve('tsx/cli'), main, ...args], {
        cwd: root,
        encoding: 'utf8',
        env: { ...process.env, TMPDIR: folder, TSX_DISABLE_CACHE: '1' },
      });
    },
  };
}
