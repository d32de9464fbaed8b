import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { create } from 'bytetag';
import { Jpeg, Segment } from '../../samples/jpeg/model';
import { Tag, Tiff } from '../../samples/tiff/model';
import { type Checks, identityChecks, resave } from './support';

function exiftool(wanted: string[], paths: string[]): Record<string, unknown>[] {
  const flags = ['-j', '-a', '-n', '-G1:4', ...wanted];
  const { stdout } = spawnSync('exiftool', [...flags, ...paths], { maxBuffer: 2 ** 28 });
  return JSON.parse(`${stdout}`);
}

/** Every tag, maker notes and thumbnails included, and every warning. */
const EVERYTHING = ['-b', '-u', '-all', '-validate', '-warning', '--File:all'];

/** ExifTool reads no tag of a photo that is cut off, so it gets copies that are filled up. */
function tagsOf(original: string, saved: string): Record<string, unknown>[] {
  const tags = exiftool(EVERYTHING, [original, saved]);
  if (!warningsIn(tags[0]).includes('JPEG format error')) return tags;
  const end = Buffer.concat([Buffer.alloc(2 ** 16), Buffer.from('ffda0002ffd9', 'hex')]);
  const copies = [original, saved].map((path, index) => {
    writeFileSync(`${saved}.${index}`, Buffer.concat([readFileSync(path), end]));
    return `${saved}.${index}`;
  });
  return exiftool(EVERYTHING, copies);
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

/** The photos with a preview that is too large to lie in their Exif. */
export const previewsCompared = new Set<string>();
const LARGEST_SEGMENT = 2 ** 16;

/**
 * For each photo, the images that its offsets lead to. ExifTool is not asked for the images, since
 * it then searches for one whose offset is stale, and reports where it has found it.
 */
function imagesOf(...paths: string[]): Buffer[][] {
  const names = ['PreviewImage', 'MPImage'].flatMap((it) => [`-${it}Start`, `-${it}Length`]);
  return exiftool([...names, '-ThumbnailOffset', '-ThumbnailLength'], paths).map((tags, index) => {
    const file = readFileSync(paths[index]);
    return Object.keys(tags)
      .filter((name) => /(Start|Offset)$/.test(name) && tags[name])
      .map((name) => {
        const start = Number(tags[name]);
        return file.subarray(
          start,
          start + Number(tags[name.replace(/(Start|Offset)$/, 'Length')]),
        );
      })
      .filter((image) => image.indexOf('d8ff', 0, 'hex') === 1);
  });
}

/** Requires the same tags, images and trailers, and no new warning but those that are `expected`. */
function compare(path: string, out: string, expected?: RegExp): Record<string, unknown> {
  const [before, after] = tagsOf(path, out);
  assert.deepEqual(contentOf(after), contentOf(before));
  const added = warningsIn(after).filter((it) => !warningsIn(before).includes(it));
  assert.deepEqual(
    added.filter((it) => !expected?.test(`${it}`)),
    [],
  );
  const [images, moved] = imagesOf(path, out);
  assert.ok(Buffer.concat(moved).equals(Buffer.concat(images)), 'an offset has lost its image');
  if (images.some(({ length }) => length > LARGEST_SEGMENT)) previewsCompared.add(path);
  return after;
}

const comment = (): Segment =>
  create(Segment, { marker: 0xfe, data: new Uint8Array(100).fill(65) });

export const jpegChecks: Checks = {
  ...identityChecks(Jpeg),

  async 'keeps all else when a tag is set'(path, out) {
    let hadExif = false;
    await resave(Jpeg, path, out, (jpeg) => {
      hadExif = !!jpeg.exif;
      (jpeg.exif ??= new Tiff()).first.set(Tag.Artist, ARTIST);
    });
    // Exif with one tag lacks those that the standard asks for.
    const after = compare(path, out, hadExif ? undefined : /^Missing required/);
    assert.ok(
      Object.entries(after).some(([name, it]) => /^IFD0:.*Artist$/.test(name) && it === ARTIST),
    );
  },

  async 'keeps all else when segments are added, and is as before when they are removed'(
    path,
    out,
  ) {
    await resave(Jpeg, path, out, ({ segments }) => {
      segments.splice(-1, 0, comment());
      segments.unshift(comment());
    });
    compare(path, out);
    const restored = await resave(Jpeg, out, `${out}.restored`, ({ segments }) => {
      segments.shift();
      segments.splice(-2, 1);
    });
    assert.ok(restored.equals(readFileSync(path)));
  },
};
