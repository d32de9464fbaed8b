// Shows the command, explain and the streams on real files: corpus-tools.ts FOLDER
import assert from 'node:assert/strict';
import { createReadStream, readdirSync, readFileSync, rmSync } from 'node:fs';
import { extname, join } from 'node:path';
import { Bytes, type Class, decodeStream, explain, Length } from 'bytetag';
import { load, records, save } from 'bytetag/node';
import { BitwigFile } from '../samples/bitwig/model';
import { Packet, Pcap } from '../samples/pcap/model';
import { Png } from '../samples/png/model';
import { Tiff } from '../samples/tiff/model';
import { Wav } from '../samples/wav/model';
import { bytetag, makeFolder } from '../spec/cli/command';
import { fail, pass, summarize } from './tally';

const SAMPLES: [sample: string, type: Class, extension: RegExp][] = [
  ['bitwig', BitwigFile, /^\.bw/],
  ['pcap', Pcap, /^\.pcap$/],
  ['png', Png, /^\.png$/],
  ['tiff', Tiff, /^\.tiff?$/],
  ['wav', Wav, /^\.wav$/],
];

/** What comes before the packets of a capture. */
class Preamble {
  @Length(24) @Bytes bytes!: Uint8Array;
}

const scratch = makeFolder({
  'preamble.ts': `import { codec } from 'bytetag'; export default codec.bytes({ length: 24 });`,
});
const [JSON_FILE, BY_COMMAND, BY_LIBRARY] = ['json', 'command', 'library'].map((name) =>
  join(scratch, name),
);

const modelOf = (sample: string, { name }: Class): string =>
  `${join(__dirname, '..', 'samples', sample, 'model.ts')}#${name}`;

async function check(title: string, body: () => Promise<void>): Promise<void> {
  try {
    await body();
    pass();
  } catch (error) {
    fail(title, (error as Error).message);
  }
}

async function command(...args: string[]): Promise<string> {
  const { status, out, err } = await bytetag(args);
  assert.equal(status, 0, err);
  return out;
}

async function roundTrip(model: string, type: Class, file: string, ...flags: string[]) {
  await command('decode', model, file, '--out', JSON_FILE, ...flags);
  await command('encode', model, JSON_FILE, '--out', BY_COMMAND, ...flags);
  await save(await load(type, file), BY_LIBRARY);
  assert.ok(readFileSync(BY_COMMAND).equals(readFileSync(BY_LIBRARY)), 'the bytes differ');
}

async function checkExplain(model: string, type: Class, file: string): Promise<void> {
  const { value, error } = explain(type, readFileSync(file));
  assert.ifError(error);
  assert.deepEqual(value, await load(type, file));
  assert.match(await command('explain', model, file), new RegExp(`^00000000 +${type.name}\n`));
}

async function checkStreams(file: string): Promise<void> {
  const { packets, byteOrder: endian } = await load(Pcap, file);
  assert.ok(packets.length > 0);
  const options = { header: Preamble, endian };
  const trickle = createReadStream(file, { highWaterMark: 7 });
  for (const source of [decodeStream(Packet, trickle, options), records(Packet, file, options)]) {
    const streamed = [];
    for await (const packet of source) streamed.push(packet);
    assert.deepEqual(streamed, packets);
  }
  const flags = ['--all', '--header', join(scratch, 'preamble.ts'), '--endian', endian];
  await roundTrip(modelOf('pcap', Packet), Pcap, file, ...flags);
}

async function main(corpus: string | undefined): Promise<void> {
  if (!corpus) throw new Error('usage: corpus-tools.ts FOLDER');
  const names = readdirSync(corpus, { recursive: true, encoding: 'utf8' }).sort();
  for (const [sample, type, extension] of SAMPLES) {
    const model = modelOf(sample, type);
    const own = names.filter((name) => extension.test(extname(name)));
    if (!own.length) await check(sample, () => assert.fail(`no such file in ${corpus}`));
    for (const name of own) {
      const file = join(corpus, name);
      await check(`${name}, through JSON`, () => roundTrip(model, type, file));
      await check(`${name}, explained`, () => checkExplain(model, type, file));
      if (type === Pcap) await check(`${name}, as a stream`, () => checkStreams(file));
    }
  }
  summarize();
}

main(process.argv[2])
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 2;
  })
  .finally(() => rmSync(scratch, { recursive: true }));
