import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { load } from 'bytetag/node';
import { Wav } from '../../samples/wav/model';
import { type Checks, expectedJson, resave, tool } from './support';

const PRINT_FRAMES = `import sys, wave
w = wave.open(sys.argv[1])
print(w.getnframes(), w.readframes(w.getnframes()).hex())`;

/** Python reads only PCM, so it gets a copy with that format tag. The framing is the same. */
function readWithPython(file: Buffer, scratch: string): [frames: number, hex: string] {
  const copy = Buffer.from(file);
  copy.writeUInt16LE(1, copy.indexOf('fmt ') + 8);
  writeFileSync(scratch, copy);
  const [frames, hex = ''] = tool('python3', '-c', PRINT_FRAMES, scratch).trim().split(' ');
  return [Number(frames), hex];
}

export const wavChecks: Checks = {
  async 'has the expected format and chunks'(path) {
    const wav = await load(Wav, path);
    const { formatTag: format, channels, sampleRate, bitsPerSample } = wav.format;
    const sizes = { fileSize: readFileSync(path).length, riffSize: wav.size };
    const chunks = wav.chunks.map(({ id, size }) => [id, size]);
    const found = { ...sizes, format, channels, sampleRate, bitsPerSample, chunks };
    assert.deepEqual(found, expectedJson(path));
  },

  async 'saves back byte for byte, an overstated size aside'(path, out) {
    const expected = readFileSync(path);
    expected.writeUInt32LE(Math.min(expected.readUInt32LE(4), expected.length - 8), 4);
    assert.deepEqual(await resave(Wav, path, out), expected);
  },

  async "suits Python's wave without its first frame"(path, out) {
    const edited = await resave(Wav, path, out, (wav) => wav.trim(1 / wav.format.sampleRate));
    assert.equal(edited.readUInt32LE(4), edited.length - 8);
    assert.equal(edited.length % 2, 0);
    const [frames, hex] = readWithPython(readFileSync(path), out);
    assert.deepEqual(readWithPython(edited, out), [frames - 1, hex.slice(hex.length / frames)]);
  },
};
