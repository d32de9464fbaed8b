import { readText, writeText } from '../text';
import { Root } from './model';

// The double goes through a scratch array: making a DataView would cost more than the whole record.
const double = new Float64Array(1);
const doubleBytes = new Uint8Array(double.buffer);
const output = Buffer.alloc(4096);

let at = 0;

function readZigzag(bytes: Buffer): number {
  let value = 0;
  for (let shift = 0, byte = 128; byte > 127; shift += 7)
    value |= ((byte = bytes[at++]) & 127) << shift;
  return (value >>> 1) ^ -(value & 1);
}

function readString(bytes: Buffer): string {
  const size = readZigzag(bytes);
  return readText(bytes, at, (at += size));
}

export function read(bytes: Buffer): Root {
  const record = new Root();
  at = 0;
  record.id = readZigzag(bytes);
  record.age = readZigzag(bytes);
  record.name = readString(bytes);
  record.email = readString(bytes);
  for (let i = 0; i < 8; i++) doubleBytes[i] = bytes[at + i];
  record.score = double[0];
  return record;
}

function writeZigzag(value: number): void {
  let rest = ((value << 1) ^ (value >> 31)) >>> 0;
  for (; rest > 127; rest >>>= 7) output[at++] = rest | 128;
  output[at++] = rest;
}

/** It takes the text to be shorter than 64 bytes, so that its length needs only one. */
function writeString(text: string): void {
  const end = writeText(output, at + 1, text);
  writeZigzag(end - at - 1);
  at = end;
}

export function write(record: Root): Uint8Array {
  at = 0;
  writeZigzag(record.id);
  writeZigzag(record.age);
  writeString(record.name);
  writeString(record.email);
  double[0] = record.score;
  const bytes = new Uint8Array(at + 8);
  for (let i = 0; i < at; i++) bytes[i] = output[i];
  for (let i = 0; i < 8; i++) bytes[at + i] = doubleBytes[i];
  return bytes;
}
