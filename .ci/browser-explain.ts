// Drives the page of `bytetag explain --html` in headless Chromium, which must be on PATH.
// With --picture FILE it also saves the screenshot that the manual shows.
import assert from 'node:assert/strict';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { decode, encode } from 'bytetag';
import { chromium, type Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { Png } from '../samples/png/model';
import { bytetag, makeFolder } from '../spec/cli/command';
import { fail, pass, summarize } from './tally';

const FLAGS = [
  '--disable-gpu',
  '--disable-lcd-text',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const PNG_MODEL = `${join(__dirname, '../samples/png/model.ts')}#Png`;
const MARKUP = '</script><img src=x onerror=alert(1)>';

const folder = makeFolder({
  'models.ts': `
    import { At, Bits, codec, Field, Flag, Length, Bytes, Rest, Str, U32 } from 'bytetag';
    class Sample { @U32 id = 0; @U32 level = 0; @Length(32) @Bytes data; }
    export class Log { @Rest @Field(Sample) samples; }
    export const Octets = codec.array(codec.u8);
    export class Note { @Rest @Str text; }
    export class Mixed { @Flag on; @Bits(7) level; @At(3) @Str far; }`,
});
const model = (name: string): string => `${join(folder, 'models.ts')}#${name}`;

function gradient(): Uint8Array {
  const image = new PNG({ width: 24, height: 24 });
  image.data.forEach(
    (_, i) => (image.data[i] = i % 4 === 3 ? 255 : ((i >> 2) ** 2 * (i % 4)) >> 9),
  );
  const png = decode(Png, PNG.sync.write(image));
  png.setText('Title', 'A small gradient');
  png.setText('Software', 'bytetag');
  return encode(png);
}

const byte = (at: number): string => `#hex .byte[data-at="${at}"]`;
const row = (name: string): string => `#tree .row:has(.label > :first-child:text-is("${name}"))`;
const texts = (page: Page, selector: string): Promise<string[]> =>
  page.locator(selector).allTextContents();
const labels = (page: Page, state: string): Promise<string[]> =>
  texts(page, `#tree .${state} .label > :first-child`);
const detail = async (page: Page): Promise<string> => (await texts(page, '#detail b'))[0];

async function press(page: Page, ...keys: string[]): Promise<void> {
  for (const key of keys) await page.keyboard.press(key);
}

async function find(page: Page, query: string): Promise<void> {
  await press(page, '/');
  await page.keyboard.type(query);
  await press(page, 'Enter', 'Escape');
}

type Open = (model: string, name: string, bytes: Uint8Array, status?: number) => Promise<void>;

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

async function main(): Promise<void> {
  const executablePath = ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => process.env.PATH!.split(delimiter).map((each) => join(each, name)))
    .find(existsSync);
  if (!executablePath) throw new Error('there is no chromium on PATH');
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  const checks = process.argv[2] === '--picture' ? { 'the picture': savePicture } : CHECKS;
  for (const [title, check] of Object.entries(checks)) {
    const page = await browser.newPage({ viewport: { width: 1120, height: 620 } });
    const html = join(folder, 'page.html');
    const complaints: string[] = [];
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('console', (message) => complaints.push(message.text()));
    page.on('request', (request) => {
      if (!request.isNavigationRequest()) complaints.push(`fetches ${request.url()}`);
    });
    const open: Open = async (reference, name, bytes, expected = 0) => {
      writeFileSync(join(folder, name), bytes);
      const args = ['explain', reference, join(folder, name), '--html', html];
      const { status, err } = await bytetag(args);
      assert.equal(status, expected, err);
      await page.goto(pathToFileURL(html).href);
      await page.waitForSelector('#tree .row');
    };
    try {
      await check(page, open);
      assert.deepEqual(complaints, []);
      pass();
    } catch (error) {
      fail(title, [(error as Error).message, ...complaints].join('\n'));
    }
    await page.close();
  }
  await browser.close();
  summarize();
}

main()
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  })
  .finally(() => rmSync(folder, { recursive: true }));
