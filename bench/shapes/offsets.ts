// Values that lie elsewhere, offsets that name bytes, and fields that functions compute.
import * as b from 'bytetag';
import { codec, type DeriveContext } from 'bytetag';
import { list, type Random } from '../workloads/random';
import { readText, word, writePrefixedText, writeText } from '../workloads/text';
import { crc32Of } from './files';
import {
  below,
  copyIn,
  copyOut,
  fail,
  field,
  fixed,
  getU16,
  getU32,
  setU16,
  setU32,
  type Shape,
  shape,
  someBytes,
} from './shape';

const name = (random: Random) => word(random, 4, 14);

export function textAt(bytes: Buffer, start: number): string {
  let end = start;
  while (bytes[end]) end++;
  return readText(bytes, start, end);
}

export function putText(bytes: Buffer, at: number, text: string): number {
  bytes[(at = writeText(bytes, at, text))] = 0;
  return at + 1;
}

/** Writes the texts of records that are an offset and a size each. */
function putTexts(bytes: Buffer, view: DataView, at: number, items: { text: string }[]): number {
  for (let i = 0; i < items.length; i++) {
    const end = writeText(bytes, at, items[i].text);
    setU32(view, 4 + 6 * i, at);
    setU16(view, 8 + 6 * i, end - at);
    at = end;
  }
  return at;
}

class Placed {
  @b.U32 offset = 0;
  @b.U16 size = 0;
  @b.At('offset') @b.Size('size') @b.Str text = '';
}

export const At = shape(Placed, {
  make: (random) => ({ text: name(random) }),
  read(bytes, view, at, item) {
    item.offset = getU32(view, at);
    item.size = getU16(view, at + 4);
    item.text = readText(bytes, item.offset, item.offset + item.size);
    return at + 6;
  },
  write: (_bytes, _view, at) => at + 6,
  finish: putTexts,
});

class Extent {
  @b.U32 offset = 0;
  @b.U16 size = 0;
}

class Described {
  @b.Field(Extent) extent = new Extent();
  @b.At('extent.offset') @b.Size('extent.size') @b.Str text = '';
}

export const headerOffset = shape(Described, {
  make: (random) => ({ text: name(random) }),
  read(bytes, view, at, item) {
    const extent = (item.extent = new Extent());
    extent.offset = getU32(view, at);
    extent.size = getU16(view, at + 4);
    item.text = readText(bytes, extent.offset, extent.offset + extent.size);
    return at + 6;
  },
  write: (_bytes, _view, at) => at + 6,
  finish: putTexts,
});

class Verified {
  @b.U32 offset = 0;
  @b.U16 size = 0;
  @b.Checksum('crc32', { from: 'text', to: 'text', targets: true }) @b.U32 crc = 0;
  @b.At('offset') @b.Size('size') @b.Str text = '';
}

export const summedTarget = shape(Verified, {
  make: (random) => ({ text: name(random) }),
  read(bytes, view, at, item) {
    const end = (item.offset = getU32(view, at)) + (item.size = getU16(view, at + 4));
    if ((item.crc = getU32(view, at + 6)) !== crc32Of(bytes, item.offset, end)) fail();
    item.text = readText(bytes, item.offset, end);
    return at + 10;
  },
  write: (_bytes, _view, at) => at + 10,
  finish(bytes, view, at, items) {
    for (let i = 0; i < items.length; i++) {
      const end = writeText(bytes, at, items[i].text);
      setU32(view, 4 + 10 * i, at);
      setU16(view, 8 + 10 * i, end - at);
      setU32(view, 10 + 10 * i, crc32Of(bytes, at, end));
      at = end;
    }
    return at;
  },
});

class Link {
  @b.U16 value = 0;
  @b.Pointer(codec.u32, () => Link, { nullable: true }) next: Link | null = null;
}

function linkAt(view: DataView, at: number, link: Link): Link {
  link.value = getU16(view, at);
  const next = getU32(view, at + 2);
  link.next = next ? linkAt(view, next, new Link()) : null;
  return link;
}

function someLink(random: Random, length: number): Link {
  const next = length > 1 ? someLink(random, length - 1) : null;
  return Object.assign(new Link(), { value: random.below(999), next });
}

