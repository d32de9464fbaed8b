import { Output } from '../output';
import { readText, writeText } from '../text';
import { Customer, Order, Root } from './model';

export function read(bytes: Buffer): Root {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let at = 4;
  const text = () => {
    const start = at + 1;
    at = start + bytes[at];
    return readText(bytes, start, at);
  };
  const items = new Array<Customer>(view.getUint32(0, true));
  for (let i = 0; i < items.length; i++) {
    const item = new Customer();
    item.id = view.getUint32(at, true);
    at += 4;
    item.name = text();
    item.city = text();
    const tags = new Array<string>(bytes[at++]);
    for (let j = 0; j < tags.length; j++) tags[j] = text();
    item.tags = tags;
    const orders = new Array<Order>(bytes[at++]);
    for (let j = 0; j < orders.length; j++) {
      const order = new Order();
      order.product = text();
      order.quantity = view.getUint16(at, true);
      at += 2;
      orders[j] = order;
    }
    item.orders = orders;
    items[i] = item;
  }
  const root = new Root();
  root.items = items;
  return root;
}

function writeString(bytes: Buffer, at: number, text: string): number {
  const end = writeText(bytes, at + 1, text);
  bytes[at] = end - at - 1;
  return end;
}

export function write({ items }: Root): Uint8Array {
  const output = new Output();
  output.view.setUint32(0, items.length, true);
  let at = 4;
  for (const item of items) {
    // No string takes more than 256 bytes, so one reservation covers the record.
    output.reserve(at + 6 + 258 * (2 + item.tags.length + item.orders.length));
    const { bytes, view } = output;
    view.setUint32(at, item.id, true);
    at = writeString(bytes, at + 4, item.name);
    at = writeString(bytes, at, item.city);
    bytes[at++] = item.tags.length;
    for (const tag of item.tags) at = writeString(bytes, at, tag);
    bytes[at++] = item.orders.length;
    for (const order of item.orders) {
      at = writeString(bytes, at, order.product);
      view.setUint16(at, order.quantity, true);
      at += 2;
    }
  }
  return output.finish(at);
}
