import { Root } from './model';

// One copy each way, as anyone would write it for a little-endian machine.

export function read(bytes: Uint8Array): Root {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const copy = new Uint8Array(bytes.subarray(4, 4 + view.getUint32(0, true) * 4));
  const root = new Root();
  root.samples = new Float32Array(copy.buffer);
  return root;
}

export function write({ samples }: Root): Uint8Array {
  const bytes = new Uint8Array(4 + samples.byteLength);
  new DataView(bytes.buffer).setUint32(0, samples.length, true);
  new Float32Array(bytes.buffer, 4).set(samples);
  return bytes;
}
