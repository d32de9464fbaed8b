import { load, save } from 'bytetag/node';
import { print, run, UsageError, warn } from '../terminal';
import { Wav } from './model';

const USAGE = `usage: npx tsx samples/wav/main.ts FILE                 list the format and chunks
       npx tsx samples/wav/main.ts FILE START END OUT   keep the seconds from START to END`;

function list({ format, duration, chunks, trailer, audio }: Wav): void {
  const { formatTag, channels, sampleRate, bitsPerSample = 'unknown' } = format;
  print(`format ${formatTag}, channels ${channels}, ${sampleRate} Hz, ${bitsPerSample} bits`);
  print(`${duration.toFixed(6)} s`);
  for (const { id, size } of chunks) print(`${id} ${`${size}`.padStart(10)}`);
  if (trailer.length && trailer !== audio) print(`${trailer.length} bytes after the RIFF`);
}

function seconds(text: string): number {
  if (text.trim() && Number(text) >= 0) return Number(text);
  throw new Error(`${JSON.stringify(text)} is not a number of seconds`);
}

run(USAGE, async (args) => {
  if (args.length !== 1 && args.length !== 4) throw new UsageError();
  const [path, start, end, out] = args;
  const wav = await load(Wav, path);
  warn(wav.damage);
  if (args.length === 1) return list(wav);
  wav.trim(seconds(start), seconds(end));
  await save(wav, out);
  print(`Saved ${out}: ${wav.duration.toFixed(6)} s`);
});
