// Ends that the data marks, and choices that it makes.
import * as b from 'bytetag';
import { codec } from 'bytetag';
import { list, type Random } from '../workloads/random';
import { readText, word, writeText } from '../workloads/text';
import { fail, field, getU16, getU32, setU16, setU32, shape } from './shape';

const numbers = (random: Random) => list(1 + random.below(6), () => 1 + random.below(200));

export const Delimited = field(
  [b.Delimited('\r\n'), b.Str],
  (random) => word(random, 4, 30),
  (bytes, _view, at, item) => {
    let end = at;
    while (bytes[end] !== 13 || bytes[end + 1] !== 10) if (++end >= bytes.length) fail();
    item.value = readText(bytes, at, end);
    return end + 2;
  },
  (bytes, view, at, value) => {
    if (value.includes('\r\n')) fail();
    setU16(view, (at = writeText(bytes, at, value)), 0x0a0d);
    return at + 2;
  },
);

export const Terminated = field(
  [b.Terminated(0), b.U16],
  numbers,
  (_bytes, view, at, item) => {
    const value: number[] = (item.value = []);
    for (let n; (n = getU16(view, at)); at += 2) value.push(n);
    return at + 2;
  },
  (_bytes, view, at, value) => {
    for (let i = 0; i < value.length; i++, at += 2) setU16(view, at, value[i] || fail());
    setU16(view, at, 0);
    return at + 2;
  },
);

class Listed {
  @b.While((_, context) => context.peek(codec.u8) !== 0xee) @b.U16 items: number[] = [];
  @b.U8 end = 0xee;
}

export const WhilePeek = shape(Listed, {
  make: (random) => ({ items: numbers(random) }),
  read(bytes, view, at, item) {
    for (; bytes[at] !== 0xee; at += 2) item.items.push(getU16(view, at));
    item.end = bytes[at];
    return at + 1;
  },
  write(bytes, view, at, { items, end }) {
    for (let i = 0; i < items.length; i++, at += 2) {
      setU16(view, at, items[i]);
      if (bytes[at] === 0xee) fail();
    }
    bytes[at] = end === 0xee ? end : fail();
    return at + 1;
  },
});

class Note {
  @b.If((_, context) => context.peek(codec.u8) >= 0x80) @b.U8 status?: number = undefined;
  @b.U8 key = 0;
  @b.U8 velocity = 0;
}

export const IfPeek = shape(Note, {
  make: (random) => ({ status: random.below(2) ? 0x90 : undefined, key: random.below(128) }),
  read(bytes, _view, at, item) {
    if (bytes[at] >= 0x80) item.status = bytes[at++];
    item.key = bytes[at];
    item.velocity = bytes[at + 1];
    return at + 2;
  },
  write(bytes, _view, at, { status, key, velocity }) {
    if (status !== undefined) bytes[at++] = status >= 0x80 ? status : fail();
    else if (key >= 0x80) fail();
    bytes[at] = key;
    bytes[at + 1] = velocity;
    return at + 2;
  },
});

class Rising {
  @b.Assert((id, _, { previous }) => !previous || id > (previous as Rising).id) @b.U32 id = 0;
}

let lastId = -1;
const rising = (id: number) => (lastId = id === 0 || id > lastId ? id : fail());

export const Previous = shape(Rising, {
  make: (_, id) => ({ id }),
  read: (_bytes, view, at, item) => ((item.id = rising(getU32(view, at))), at + 4),
  write: (_bytes, view, at, item) => (setU32(view, at, rising(item.id)), at + 4),
});

/** Three classes of a kind and a number, told apart by the given check. */
function oneOf(check: (kind: number) => unknown) {
  const types = [
    class {
      kind = 0;
      n = 0;
    },
    class {
      kind = 1;
      n = 0;
    },
    class {
      kind = 2;
      n = 0;
    },
  ];
  types.forEach(({ prototype }, kind) => {
    for (const decorate of [check(kind), b.U8] as PropertyDecorator[]) decorate(prototype, 'kind');
    (b.U32 as PropertyDecorator)(prototype, 'n');
  });
  const [A, B, C] = types;
  return field(
    [b.OneOf(A, B, C)],
    (random) => Object.assign(new types[random.below(3)](), { n: random.below(999) }),
    (bytes, view, at, item) => {
      const kind = bytes[at];
      item.value = kind === 0 ? new A() : kind === 1 ? new B() : kind === 2 ? new C() : fail();
      item.value.n = getU32(view, at + 1);
      return at + 5;
    },
    (bytes, view, at, value) => ((bytes[at] = value.kind), setU32(view, at + 1, value.n), at + 5),
  );
}

export const OneOfByMagic = oneOf((kind) => b.Magic(kind));
export const OneOfByAssert = oneOf((kind) => b.Assert((found) => found === kind));

class Packed {
  @b.Bits(4) id = 0;
  @b.Bits(8) size = 0;
  @b.Size('size', { bits: true, includes: 12 }) @b.Bits(4) body = 0;
}

export const SizeInBits = shape(Packed, {
  make: (random) => ({ id: random.below(16), body: random.below(16) }),
  read(_bytes, view, at, item) {
    const word = view.getUint16(at);
    item.id = word >> 12;
    if ((item.size = (word >> 4) & 255) !== 16) fail();
    item.body = word & 15;
    return at + 2;
  },
  write: (_bytes, view, at, { id, body }) => (view.setUint16(at, (id << 12) | 256 | body), at + 2),
});
