import { Reading, Root } from './model';

const SIZE = 24;

export function read(bytes: Uint8Array): Root {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const count = view.getUint32(0, true);
  const items = new Array<Reading>(count);
  for (let i = 0, at = 4; i < count; i++, at += SIZE) {
    const item = new Reading();
    item.id = view.getUint32(at, true);
    item.time = view.getFloat64(at + 4, true);
    item.x = view.getFloat32(at + 12, true);
    item.y = view.getFloat32(at + 16, true);
    item.sensor = view.getUint16(at + 20, true);
    item.kind = view.getUint8(at + 22);
    item.flags = view.getUint8(at + 23);
    items[i] = item;
  }
  const root = new Root();
  root.items = items;
  return root;
}

export function write({ items }: Root): Uint8Array {
  const bytes = new Uint8Array(4 + items.length * SIZE);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, items.length, true);
  for (let i = 0, at = 4; i < items.length; i++, at += SIZE) {
    const item = items[i];
    view.setUint32(at, item.id, true);
    view.setFloat64(at + 4, item.time, true);
    view.setFloat32(at + 12, item.x, true);
    view.setFloat32(at + 16, item.y, true);
    view.setUint16(at + 20, item.sensor, true);
    view.setUint8(at + 22, item.kind);
    view.setUint8(at + 23, item.flags);
  }
  return bytes;
}
