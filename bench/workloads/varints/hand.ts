import { Output } from '../output';
import { Root, Step } from './model';

const LARGEST_STEP = 30;

class Cursor {
  constructor(
    readonly bytes: Uint8Array,
    public at: number,
  ) {}

  varint(): number {
    let byte = this.bytes[this.at++];
    let value = byte & 0x7f;
    for (let shift = 7; byte > 0x7f; shift += 7) {
      byte = this.bytes[this.at++];
      value |= (byte & 0x7f) << shift;
    }
    return value >>> 0;
  }

  zigzag(): number {
    const value = this.varint();
    return (value >>> 1) ^ -(value & 1);
  }
}

export function read(bytes: Uint8Array): Root {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const items = new Array<Step>(view.getUint32(0, true));
  const cursor = new Cursor(bytes, 4);
  for (let i = 0; i < items.length; i++) {
    const item = new Step();
    item.id = cursor.varint();
    item.delay = cursor.varint();
    item.count = cursor.varint();
    item.size = cursor.varint();
    item.dx = cursor.zigzag();
    item.dy = cursor.zigzag();
    items[i] = item;
  }
  const root = new Root();
  root.items = items;
  return root;
}

function writeVarint(bytes: Uint8Array, at: number, value: number): number {
  for (; value > 0x7f; value >>>= 7) bytes[at++] = value | 0x80;
  bytes[at] = value;
  return at + 1;
}

function zigzag(value: number): number {
  return ((value << 1) ^ (value >> 31)) >>> 0;
}

export function write({ items }: Root): Uint8Array {
  const output = new Output();
  output.reserve(4 + items.length * LARGEST_STEP);
  const { bytes, view } = output;
  view.setUint32(0, items.length, true);
  let at = 4;
  for (const item of items) {
    at = writeVarint(bytes, at, item.id);
    at = writeVarint(bytes, at, item.delay);
    at = writeVarint(bytes, at, item.count);
    at = writeVarint(bytes, at, item.size);
    at = writeVarint(bytes, at, zigzag(item.dx));
    at = writeVarint(bytes, at, zigzag(item.dy));
  }
  return output.finish(at);
}
