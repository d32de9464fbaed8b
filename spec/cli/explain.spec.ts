import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { bytetag, screen } from './command';
import { TRACK, useProject } from './fixtures';

const { path, model } = useProject();
const explain = (name, stdin, ...flags) =>
  bytetag(['explain', model(name), '-', ...flags], { stdin });

const DUMP = `\
00000000                                     Track
00000000  02 01                    ..          id: 258
00000002                                       title: "hé"
00000002  03                       .             (length): 3
00000003  68 c3 a9                 h..
`;

test('prints the annotated dump', async () => {
  expect(await explain('Track', TRACK)).toMatchObject({ status: 0, out: DUMP, err: '' });
});

test.each([
  [true, {}, true],
  [true, { NO_COLOR: '1' }, false],
  [true, { NO_COLOR: '' }, true],
  [true, { TERM: 'dumb' }, false],
  [false, { FORCE_COLOR: '1' }, true],
])('on a terminal (%s) with %j, colour is %s', async (isTTY, env, coloured) => {
  const args = ['explain', model('Track'), path('track.bin')];
  const { out } = await bytetag(args, { stdout: screen(isTTY), env });
  expect(out.includes('\x1b[32m258\x1b[0m')).toBe(coloured);
  expect(out.replaceAll('\x1b', '').replace(/\[[\d;]+m/g, '')).toBe(DUMP);
});

test('shows what was read before it fails', async () => {
  const { status, out, err } = await explain('Track', TRACK.subarray(0, 4));
  expect(status).toBe(1);
  expect(out).toMatch(/id: 258\n.*title <- stopped here/);
  expect(err).toBe('bytetag: Track.title at byte 3 (0x3): needs 3 bytes, 1 left\n');
});

test('folds long arrays unless told otherwise', async () => {
  const bytes = new Uint8Array(150);
  expect((await explain('Numbers', bytes)).out).toContain('(more): 50 elements');
  expect((await explain('Numbers', bytes, '--max-elements', 'all')).out).toContain('[149]: 0');
  expect((await explain('Numbers', bytes, '--max-parts', '10')).out).toContain('140 elements');
});

test('--all explains a header and records', async () => {
  const input = [Buffer.from('L\x02'), TRACK, TRACK, Buffer.from('!')];
  const { out, err } = await explain('Track', input, '--all', '--header', model('Head'));
  expect(out).toMatch(/\(header\): Head[^]*00000002 +\[0\]: Track[^]*00000008 +\[1\]: Track/);
  expect(err).toContain('Track[2].id at byte 14');
  expect((await explain('Versioned', '!', '--all')).err).toContain('takes no bytes');
});

test('--html writes one page that holds the file, and none of it as markup', async () => {
  const title = '</script><b id=evil>';
  const input = Buffer.from(`\0\0\x14${title}`);
  expect(await explain('Track', input, '--html', path('page.html'))).toMatchObject({
    status: 0,
    out: '',
  });
  const page = readFileSync(path('page.html'), 'utf8');
  const block = (id) =>
    gunzipSync(Buffer.from(new RegExp(`id="${id}"[^>]*>([^<]*)`).exec(page)![1], 'base64'));
  expect(page).not.toMatch(/evil|https?:/);
  expect(block('packed-bytes')).toEqual(input);
  expect(JSON.parse(`${block('packed-tree')}`)).toMatchObject({
    names: ['Track', 'id', 'title', '(length)'],
    values: ['', '0', `"${title}"`, '20'],
    parents: [-1, 0, 0, 2],
    bitOffsets: [0, 0, 16, 16],
  });
  const [, script] = /<script>([^]*)<\/script>/.exec(page)!;
  expect(page).toContain(`'sha256-${createHash('sha256').update(script).digest('base64')}'`);
  expect(() => new Function(script)).not.toThrow();
});

test('under --all, a record sees the one before it, as it does in decode', async () => {
  writeFileSync(
    path('chained.ts'),
    `import { Bytes, Length, U8 } from 'bytetag';
    export default class Link {
      @Length((_, context) => context.previous?.next ?? 0) @Bytes data;
      @U8 next;
    }`,
  );
  const stdin = Uint8Array.of(2, 0x61, 0x62, 0);
  const { status, out } = await bytetag(['explain', path('chained.ts'), '-', '--all'], { stdin });
  expect(status).toBe(0);
  expect(out).toMatch(/\[1\]: Link\n00000001 {2}61 62 +ab +data: 2 bytes\n.*next: 0\n$/);
});
