// Usage: npm run fuzz -- [--cases N] [--seed S] [--features A,B] [FOLDER OF REAL FILES]
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { type Counts, Fault } from './checks';
import { checkComputed } from './computed';
import { type Input, INPUTS, SAMPLES } from './inputs';
import { checkLayout } from './layouts';
import { checkModel } from './models';
import { checkMutants } from './mutants';
import { checkNamedBytes } from './named-bytes';
import { checkDirectories, checkOrigins } from './origins';
import { checkOverlaps } from './overlaps';
import { FEATURES } from './plan';
import { checkTangle } from './tangles';

/** Larger files would take the time of thousands of cases each. */
const LARGEST_FILE = 2 ** 15;

const CHECKS = [
  checkLayout,
  checkOrigins,
  checkDirectories,
  checkNamedBytes,
  checkComputed,
  checkTangle,
  checkOverlaps,
];

function filesIn(folder: string): Input[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .sort()
    .flatMap((name) => {
      const [type, path] = [SAMPLES[extname(name).slice(1)], join(folder, name)];
      const suits = type && statSync(path).size <= LARGEST_FILE;
      return suits ? { name, type, bytes: Uint8Array.from(readFileSync(path)) } : [];
    });
}

function wholeNumber(name: string, text: string): number {
  if (/^\d{1,9}$/.test(text)) return +text;
  throw new Error(`--${name} must be a whole number of up to nine digits, not ${text}`);
}

function featuresIn(text: string): string[] {
  const features = text.split(',');
  const unknown = features.find((feature) => !FEATURES.includes(feature));
  if (unknown === undefined) return features;
  throw new Error(`--features has "${unknown}", which is none of ${FEATURES.join(', ')}`);
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { cases: { type: 'string' }, seed: { type: 'string' }, features: { type: 'string' } },
    allowPositionals: true,
  });
  const cases = wholeNumber('cases', values.cases ?? '100000');
  const first = wholeNumber('seed', values.seed ?? `${Date.now() % 1e9}`);
  const favoured = values.features === undefined ? undefined : featuresIn(values.features);
  const inputs = [...INPUTS, ...positionals.flatMap(filesIn)];
  const counts: Counts = { cases: 0, faults: 0 };
  /** The shortest example of each broken promise, which stands in for shrinking. */
  const shortest = new Map<string, string>();
  let seed = first;
  const report = (error: Error): void => {
    const kind = error instanceof Fault ? error.promise : `${error.stack}`.split('\n')[0];
    const known = shortest.get(kind);
    console.log(`fault with seed ${seed}: ${kind}`);
    if (!known || error.message.length < known.length) shortest.set(kind, error.message);
    counts.faults++;
  };

  // Half of all cases throw, and their stack traces would take most of the time.
  Error.stackTraceLimit = 0;
  console.log(`${cases} cases from seed ${first}`);
  for (; counts.cases < cases; seed++) {
    await checkModel(seed, counts, favoured).catch(report);
    if (favoured) continue;
    for (const check of CHECKS) {
      try {
        check(seed, counts);
      } catch (error) {
        report(error as Error);
      }
    }
    if (seed % 4 === 0)
      await checkMutants(inputs[(seed / 4) % inputs.length], seed, counts).catch(report);
  }

  for (const [what, count] of Object.entries(counts).sort())
    console.log(`${count}`.padStart(9), what);
  for (const message of shortest.values()) console.log(`\n${message}`);
  console.log(
    `\n${counts.cases} cases, ${counts.faults} faults, ${Math.round(process.uptime())} s`,
  );
  if (counts.faults) process.exitCode = 1;
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 2;
});
