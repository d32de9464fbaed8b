import assert from 'node:assert/strict';
import { load } from 'bytetag/node';
import { Mp4 } from '../../samples/mp4/model';
import { type Checks, identityChecks, resave, tool } from './support';

const framesOf = (path: string): string =>
  tool('ffmpeg', '-v', 'error', '-i', path, '-map', '0', '-c', 'copy', '-f', 'framemd5', '-');

function titleOf(path: string): string | undefined {
  const json = tool('ffprobe', '-v', 'error', '-show_format', '-of', 'json', path);
  return JSON.parse(Buffer.from(json, 'latin1').toString()).format.tags?.title;
}

function retitle(title: string): Checks[string] {
  return async (path, out) => {
    await resave(Mp4, path, out, (movie) => (movie.title = title));
    assert.equal(titleOf(out), title);
    assert.equal(framesOf(out), framesOf(path));
  };
}

export const mp4Checks: Checks = {
  ...identityChecks(Mp4),

  async 'has the title that ffprobe sees'(path) {
    assert.equal((await load(Mp4, path)).title, titleOf(path));
  },

  'takes a short title': retitle('A'),
  'takes a long title': retitle('Un été à Kyōto, '.repeat(20)),
};
