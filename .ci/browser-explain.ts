// Drives the page of `bytetag explain --html` in headless Chromium, which must be on PATH.
// With --picture FILE it also saves the screenshot that the manual shows.
import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { deflateSync } from 'node:zlib';
import type { Page } from 'playwright-core';
import { bytetag, makeFolder } from '../spec/cli/command';
import { byte, detail, find, gradient, labels, press, row, runChecks, texts } from './browser';

const PNG_MODEL = `${join(__dirname, '../samples/png/model.ts')}#Png`;
const MARKUP = '</script><img src=x onerror=alert(1)>';

const folder = makeFolder({
  'models.ts': `
    import { At, Bits, codec, Field, Flag, Length, Bytes, Process, Rest, Skip, Str, U32, U8 } from 'bytetag';
    import { zlib } from 'bytetag/node';
    class Sample { @U32 id = 0; @U32 level = 0; @Length(32) @Bytes data; }
    export class Log { @Rest @Field(Sample) samples; }
    export const Octets = codec.array(codec.u8);
    export class Note { @Rest @Str text; }
    export class Mixed { @Flag on; @Bits(7) level; @At(3) @Str far; }
    export class Packed { @U8 version; @Process(zlib) @Field(Mixed) body; }
    export class Holes { @Skip(2) @U8 id; @Length(4) @Bytes blob; }`,
});
const model = (name: string): string => `${join(folder, 'models.ts')}#${name}`;

type Open = (
  model: string | undefined,
  name: string,
  bytes: Uint8Array,
  status?: number,
) => Promise<void>;

