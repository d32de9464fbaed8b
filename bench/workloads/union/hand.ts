import { Output } from '../output';
import { Key, Message, Move, Note, Root } from './model';

const LARGEST_MESSAGE = 268;

function readBody(bytes: Buffer, view: DataView, at: number, kind: number): Message['body'] {
  switch (kind) {
    case 1: {
      const move = new Move();
      move.x = view.getFloat32(at, true);
      move.y = view.getFloat32(at + 4, true);
      return move;
    }
    case 2: {
      const key = new Key();
      key.code = view.getUint16(at, true);
      key.modifiers = bytes[at + 2];
      return key;
    }
    case 3: {
      const note = new Note();
      note.author = view.getUint32(at, true);
      note.text = bytes.toString('utf8', at + 5, at + 5 + bytes[at + 4]);
      return note;
    }
    default:
      throw new Error(`unknown kind ${kind}`);
  }
}

export function read(bytes: Buffer): Root {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const items = new Array<Message>(view.getUint32(0, true));
  for (let i = 0, at = 4; i < items.length; i++) {
    const item = new Message();
    item.timed = bytes[at++];
    if (item.timed === 1) {
      item.time = view.getUint32(at, true);
      at += 4;
    }
    item.kind = bytes[at];
    item.body = readBody(bytes, view, at + 3, item.kind);
    at += 3 + view.getUint16(at + 1, true);
    items[i] = item;
  }
  const root = new Root();
  root.items = items;
  return root;
}

/** Returns the size of the body. */
function writeBody({ bytes, view }: Output, at: number, body: Message['body']): number {
  if (body instanceof Move) {
    view.setFloat32(at, body.x, true);
    view.setFloat32(at + 4, body.y, true);
    return 8;
  }
  if (body instanceof Key) {
    view.setUint16(at, body.code, true);
    bytes[at + 2] = body.modifiers;
    return 3;
  }
  view.setUint32(at, body.author, true);
  const length = bytes.write(body.text, at + 5);
  bytes[at + 4] = length;
  return 5 + length;
}

export function write({ items }: Root): Uint8Array {
  const output = new Output();
  output.view.setUint32(0, items.length, true);
  let at = 4;
  for (const item of items) {
    output.reserve(at + LARGEST_MESSAGE);
    const { bytes, view } = output;
    bytes[at++] = item.timed;
    if (item.timed === 1) {
      view.setUint32(at, item.time!, true);
      at += 4;
    }
    bytes[at] = item.kind;
    const size = writeBody(output, at + 3, item.body);
    view.setUint16(at + 1, size, true);
    at += 3 + size;
  }
  return output.finish(at);
}