/** Each record starts a list of up to five. */
export const linkedList = shape(Link, {
  make: (random) => someLink(random, 1 + random.below(5)),
  read: (_bytes, view, at, item) => (linkAt(view, at, item), at + 6),
  write: (_bytes, view, at, { value }) => (setU16(view, at, value), at + 6),
  finish(_bytes, view, at, items) {
    for (let i = 0; i < items.length; i++) {
      let slot = 6 + 6 * i;
      for (let link = items[i].next; link; link = link.next, at += 6) {
        setU32(view, slot, at);
        setU16(view, at, link.value);
        slot = at + 2;
      }
      setU32(view, slot, 0);
    }
    return at;
  },
});

class Listing {
  @b.U8 count = 0;
  @b.Pointer(codec.u32, codec.array(codec.u16, { length: 'count' })) values!: number[];
}

export const pointerToCounted = shape(Listing, {
  make: (random) => ({ values: list(1 + random.below(6), () => random.below(999)) }),
  read(bytes, view, at, item) {
    const values = (item.values = new Array<number>((item.count = bytes[at])));
    const start = getU32(view, at + 1);
    for (let i = 0; i < values.length; i++) values[i] = getU16(view, start + 2 * i);
    return at + 5;
  },
  write: (bytes, _view, at, { values }) => ((bytes[at] = values.length), at + 5),
  finish(_bytes, view, at, items) {
    for (let i = 0; i < items.length; i++) {
      const { values } = items[i];
      setU32(view, 5 + 5 * i, at);
      for (let n = 0; n < values.length; n++, at += 2) setU16(view, at, values[n]);
    }
    return at;
  },
});

class Deferred {
  @b.Pointer(codec.u32, codec.str(), { lazy: true }) text = '';
}

const pointingToText: Omit<Shape<{ text: string }>, 'Item'> = {
  make: (random) => ({ text: name(random) }),
  read: (bytes, view, at, item) => ((item.text = textAt(bytes, getU32(view, at))), at + 4),
  write: (_bytes, _view, at) => at + 4,
  finish(bytes, view, at, items) {
    for (let i = 0; i < items.length; i++) {
      setU32(view, 4 + 4 * i, at);
      at = putText(bytes, at, items[i].text);
    }
    return at;
  },
};

/** The hand-written code reads every target at once. */
export const lazyPointer = shape(Deferred, pointingToText);

class Named {
  @b.Pointer(codec.u32, codec.str()) text = '';
}

/** A record is added to those that were read, so that every target must move. */
export const pointerAdded = shape(Named, {
  ...pointingToText,
  edit: (items) => items.push(Object.assign(new Named(), { text: 'added' })),
});

class Symbols {
  @b.LengthPrefixed(8) @b.Pointer(codec.u16, codec.str(), { pool: 'strings' }) names!: string[];
  @b.Pool @b.LengthPrefixed(16) @b.Bytes strings: Uint8Array = new Uint8Array();
}

/** Each record is a table of 100 names, which all differ. */
export const Pool = shape(Symbols, {
  count: 50,
  make: (random) => ({ names: list(100, (i) => name(random) + i) }),
  read(bytes, view, at, item) {
    const names = (item.names = new Array<string>(bytes[at++]));
    const pool = at + 2 * names.length + 2;
    const end = pool + getU16(view, pool - 2);
    for (let i = 0; i < names.length; i++)
      names[i] = textAt(bytes, pool + getU16(view, at + 2 * i));
    item.strings = new Uint8Array(bytes.subarray(pool, end));
    return end;
  },
  write(bytes, view, at, { names }) {
    bytes[at++] = names.length;
    const pool = at + 2 * names.length + 2;
    let end = pool;
    for (let i = 0; i < names.length; i++) {
      setU16(view, at + 2 * i, end - pool);
      end = putText(bytes, end, names[i]);
    }
    setU16(view, pool - 2, end - pool);
    return end;
  },
});

class TableSymbol {
  @b.Pointer(codec.u32, codec.str(), {
    pool: (_, { parent }: b.Context<SymbolTable>) => parent.strings,
  })
  name = '';
  @b.U32 value = 0;
}

class SymbolTable {
  @b.LengthPrefixed(16) @b.Field(TableSymbol) symbols!: TableSymbol[];
  @b.Pool @b.LengthPrefixed(32) @b.Bytes strings: Uint8Array = new Uint8Array();
}