const CHECKS: Record<string, (page: Page, open: Open) => Promise<void>> = {
  async 'pointing at a field highlights its bytes'(page, open) {
    await open(PNG_MODEL, 'gradient.png', gradient());
    await page.hover(row('height'));
    assert.deepEqual(await texts(page, '#hex .byte.pointed'), ['00', '00', '00', '18']);
    assert.equal(await page.locator('#hex .byte.pointed').first().getAttribute('data-at'), '20');
    assert.equal(await detail(page), 'Png.chunks[0].data.height');
    await page.hover('h1');
    assert.deepEqual(await texts(page, '.pointed'), []);
  },
  async 'pointing at a byte highlights its field, or the closed one that hides it'(page, open) {
    await open(PNG_MODEL, 'gradient.png', gradient());
    await page.hover(byte(24));
    assert.deepEqual(await labels(page, 'pointed'), ['bitDepth']);
    await page.click(`${row('[0]')} .twist`);
    await page.hover(byte(24));
    assert.deepEqual(await labels(page, 'pointed'), ['[0]']);
    await page.click(byte(24));
    assert.deepEqual(await labels(page, 'chosen'), ['bitDepth']);
  },
  async 'bit fields share a byte, and a field at an offset shows its target'(page, open) {
    await open(model('Mixed'), 'mixed', Uint8Array.of(0x85, 0, 0, 0x68, 0x69, 0));
    await page.hover(byte(0));
    assert.deepEqual(await labels(page, 'pointed'), ['on', 'level']);
    await page.hover(row('far'));
    assert.deepEqual(await texts(page, '#hex .byte.pointed'), ['68', '69', '00']);
    assert.equal(await page.locator('#hex .byte.unread').count(), 2);
  },
  async 'a field in decoded bytes shows those, with their gaps'(page, open) {
    const stored = deflateSync(Uint8Array.of(0x85, 0xaa, 0xbb, 0x68, 0x69, 0));
    await open(model('Packed'), 'packed', Uint8Array.of(1, ...stored));
    await page.click(row('far'));
    assert.deepEqual(await texts(page, '#hex .byte.chosen'), ['68', '69', '00']);
    assert.deepEqual(await texts(page, '#hex .byte.unread'), ['aa', 'bb']);
    await page.click(byte(1));
    assert.deepEqual(await labels(page, 'chosen'), ['(gap)']);
    await page.click('#leave');
    assert.equal(await detail(page), 'Packed.body');
    assert.equal(await page.locator('#hex .byte.chosen').count(), stored.length);
  },
  async 'a failure in decoded bytes is shown in them'(page, open) {
    await open(model('Packed'), 'cut', Uint8Array.of(1, ...deflateSync('abcde')), 1);
    await page.waitForSelector('#leave');
    assert.equal(await page.locator('#hex .byte.stop').getAttribute('data-at'), '3');
  },
  async 'the keyboard reaches everything'(page, open) {
    await open(PNG_MODEL, 'gradient.png', gradient());
    await press(page, 'Home', 'ArrowDown', 'ArrowDown', 'ArrowRight', 'ArrowLeft', 'ArrowDown');
    assert.equal(await detail(page), 'Png.chunks[1]');
    assert.equal(await page.locator(row('width')).count(), 0);
    await press(page, 'Shift+Tab', 'Home', 'ArrowDown');
    assert.deepEqual(await labels(page, 'chosen'), ['width']);
    await find(page, 'software');
    assert.equal(await detail(page), 'Png.chunks[2].data.keyword');
  },
  async 'a failure is named, and its place is shown'(page, open) {
    await open(PNG_MODEL, 'cut.png', gradient().subarray(0, 31), 1);
    assert.match((await texts(page, '#error'))[0], /^Png\.chunks\[0\]\.crc at byte 29/);
    assert.deepEqual(await labels(page, 'chosen'), ['crc']);
    assert.equal(await page.locator('#hex .byte.stop').getAttribute('data-at'), '29');
  },
  async 'a failure far down is scrolled to'(page, open) {
    await open(PNG_MODEL, 'cut.png', gradient().subarray(0, -1), 1);
    await page.evaluate(() => new Promise(requestAnimationFrame));
    const pane = (await page.locator('#hex').boundingBox())!;
    const stop = (await page.locator('#hex .byte.stop').boundingBox())!;
    assert.ok(stop.y >= pane.y && stop.y + stop.height <= pane.y + pane.height);
  },
  async 'an empty file has a page'(page, open) {
    await open(PNG_MODEL, 'empty', new Uint8Array(), 1);
    await press(page, 'Shift+Tab', 'End');
    assert.equal(await page.locator('#hex .byte.stop').count(), 1);
  },
  async 'markup in a file and in its name stays text'(page, open) {
    await open(model('Note'), '<img src=y>', Buffer.from(MARKUP));
    await page.hover(row('text'));
    assert.deepEqual(await texts(page, `${row('text')} .value`), [`"${MARKUP}"`]);
    assert.equal(await page.title(), '<img src=y>');
    assert.equal(await page.locator('img').count(), 0);
  },
  async 'it opens on the first field'(page, open) {
    await open(undefined, 'gradient.png', gradient());
    assert.equal(await detail(page), 'Png.(magic)');
  },
  async 'the bytes are searched for text and hex, and then the fields'(page, open) {
    await open(
      PNG_MODEL,
      'zipped.png',
      Buffer.concat([gradient(), Buffer.from('..PK\x03\x04 width pk')]),
    );
    const hit = async (): Promise<string[]> => [
      (await texts(page, '#hex .char.selected')).join(''),
      ...(await texts(page, '#found')),
    ];
    await find(page, '50 4b 03 04');
    assert.deepEqual(await hit(), ['PK··', '1 of 1 in the bytes']);
    assert.equal(await detail(page), 'Png.trailer');
    await find(page, 'PK');
    assert.deepEqual(await hit(), ['PK', '1 of 2 in the bytes']);
    await press(page, '/', 'Enter');
    assert.deepEqual(await hit(), ['pk', '2 of 2 in the bytes']);
    await press(page, 'Shift+Enter', 'Escape');
    assert.deepEqual(await hit(), ['PK', '1 of 2 in the bytes']);
    await find(page, 'width');
    await press(page, '/', 'Enter', 'Escape');
    assert.equal(await detail(page), 'Png.chunks[0].data.width');
    await page.selectOption('#scope', 'hex');
    await find(page, 'PK');
    assert.deepEqual(await texts(page, '#found'), ['not found']);
  },
  async 'a file with no model opens on its strings'(page, open) {
    await open(
      undefined,
      'unknown',
      Buffer.concat([Buffer.from(`\x01${MARKUP}\0\x01`), Buffer.from('Bass', 'utf16le')]),
    );
    assert.deepEqual(await texts(page, '#strings .label > :first-child'), [MARKUP, 'Bass']);
    await press(page, 'ArrowDown', 'ArrowDown');
    assert.equal((await texts(page, '#hex .char.selected')).join(''), 'B·a·s·s·');
    assert.equal(await page.locator('img').count(), 0);
  },
  async 'gaps are marked, counted and listed'(page, open) {
    await open(model('Holes'), 'holes', new Uint8Array(10), 1);
    assert.deepEqual(await texts(page, '#share > *'), [
      'The model covers 50%',
      ' 10% in fields',
      ' 40% raw bytes',
      ' 20% skipped',
      ' 30% unread',
    ]);
    assert.match((await texts(page, '#error'))[0], /or pass --trailing ignore$/);
    assert.equal(await page.locator('#hex .byte.skipped').count(), 2);
    assert.equal(await page.locator('#hex .byte.unread').count(), 3);
    await page.click('[aria-controls=gaps]');
    await page.click('#gaps .row >> nth=1');
    assert.deepEqual(await texts(page, '#gaps .at'), ['0x0', '0x3', '0x7']);
    assert.deepEqual(await texts(page, 'mark'), ['Selected 0x3 to 0x6, 4 bytes (0x4)']);
  },
  async 'it fits in half a screen, beside an editor'(page, open) {
    await page.setViewportSize({ width: 860, height: 600 });
    await open(PNG_MODEL, 'gradient.png', gradient());
    for (const selector of ['[aria-controls=gaps]', '#tree', '#readings', '#scope']) {
      const { x, width } = (await page.locator(selector).boundingBox())!;
      assert.ok(x + width <= 860, `${selector} ends at ${x + width}`);
    }
  },
  async 'a range is selected by dragging or by keys, read, and copied'(page, open) {
    await open(undefined, 'numbers', Buffer.from('00feffffffffffffff00', 'hex'));
    await page.hover(byte(4));
    await page.mouse.down();
    await page.hover(byte(2));
    await page.mouse.up();
    await press(page, 'Shift+ArrowLeft');
    assert.deepEqual(await texts(page, '#hex .byte.selected'), ['fe', 'ff', 'ff', 'ff']);
    const little = await texts(page, '#readings tr:nth-child(2) td');
    assert.deepEqual(little.slice(0, 6), [
      '65534',
      '-2',
      '4294967294',
      '-2',
      '18446744073709551614',
      '-2',
    ]);
    await press(page, 'Control+c', '/', 'Control+v');
    assert.equal(await page.inputValue('#search'), 'fe ff ff ff');
    await page.click(byte(0));
    assert.deepEqual(await texts(page, '.selected'), []);
  },
  async 'a 10 MB file of a million parts has few elements, and can be crossed'(page, open) {
    const bytes = Buffer.alloc(40 * 249_999, 'sample data');
    for (let id = 0; id < 249_999; id++) bytes.writeUInt32LE(id, 40 * id);
    await open(model('Log'), 'log.bin', bytes);
    await press(page, 'End');
    assert.equal(await detail(page), 'Log.samples[249998].data');
    await page.hover(byte(40 * 249_998));
    assert.deepEqual(await texts(page, '#tree .pointed .value'), ['249998']);
    await find(page, '@5000000');
    assert.equal(await detail(page), 'Log.samples[125000].id');
    await page.hover(byte(5_000_004));
    assert.deepEqual(await labels(page, 'pointed'), ['level']);
    await page.mouse.wheel(0, -1e8);
    await page.waitForSelector(byte(0));
    await page.mouse.wheel(0, 1e8);
    await page.waitForSelector(byte(bytes.length - 1));
    assert.ok((await page.locator('*').count()) < 3000);
  },
  async 'ten million elements are folded'(page, open) {
    await open(model('Octets'), 'octets.bin', new Uint8Array(10_000_000));
    await press(page, 'End');
    assert.deepEqual(await texts(page, '#tree .chosen .value'), ['9000000 elements']);
  },
};

async function savePicture(page: Page, open: Open): Promise<void> {
  await open(PNG_MODEL, 'gradient.png', gradient());
  await page.click(row('width'));
  await page.hover(`${row('text')} >> nth=0`);
  await page.screenshot({ path: process.argv[3] });
}

function opener(page: Page): Open {
  return async (reference, name, bytes, expected = 0) => {
    const html = join(folder, 'page.html');
    writeFileSync(join(folder, name), bytes);
    const args = ['explain', ...(reference ? [reference] : []), join(folder, name), '--html', html];
    const { status, err } = await bytetag(args);
    assert.equal(status, expected, err);
    await page.goto(pathToFileURL(html).href);
    await page.waitForSelector('#side .row');
  };
}

const checks = Object.entries(
  process.argv[2] === '--picture' ? { 'the picture': savePicture } : CHECKS,
);
runChecks(
  Object.fromEntries(checks.map(([title, check]) => [title, (page) => check(page, opener(page))])),
)
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  })
  .finally(() => rmSync(folder, { recursive: true }));
