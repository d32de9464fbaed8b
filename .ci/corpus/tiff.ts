import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { load } from 'bytetag/node';
import { type Entry, Tag, Tiff } from '../../samples/tiff/model';
import { type Checks, expectedText, identityChecks, resave, tool } from './support';

/** Compares an entry with a line such as `BitsPerSample (258) SHORT (3) 3<8 8 8>`. */
function compareEntry({ tag, type, count, values }: Entry, line: string[], file: Buffer): void {
  assert.deepEqual([tag, type, count], line.slice(1, 4).map(Number));
  // tiffdump shows only the first 24 values.
  const shown = line[4].replace(/ \.\.\.$/, '');
  if (typeof values === 'string') {
    return assert.equal(values.slice(0, 24).replaceAll('\0', '\\0'), shown);
  }
  shown.split(' ').forEach((text, i) => {
    const [value, number] = [values[i], Number(text)];
    if (value instanceof Uint8Array) {
      assert.deepEqual(Buffer.from(value), file.subarray(number, number + value.length));
    } else if (value && typeof value === 'object' && 'numerator' in value) {
      assert.equal(Number((value.numerator / value.denominator).toPrecision(6)), number);
    } else assert.equal(Number(value), number);
  });
}

async function compare(path: string, dump: string): Promise<void> {
  const { byteOrder, pages } = await load(Tiff, path);
  const [header, ...directories] = dump.split(/^Directory /m);
  assert.ok(header.includes(`<${byteOrder}-endian>`), header);
  assert.equal(pages.length, directories.length);
  pages.forEach(({ entries }, page) => {
    const lines = [...directories[page].matchAll(/^\S+ \((\w+)\) \w+ \((\d+)\) (\d+)<(.*)>$/gm)];
    assert.equal(entries.length, lines.length);
    entries.forEach((entry, i) => compareEntry(entry, lines[i], readFileSync(path)));
  });
}

export const tiffChecks: Checks = {
  ...identityChecks(Tiff),

  'has the tags and strips that tiffdump saw': (path) =>
    compare(path, expectedText(path, 'tiffdump')),

  async 'is the same to tiffcmp after a save'(path, out) {
    await resave(Tiff, path, out);
    assert.match(tool('tiffcmp', path, out), /^(Directory \d+:\n)*$/);
    await compare(out, tool('tiffdump', out));
  },

  async 'keeps its pixels with a new tag'(path, out) {
    await resave(Tiff, path, out, ({ pages }) => {
      for (const page of pages) page.set(Tag.Artist, 'A new artist');
    });
    // With -t, tiffcmp goes on to the pixels although the tags differ.
    tool('tiffcmp', '-t', path, out);
    const { pages } = await load(Tiff, path);
    assert.equal(tool('tiffinfo', '-D', out).match(/Artist: A new artist/g)?.length, pages.length);
  },

  async 'is read and saved as a tiled, compressed BigTIFF'(path, out) {
    const big = `${out}.big`;
    tool('tiffcp', '-8', '-t', '-w', '16', '-l', '16', '-c', 'lzw', path, big);
    await compare(big, tool('tiffdump', big));
    await resave(Tiff, big, out);
    await compare(out, tool('tiffdump', out));
    assert.equal(
      tool('tiffinfo', '-d', out).replace(/^TIFF Dir.*/gm, ''),
      tool('tiffinfo', '-d', big).replace(/^TIFF Dir.*/gm, ''),
    );
  },
};
