import {
  At,
  codec,
  decode,
  encode,
  fromHex,
  If,
  LengthPrefixed,
  Pointer,
  toHex,
  U16,
  U8,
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
