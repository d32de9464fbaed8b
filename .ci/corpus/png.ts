import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { load } from 'bytetag/node';
import { PNG } from 'pngjs';
import { Png } from '../../samples/png/model';
import { type Checks, expectedJson, resave, tool } from './support';

/** What pngcheck objects to, if anything. It refuses the year 1970, which one PngSuite file has. */
function objection(path: string): string {
  const { error, stdout } = spawnSync('pngcheck', ['-q', path], { encoding: 'latin1' });
  assert.ifError(error);
  return stdout.replaceAll(path, '');
}

export const pngChecks: Checks = {
  async 'has the expected header and chunks'(path) {
    const png = await load(Png, path);
    const { width, height, bitDepth, colorType } = png.header;
    const chunks = png.chunks.map(({ type, length }) => [type, length]);
    assert.deepEqual({ width, height, bitDepth, colorType, chunks }, expectedJson(path));
  },

  async 'saves back byte for byte'(path, out) {
    assert.deepEqual(await resave(Png, path, out), readFileSync(path));
  },

  async 'suits pngjs and pngcheck with new text'(path, out) {
    const edited = await resave(Png, path, out, (png) => {
      png.setText('Title', 'A new title');
      png.setText('Comment', '日本語');
    });
    assert.deepEqual(PNG.sync.read(edited).data, PNG.sync.read(readFileSync(path)).data);
    assert.equal(objection(out), objection(path));
    if (!objection(path)) assert.match(tool('pngcheck', '-t', out), /Title:\s+A new title\n/);
  },
};
