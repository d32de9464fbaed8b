// What the checks of the page share. They drive headless Chromium, which must be on PATH.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { decode, encode } from 'bytetag';
import { chromium, type Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { Png } from '../samples/png/model';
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

export function gradient(): Uint8Array {
  const image = new PNG({ width: 24, height: 24 });
  image.data.forEach(
    (_, i) => (image.data[i] = i % 4 === 3 ? 255 : ((i >> 2) ** 2 * (i % 4)) >> 9),
  );
  const png = decode(Png, PNG.sync.write(image));
  png.setText('Title', 'A small gradient');
  png.setText('Software', 'bytetag');
  return encode(png);
}

export function logModel(fields: string, head = ''): string {
  return `import { Bytes, Field, Length, Rest, U16, U32, U8 } from 'bytetag';
    class Entry { ${fields} }
    export default class Log { ${head} @Rest @Field(Entry) entries; }`;
}

/** Records of `size` bytes that start with their number. */
export function records(count: number, size: number): Buffer {
  const bytes = Buffer.alloc(count * size, 1);
  for (let id = 0; id < count; id++) bytes.writeUInt32LE(id, id * size);
  return bytes;
}

export const byte = (at: number): string => `#hex .byte[data-at="${at}"]`;
export const row = (name: string): string =>
  `#tree .row:has(.label > :first-child:text-is("${name}"))`;
export const texts = (page: Page, selector: string): Promise<string[]> =>
  page.locator(selector).allTextContents();
export const labels = (page: Page, state: string): Promise<string[]> =>
  texts(page, `#tree .${state} .label > :first-child`);
export const detail = async (page: Page): Promise<string> => (await texts(page, '#detail b'))[0];

export async function press(page: Page, ...keys: string[]): Promise<void> {
  for (const key of keys) await page.keyboard.press(key);
}

export async function find(page: Page, query: string): Promise<void> {
  await press(page, '/');
  await page.keyboard.type(query);
  await press(page, 'Enter', 'Escape');
}

/** Gives each check a new page, which must log nothing, and fetch only from its own server. */
export async function runChecks(
  checks: Record<string, (page: Page) => Promise<void>>,
): Promise<void> {
  const executablePath = ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => process.env.PATH!.split(delimiter).map((each) => join(each, name)))
    .find(existsSync);
  if (!executablePath) throw new Error('there is no chromium on PATH');
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  for (const [title, check] of Object.entries(checks)) {
    const page = await browser.newPage({ viewport: { width: 1200, height: 740 } });
    const complaints: string[] = [];
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('console', (message) => complaints.push(message.text()));
    page.on('request', (request) => {
      const own = request.url().startsWith(`${new URL(page.url()).origin}/`);
      if (!request.isNavigationRequest() && !own) complaints.push(`fetches ${request.url()}`);
    });
    try {
      await check(page);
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
