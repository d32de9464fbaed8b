import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { badUsage } from '../failure';
import { OWN_FOLDER } from '../own';
import { SAMPLE_NAMES, SAMPLES } from './table';

/** @internal How many of a file's first bytes a signature may look at. */
export const HEAD = 1024;

/** @internal */
export function isSample(name: string): boolean {
  return Object.hasOwn(SAMPLES, name);
}

/** @internal The source of a sample's model: in dist/ of the package, or else in the checkout. */
export function samplePath(name: string): string {
  const packed = join(OWN_FOLDER, '../samples');
  return join(existsSync(packed) ? packed : join(OWN_FOLDER, '../../samples'), name, 'model.ts');
}

/** @internal Turns `png` or `png#Chunk` into `file.ts#Class`. A reference to a file stays as it is. */
export function resolveSample(reference: string): string {
  const [, name, model] = /^([\w-]+)(?:#(\w+))?$/.exec(reference) ?? [];
  if (name && isSample(name)) return `${samplePath(name)}#${model ?? SAMPLES[name].model}`;
  if (!name || existsSync(name)) return reference;
  badUsage(`${name} is neither a model's file nor a sample; the samples are ${SAMPLE_NAMES}`);
}

/** @internal The name of the sample whose signature the bytes have. */
export function recognise(bytes: Uint8Array): string | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, HEAD));
  return Object.keys(SAMPLES).find((name) => SAMPLES[name].signature?.test(head));
}
