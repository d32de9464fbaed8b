import {
  At,
  codec,
  decode,
  encode,
  Field,
  fromHex,
  If,
  Length,
  LengthPrefixed,
  Offset,
  Pointer,
  Struct,
  toHex,
  U16,
  U8,
  While,
} from 'bytetag';

test('a long chain is saved although a callback could see its derived offsets', () => {
  class Link {
    @If((_, context) => context.root !== null) @U16 offset = 0;
    @At('offset') @U8 value = 0;
    @Pointer(codec.u16, () => Link, { nullable: true }) next: Link | null = null;
  }
  const chain = (length) =>
    Object.assign(new Link(), { value: length, next: length > 1 ? chain(length - 1) : null });
  const values = (link) => (link ? [link.value, ...values(link.next)] : []);
  expect(values(decode(Link, encode(chain(40))))).toEqual(values(chain(40)));
});

test.each([
  ['pointers', (link) => codec.pointer(codec.u16, link, { nullable: true })],
  ['arrays of pointers', (link) => codec.array(codec.pointer(codec.u16, link), { prefix: 8 })],
])('a chain of %s with a stale count at its end is written in linear time', (kind, nextOf) => {
  let writes = 0;
  const counted = codec.convert(codec.u8, { read: (n) => n, write: (n: number) => (writes++, n) });
  const following = (link) => [link.next].flat()[0];
  const last = (link) => (following(link) ? last(following(link)) : link);
  class Link {
    @Field(counted) value = 0;
    @U8 count = 0;
    @Length('count') @U8 items: number[] = [];
    @Field(nextOf(() => Link)) next: unknown;
    @If((link) => last(link).count > 0) @U8 mark?: number;
  }
  const chain = (length) => {
    const next = length > 1 ? [chain(length - 1)] : [];
    return Object.assign(new Link(), {
      next: kind === 'pointers' ? (next[0] ?? null) : next,
      items: length > 1 ? [] : [7],
      mark: 9,
    });
  };
  const writesPerLink = (length) => {
    writes = 0;
    expect(decode(Link, encode(chain(length))).mark).toBe(9);
    return writes / length;
  };
  expect(writesPerLink(60)).toBe(writesPerLink(6));
});

test.each([false, true])(
  'targets stay in place when their pointers change order (lazy: %s)',
  (lazy) => {
    class Names {
      @LengthPrefixed(8) @Pointer(codec.u8, codec.str(), { lazy }) names: string[] = [];
    }
    const table = decode(Names, fromHex('02 03 06 6100 ee 6200'));
    table.names.reverse();
    expect(toHex(encode(table), ' ')).toBe('02 06 03 61 00 ee 62 00');
  },
);

test('an offset follows its byte when its origin moves away from the start', () => {
  @Struct({ origin: true })
  class Inner {
    @Offset(codec.u8) letter = 0;
    @Pointer(codec.u8, codec.str()) text = '';
  }
  class Outer {
    @While((_, context) => context.peek(codec.u8) === 0xee) @U8 padding: number[] = [];
    @Field(Inner) inner = new Inner();
  }
  const outer = decode(Outer, fromHex('03 02 616200'));
  outer.padding.push(0xee);
  expect(toHex(encode(outer), ' ')).toBe('ee 03 02 61 62 00');
});