/** Each record is a table of 1,000 symbols, whose names lie in a pool that a function gives. */
export const symbolTable = shape(SymbolTable, {
  count: 5,
  make: (random) => ({
    symbols: list(1000, (value) =>
      Object.assign(new TableSymbol(), { name: name(random) + value, value }),
    ),
  }),
  read(bytes, view, at, item) {
    const symbols = (item.symbols = new Array<TableSymbol>(getU16(view, at)));
    const pool = at + 6 + 8 * symbols.length;
    const end = pool + getU32(view, pool - 4);
    for (let i = 0; i < symbols.length; i++) {
      const symbol = (symbols[i] = new TableSymbol());
      symbol.name = textAt(bytes, pool + getU32(view, at + 2 + 8 * i));
      symbol.value = getU32(view, at + 6 + 8 * i);
    }
    item.strings = new Uint8Array(bytes.subarray(pool, end));
    return end;
  },
  write(bytes, view, at, { symbols }) {
    setU16(view, at, symbols.length);
    const pool = at + 6 + 8 * symbols.length;
    let end = pool;
    for (let i = 0; i < symbols.length; i++) {
      setU32(view, at + 2 + 8 * i, end - pool);
      setU32(view, at + 6 + 8 * i, symbols[i].value);
      end = putText(bytes, end, symbols[i].name);
    }
    setU32(view, pool - 4, end - pool);
    return end;
  },
});

export const Offset = fixed([b.Offset(codec.u32)], 4, below(999), getU32, setU32);

export const Anchor = fixed(
  [b.Anchor, b.Length(6), b.Bytes],
  6,
  (random) => someBytes(random, 6),
  (_view, at, bytes) => copyOut(bytes, at, 6),
  (_view, at, value, bytes) => copyIn(bytes, at, value),
);

/** A new value is written in full, and so these have no references. */
export const backReference = field(
  [b.Field(codec.backReference(codec.u16be, codec.str({ prefix: 8 }), { mark: 0xc000 }))],
  name,
  (bytes, _view, at, item) => {
    const end = bytes[at] < 0xc0 ? at + 1 + bytes[at] : fail();
    item.value = readText(bytes, at + 1, end);
    return end;
  },
  (bytes, _view, at, value) => writePrefixedText(bytes, at, value),
);

class Area {
  @b.U8 width = 0;
  @b.U8 height = 0;
  @b.Derive((it) => it.width * it.height) @b.U16 area = 0;
}

export const Derive = shape(Area, {
  make: (random) => ({ width: random.below(256), height: random.below(256) }),
  read(bytes, view, at, item) {
    item.width = bytes[at];
    item.height = bytes[at + 1];
    item.area = getU16(view, at + 2);
    return at + 4;
  },
  write(bytes, view, at, { width, height }) {
    setU16(view, at + 2, (bytes[at] = width) * (bytes[at + 1] = height));
    return at + 4;
  },
});

class Measured {
  @b.Derive((_, context: DeriveContext) => context.sizeOf('text')) @b.U16 size = 0;
  @b.Str text = '';
}

export const DeriveFromSize = shape(Measured, {
  make: (random) => ({ text: name(random) }),
  read(bytes, view, at, item) {
    item.size = getU16(view, at);
    item.text = textAt(bytes, at + 2);
    return at + 2 + item.size;
  },
  write(bytes, view, at, { text }) {
    const end = putText(bytes, at + 2, text);
    setU16(view, at, end - at - 2);
    return end;
  },
});

function afterPrevious(_: unknown, { previous }: DeriveContext): number {
  const span = previous as Span | undefined;
  return span ? span.start + span.size : 0;
}

class Span {
  @b.Derive(afterPrevious) @b.U32 start = 0;
  @b.U16 size = 0;
}

export const DeriveFromPrevious = shape(Span, {
  make: (random) => ({ size: random.below(999) }),
  read(_bytes, view, at, item) {
    item.start = getU32(view, at);
    item.size = getU16(view, at + 4);
    return at + 6;
  },
  write(_bytes, view, at, { size }) {
    setU32(view, at, at > 4 ? getU32(view, at - 6) + getU16(view, at - 2) : 0);
    setU16(view, at + 4, size);
    return at + 6;
  },
});

class Halved {
  @b.Derive((it) => 2 * it.half) @b.U16 whole = 0;
  @b.Virtual((it) => it.whole / 2) half = 0;
}

export const Virtual = shape(Halved, {
  make: (random) => ({ half: random.below(999) }),
  read: (_bytes, view, at, item) => ((item.half = (item.whole = getU16(view, at)) / 2), at + 2),
  write: (_bytes, view, at, { half }) => (setU16(view, at, 2 * half), at + 2),
});
