// Drives the page of `bytetag explore` in headless Chromium, which must be on PATH.
import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { deflateSync, inflateSync } from 'node:zlib';
import type { Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { explore, makeFolder } from '../spec/cli/command';
import { byte, find, gradient, logModel, press, records, row, runChecks, texts } from './browser';

/** The page follows its server, so what it shows has to be waited for. */
async function shows(page: Page, selector: string, expected: string[] | RegExp): Promise<void> {
  const fits = (found: string[]): boolean =>
    expected instanceof RegExp
      ? expected.test(found.join('\n'))
      : isDeepStrictEqual(found, expected);
  for (let tries = 0; tries < 3000 && !fits(await texts(page, selector)); tries++) await sleep(10);
  const found = await texts(page, selector);
  assert.ok(fits(found), `${selector} shows ${JSON.stringify(found)}, not ${expected}`);
}

type Check = (
  page: Page,
  path: (name: string) => string,
  stop: () => Promise<unknown>,
) => Promise<void>;

/** Explores the last of the files, with `m.ts` if there is one. */
function exploring(files: () => Record<string, string | Uint8Array>, check: Check) {
  return async (page: Page): Promise<void> => {
    const contents = files();
    const folder = makeFolder(contents);
    const path = (name: string): string => join(folder, name);
    const { address, stop } = await explore(Object.keys(contents).map(path));
    try {
      await page.goto(address);
      await page.waitForSelector('#side .row');
      await check(page, path, stop);
    } finally {
      await page.goto('about:blank');
      await stop();
      rmSync(folder, { recursive: true });
    }
  };
}

const smallLog = () => ({ 'm.ts': logModel('@U32 id; @U32 level;'), 'log.bin': records(500, 8) });

const CHECKS = {
  'a save of the model or the file shows, and the place is kept': exploring(
    smallLog,
    async (page, path) => {
      await find(page, 'entries[299]');
      await press(page, 'ArrowLeft', 'ArrowDown', 'ArrowDown');
      await shows(page, '#tree .chosen .label', ['id300']);
      await shows(page, '#hex .byte.chosen', ['2c', '01', '00', '00']);
      const place = () =>
        Promise.all([
          texts(page, '#hex .address'),
          page.$eval('#tree', (tree) => tree.querySelector('.chosen')!.getBoundingClientRect().y),
        ]);
      const before = await place();

      writeFileSync(path('m.ts'), logModel('@U32 id; @U16 low; @U16 high;'));
      await shows(page, '#tree .label', /high257/);
      assert.deepEqual(await place(), before);
      await shows(page, '#detail b', ['Log.entries[300].id']);
      await shows(page, '#tree [aria-expanded=false] .label', ['[299]Entry']);

      const bytes = records(500, 8);
      bytes.writeUInt32LE(77, 300 * 8);
      writeFileSync(path('log.bin'), bytes, { flag: 'r+' });
      await shows(page, '#tree .chosen .label', ['id77']);
      await shows(page, '#hex .byte.chosen', ['4d', '00', '00', '00']);
      assert.deepEqual(await place(), before);

      writeFileSync(path('m.ts'), logModel('@U32 renamed; @U32 level;'));
      await shows(page, '#detail b', ['Log.entries[300].renamed']);
    },
  ),

  'a slow read says that it is under way': exploring(smallLog, async (page, path) => {
    const gate = JSON.stringify(path('go'));
    const waiting = `import { existsSync } from 'node:fs';
      while (!existsSync(${gate})) await new Promise((resolve) => setTimeout(resolve, 10));`;
    await shows(page, '#busy:visible', []);
    writeFileSync(path('m.ts'), waiting + logModel('@U32 late; @U32 level;'));
    await shows(page, '#busy:visible', ['Working…']).finally(() => writeFileSync(path('go'), ''));
    await shows(page, '#tree .label', /late/);
    await shows(page, '#busy:visible', []);
  }),

  'a broken model shows its error over the last good tree': exploring(
    smallLog,
    async (page, path, stop) => {
      writeFileSync(path('m.ts'), logModel('@U32 id = ;'));
      await shows(page, '#problem:visible', /m\.ts:2: Unexpected ";"/);
      await press(page, 'End');
      await shows(page, '#detail b', ['Log.entries[499].level']);
      writeFileSync(path('m.ts'), logModel('@U32 id; @U16 level;'));
      await shows(page, '#problem:visible', []);
      await shows(page, '#error:visible', /^Log\.entries\[666\]\.level at byte 4000/);
      await stop();
      await shows(page, '#problem:visible', /has stopped/);
    },
  ),

  'a value is edited, and the new file downloaded': exploring(
    () => ({ 'a.png': gradient() }),
    async (page, path) => {
      await page.dblclick(`${row('bitDepth')} .value`);
      await page.fill('#draft', '300');
      await press(page, 'Enter');
      await shows(page, '#refusal:visible', /bitDepth|bit depth/);
      await press(page, 'Escape');
      await find(page, 'small gradient');
      await press(page, 'F2');
      await shows(page, '#edited:visible', ['Png.chunks[1].data.text']);
      assert.equal(await page.inputValue('#draft'), 'A small gradient');
      await page.keyboard.type('Dawn/dusk');
      await press(page, 'Enter');
      await shows(page, '#tree .chosen .value', ['"Dawn/dusk"']);
      await shows(page, '#hex .selected', []);

      const [download] = await Promise.all([
        page.waitForEvent('download'),
        page.click('#download'),
      ]);
      assert.equal(download.suggestedFilename(), 'a.edited.png');
      const edited = readFileSync(await download.path());
      assert.ok(edited.includes('\0\0\0\x0ftEXtTitle\0Dawn/dusk'));
      assert.deepEqual(PNG.sync.read(edited).data, PNG.sync.read(Buffer.from(gradient())).data);
      assert.ok(readFileSync(path('a.png')).equals(gradient()));
      await page.click('#discard');
      await shows(page, '#tree .chosen .value', ['"A small gradient"']);
      await shows(page, '#download:visible', []);
    },
  ),

  'a field in decoded bytes is edited there': exploring(
    () => ({
      'm.ts': `import { Field, Process, Str, U8 } from 'bytetag';
        import { zlib } from 'bytetag/node';
        class Song { @U8 tempo; @Str title; }
        export default class Packed { @Process(zlib) @Field(Song) song; }`,
      'packed.bin': deflateSync('xIntro\0'),
    }),
    async (page) => {
      await page.click(row('title'));
      await shows(page, '#decoded-from', ['These are the decoded bytes of Packed.song.']);
      await press(page, 'F2');
      await page.fill('#draft', 'Hi');
      await press(page, 'Enter');
      await shows(page, '#hex .byte.chosen', ['48', '69', '00']);
      const saved = await fetch(
        new URL((await page.getAttribute('#download', 'href'))!, page.url()),
      );
      assert.equal(`${inflateSync(await saved.arrayBuffer())}`, 'xHi\0');
    },
  ),
  'all of three million records in 51 MB can be browsed': exploring(
    () => ({
      'm.ts': logModel('@U32 id; @U32 time; @U8 kind; @U32 x; @U32 y;'),
      'log.bin': records(3_000_000, 17),
    }),
    async (page) => {
      await shows(page, '#size', ['51,000,000 bytes, 18,000,002 parts']);
      await press(page, 'End');
      await shows(page, '#detail b', ['Log.entries[2999999].y']);
      await page.hover(byte(17 * 2_999_999));
      await shows(page, '#tree .pointed .value', ['2999999']);
      await find(page, 'entries[1500000].id');
      await shows(page, '#hex .byte.chosen', ['60', 'e3', '16', '00']);
      await find(page, '80 84 1e 00 01');
      await shows(page, '#tree .chosen .label', ['id2000000']);
      const [top] = await texts(page, '#hex .address');
      await page.hover(byte(34_000_000));
      await page.mouse.wheel(0, 44);
      await shows(page, '#hex .row:first-child .address', [
        (parseInt(top, 16) + 32).toString(16).padStart(8, '0'),
      ]);
      assert.ok((await page.locator('*').count()) < 3000);
    },
  ),
};

runChecks(CHECKS).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
