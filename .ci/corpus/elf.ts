import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { encode } from 'bytetag';
import { load } from 'bytetag/node';
import { Elf } from '../../samples/elf/model';
import { type Checks, identityChecks, resave, tool } from './support';

type Listed = [name: string, content: string];

/** Each section that readelf lists but the first, with the bytes that it says are its own. */
function sectionsOf(path: string): Listed[] {
  const file = readFileSync(path);
  const rows = tool('readelf', '-SW', path).matchAll(
    /^ +\[ *[1-9]\d*\] (\S+) +(.+?) +[\da-f]{8,16} ([\da-f]+) ([\da-f]+) /gm,
  );
  return Array.from(rows, ([, name, type, offset, size]) => {
    const start = parseInt(offset, 16);
    return [name, type === 'NOBITS' ? '' : file.toString('hex', start, start + parseInt(size, 16))];
  });
}

const warningsOf = (path: string): string =>
  spawnSync('readelf', ['-aW', path], { encoding: 'utf8', maxBuffer: 2 ** 28 }).stderr;

const SPARE = /^\.(comment|gnu_debuglink|note\.GNU-stack)$/;

export const elfChecks: Checks = {
  ...identityChecks(Elf),

  async 'has the sections that readelf sees'(path) {
    const { sections } = await load(Elf, path);
    const ours = sections.map(({ name, data }) => [name, Buffer.from(data).toString('hex')]);
    assert.deepEqual(ours.slice(1), sectionsOf(path));
  },

  async 'takes a longer section with a longer name'(path, out) {
    const expected = sectionsOf(path);
    const at = expected.findIndex(([name]) => SPARE.test(name));
    const [name, data] = ['.a.much.longer.name', Buffer.alloc(5001, 'text')];
    await resave(Elf, path, out, ({ sections }) => Object.assign(sections[at + 1], { name, data }));
    expected[at] = [name, data.toString('hex')];
    const butNames = (all: Listed[]): Listed[] => all.filter(([it]) => it !== '.shstrtab');
    assert.deepEqual(butNames(sectionsOf(out)), butNames(expected));
    assert.equal(warningsOf(out), warningsOf(path));
    const loaded = (file: string): string => tool('readelf', '-lsrdW', file).replace(name, '');
    assert.equal(loaded(out), loaded(path).replace(sectionsOf(path)[at][0], ''));
    if (!path.startsWith('/usr/bin/')) return;
    chmodSync(out, 0o755);
    const version = (file: string): string => tool(file, '--version').replace(/^\S+/, '');
    assert.equal(version(out), version(path));
  },

  async 'refuses to move loaded code'(path) {
    const elf = await load(Elf, path);
    if (!elf.segments.length) return;
    const text = elf.sections.find(({ name }) => name === '.text')!;
    text.data = Buffer.concat([text.data, Buffer.alloc(70_000, 1)]);
    assert.throws(() => encode(elf), /placement is fixed|past the end of the segment/);
  },
};
