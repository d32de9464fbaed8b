import {
  Align,
  At,
  Bits,
  Bytes,
  codec,
  Field,
  Flag,
  fromHex,
  If,
  Length,
  LengthPrefixed,
  Magic,
  Pointer,
  Process,
  Rest,
  Size,
  Skip,
  Str,
  Struct,
  Tagged,
  U16,
  U8,
} from 'bytetag';
import fc from 'fast-check';
import { Queries } from '../../lib/cli/page/shared/queries';
import { Tree } from '../../lib/cli/page/shared/tree';
import { explainLayout, traceLayout } from '../../lib/cli/trace/tracer';

class Small {
  @Flag on = false;
  @Bits(2) level = 0;
  @U8 id = 0;
}
class Plain {
  @Bits(3) bits = 0;
  @LengthPrefixed(8) @Field(Small) list = [];
  @If((self) => self.list.length > 1) @Align(4) @U16 extra;
  @Tagged(codec.u8, { 0: Small, 1: codec.str(), 2: codec.u8 }) choice;
}
class Jumping {
  @Pointer(codec.u8, Small, { lazy: true }) far;
  @Length(3) @Field(codec.pointer(codec.u8, codec.pointer(codec.u8, Small), { lazy: true })) lazy;
  @At(2) @U8 fixed = 0;
  @Length(2) @Field(codec.pointer(codec.u8, Small)) eager;
}

const reverse = (bytes: Uint8Array) => bytes.reverse();
class Coded {
  @Bits(3) bits = 0;
  @Size(12) @Process({ decode: reverse, encode: reverse }) @Field(Jumping) inner;
}

const layoutOf = (type, all = false) => ({ type, all, header: undefined, options: {} });

test.each([
  ['fields', layoutOf(Plain)],
  ['pointers', layoutOf(Jumping)],
  ['decoded bytes', layoutOf(Coded)],
  ['records of decoded bytes', layoutOf(Coded, true)],
  ['records', layoutOf(Plain, true)],
  ['records with pointers', layoutOf(Jumping, true)],
])('columns and objects keep the same tree: %s', (_, layout) => {
  const flat = (part, depth = 0) => [
    [
      depth,
      part.name,
      (part.decoded ?? part).bitOffset,
      (part.decoded ?? part).bitLength,
      part.failed,
      Object(part.value) === part.value || part.value,
    ],
    ...part.children.flatMap((child) => flat(child, depth + 1)),
  ];
  const bounds = fc.constantFrom({}, { maxElements: 1 }, { maxElements: 0 }, { maxParts: 6 });
  const files = fc.uint8Array({ max: 4, maxLength: 16, size: 'max' });
  fc.assert(
    fc.property(files, bounds, (bytes, bounds) => {
      const { root, error } = explainLayout(layout, bytes, bounds);
      const trace = traceLayout(layout, bytes, bounds);
      const tree = new Tree(trace);
      const parts = Array.from({ length: trace.count }, (_, part) => [
        tree.lineage(part).length - 1,
        trace.name(part),
        trace.bitOffsets[part],
        trace.bitLengths[part],
        trace.failed.includes(part),
        Object(trace.value(part)) === trace.value(part) || trace.value(part),
      ]);
      expect([parts, trace.error?.message]).toEqual([flat(root), error?.message]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

function queriesOf(type, hex, bounds = {}) {
  const bytes = fromHex(hex);
  return new Queries(
    new Tree(traceLayout(layoutOf(type), bytes, bounds)),
    bytes.length,
    '',
    undefined,
  );
}

test('coverage tells fields from raw, skipped and unread bytes', () => {
  @Magic([0xff])
  class Holes {
    @Skip(2) @U8 id = 0;
    @Size(3) @Field(Small) small;
    @LengthPrefixed(8) @Bytes blob;
    @At(12) @Str far = '';
  }
  const queries = queriesOf(Holes, 'ff 0000 01 000000 02aabb 0000 6100 00');
  expect(queries.block(0).roles.join('')).toBe('311333132200330');
  expect(queries.outline.totals).toEqual([3, 3, 2, 7]);
  expect(queries.gaps(2, 2)).toEqual([
    { from: 8, to: 10, role: 2 },
    { from: 10, to: 12, role: 0 },
  ]);
});

test('a gap in a size window is unread, and decoded bytes have a coverage of their own', () => {
  @Struct({ origin: true })
  class Far {
    @At(2) @U8 v = 0;
  }
  class Both {
    @Size(4) @Field(Far) plain;
    @Size(4) @Process({ decode: reverse, encode: reverse }) @Field(Far) coded;
  }
  const queries = queriesOf(Both, '00000700 00070000');
  expect(queries.block(0).roles.join('')).toBe('00303333');
  const [decoded] = queries.follow([['coded', '(decoded)']]);
  expect(queries.block(0).owners.every((part) => part < decoded)).toBe(true);
  expect(queries.block(0, decoded).roles.join('')).toBe('0030');
  expect(queries.inside(decoded).totals).toEqual([3, 0, 0, 1]);
});

test('the targets of folded elements still count as covered', () => {
  const pointers = codec.array(codec.pointer(codec.u8, codec.u8), { length: 2 });
  expect(queriesOf(pointers, '02 03 aa bb', { maxElements: 1 }).outline.totals).toEqual([
    0, 0, 0, 4,
  ]);
});

test('a field is found by its name, its value or its path', () => {
  class List {
    @Rest @Field(Small) items;
  }
  const queries = queriesOf(List, '0007 8008');
  const find = (query, start = 0, step: 1 | -1 = 1) => {
    const id = queries.find(query, start, step);
    return id < 0 ? undefined : queries.parts([id])[0].path;
  };
  expect(find('LEV')).toBe('List.items[0].level');
  expect(find('lev', 9, -1)).toBe('List.items[1].level');
  expect(find('id 8')).toBe('List.items[1].id');
  expect([find('items[1].on'), find('List.items[1]')]).toEqual([
    'List.items[1].on',
    'List.items[1]',
  ]);
  expect(find('items[2]')).toBeUndefined();
});
