// Prints how long `bytetag explore` takes to open, and to follow a save. Run `npm run build` first.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { loadavg } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { makeFolder } from '../spec/cli/command';
import { logModel, records, runChecks } from './browser';

const COMMAND = join(__dirname, '../dist/cli/main.js');
const RECORD_SIZE = 17;

const modelWith = (first: string): string =>
  logModel(`@U32 ${first}; @U32 time; @U8 kind; @U32 x; @U32 y;`);

/** The seconds from the start of `cause` until the first field of the page reads `text`. */
async function timeUntil(page: Page, text: string, cause: () => unknown): Promise<number> {
  const start = performance.now();
  await cause();
  await page.waitForFunction(
    (wanted) => document.querySelector('#part-3 .label')?.textContent === wanted,
    text,
    { timeout: 120_000 },
  );
  return (performance.now() - start) / 1000;
}

function spread(times: number[]): string {
  const sorted = times.sort((a, b) => a - b).map((time) => time.toFixed(2));
  return `median ${sorted[sorted.length >> 1]} s, longest ${sorted.at(-1)} s`;
}

async function measure(page: Page, count: number, saves: number): Promise<void> {
  const bytes = records(count, RECORD_SIZE);
  const folder = makeFolder({ 'm.ts': modelWith('id'), 'log.bin': bytes });
  const [model, file] = [join(folder, 'm.ts'), join(folder, 'log.bin')];
  const server = spawn(process.execPath, [COMMAND, 'explore', model, file]);
  try {
    const opening = await timeUntil(page, 'id0', async () =>
      page.goto(`${(await once(server.stdout, 'data'))[0]}`),
    );
    const peak = (): string =>
      /VmHWM:\s*(.*)/.exec(readFileSync(`/proc/${server.pid}/status`, 'utf8'))![1];
    console.log(`${count} records, ${bytes.length} bytes, load ${loadavg()[0].toFixed(1)}`);
    console.log(`  opens in ${opening.toFixed(2)} s, with a peak of ${peak()}`);
    const [ofModel, ofFile]: number[][] = [[], []];
    for (let n = 1; n <= saves; n++) {
      const name = `id${n}_`;
      ofModel.push(
        await timeUntil(page, `${name}${n - 1}`, () => writeFileSync(model, modelWith(name))),
      );
      bytes[0] = n;
      ofFile.push(await timeUntil(page, `${name}${n}`, () => writeFileSync(file, bytes)));
    }
    console.log(`  a save of the model: ${spread(ofModel)}`);
    console.log(`  a save of the file: ${spread(ofFile)}; the peak is now ${peak()}`);
  } finally {
    await page.goto('about:blank');
    server.kill();
    rmSync(folder, { recursive: true });
  }
}

runChecks({
  small: (page) => measure(page, 3000, 9),
  medium: (page) => measure(page, 60_000, 9),
  large: (page) => measure(page, 3_000_000, 3),
});
