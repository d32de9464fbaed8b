import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { Jpeg } from '../../samples/jpeg/model';
import { Tag, Tiff } from '../../samples/tiff/model';
import { type Checks, identityChecks, resave } from './support';

/** Every tag, maker notes and thumbnails included, and every warning. */
function exiftool(...paths: string[]): Record<string, unknown>[] {
  const flags = [
    '-j',
    '-b',
    '-a',
    '-u',
    '-n',
    '-G1:4',
    '-all',
    '-validate',
    '-warning',
    '--File:all',
  ];
  const { stdout } = spawnSync('exiftool', [...flags, ...paths], { maxBuffer: 2 ** 28 });
  return JSON.parse(`${stdout}`);
}

/** ExifTool reads no tag of a photo that is cut off, so it gets copies that are filled up. */
function tagsOf(original: string, saved: string): Record<string, unknown>[] {
  const tags = exiftool(original, saved);
  if (!warningsIn(tags[0]).includes('JPEG format error')) return tags;
  const end = Buffer.concat([Buffer.alloc(2 ** 16), Buffer.from('ffda0002ffd9', 'hex')]);
  const copies = [original, saved].map((path, index) => {
    writeFileSync(`${saved}.${index}`, Buffer.concat([readFileSync(path), end]));
    return `${saved}.${index}`;
  });
  return exiftool(...copies);
}

const ARTIST = 'An artist whose name takes some room';
const MAY_CHANGE = /^(SourceFile|System:|ExifTool:|IFD0:.*Artist$)|(Offset|Start)$/;

const warningsIn = (tags: object): unknown[] =>
  Object.entries(tags).flatMap(([name, text]) => (name.endsWith('Warning') ? [text] : []));

const contentOf = (tags: object): string[] =>
  Object.entries(tags)
    .filter(([name]) => !MAY_CHANGE.test(name))
    .map(([name, value]) => `${name.replace(/:(Copy\d+)?:/, ':')} ${JSON.stringify(value)}`)
    .sort();

export const jpegChecks: Checks = {
  ...identityChecks(Jpeg),

  async 'keeps all else when a tag is set'(path, out) {
    let hadExif = false;
    await resave(Jpeg, path, out, (jpeg) => {
      hadExif = !!jpeg.exif;
      (jpeg.exif ??= new Tiff()).first.set(Tag.Artist, ARTIST);
    });
    const [before, after] = tagsOf(path, out);
    assert.ok(
      Object.entries(after).some(([name, it]) => /^IFD0:.*Artist$/.test(name) && it === ARTIST),
    );
    assert.deepEqual(contentOf(after), contentOf(before));
    const added = warningsIn(after).filter((it) => !warningsIn(before).includes(it));
    // Exif with one tag lacks those that the standard asks for.
    assert.deepEqual(
      added.filter((it) => hadExif || !/^Missing required/.test(`${it}`)),
      [],
    );
  },
};
