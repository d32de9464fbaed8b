import {
  Bits,
  Bytes,
  Capture,
  Checksum,
  type Context,
  describeType,
  Field,
  fixedSizeOf,
  If,
  Length,
  Rest,
  Switch,
  U32,
  U8,
  codec,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { deepFreeze } from '../support/freeze';

class Item {
  @Capture((_, context) => context.parent) list!: { wide: number };
  @Capture((_, context) => context.index) index!: number;
  @U8 a = 0;
  @If((self) => self.hasB) @U8 b?: number;

  get hasB() {
    return this.list.wide > 0 && this.index > 0;
  }
}

class List {
  @U8 wide = 0;
  @Rest @Field(Item) items: Item[] = [];
}

test('a getter can use it, and nothing that lists properties shows it', () => {
  const expected = { wide: 1, items: [{ a: 2 }, { a: 3, b: 4 }] };
  const list = roundTrip(List, '01 02 0304', expected) as List;
  expect(list.items[1].list).toBe(list);
  expect(list.items.map((item) => item.hasB)).toEqual([false, true]);
  expect(JSON.parse(JSON.stringify(list))).toEqual(expected);
  expect(toPlain(list)).toEqual(expected);
  const info = describeType(Item);
  expect(info.kind === 'model' && info.fields().map(({ name }) => name)).toEqual(['a', 'b']);
});

test('the writer works it out anew, and leaves the object alone', () => {
  const list = read(List, '01 02') as List;
  list.items[0].b = 7;
  list.items.unshift(make(Item, { a: 1 }));
  expect(hexOf(deepFreeze(list))).toBe('01 01 02 07');
  expect(list.items.map(({ index }) => index)).toEqual([undefined, 0]);
});

test("the writer's corrected copy has it too", () => {
  class Text {
    @Capture((_, context) => context.args) limit!: number;
    @U8 size = 0;
    @Length('size') @Bytes data = new Uint8Array();
    @If((self) => self.size > self.limit) @U8 more = 9;
  }
  const text = read(Text, '00', { args: 1 }) as Text;
  text.data = Uint8Array.of(1, 2);
  expect(hexOf(text, { args: 1 })).toBe('02 01 02 09');
});

test('one that depends on the bytes that remain follows them', () => {
  class Tail {
    @Capture((_, context) => context.remaining) left!: number;
    @Length((self) => self.left - 1) @Bytes data = Uint8Array.of(1, 2);
    @U8 end = 9;
  }
  expect(hexOf(new Tail())).toBe('01 02 09');
  const tail = read(Tail, '05 06') as Tail;
  tail.data = new Uint8Array(3);
  expect(hexOf(tail)).toBe('00 00 00 06');
});

test('JSON does not rely on it', () => {
  class Choice {
    @Capture((_, context: Context) => context.args) wide!: boolean;
    @Switch((self) => +!!self.wide, { 0: codec.u8, 1: codec.u64 }) n!: number | bigint;
    @If((self) => !self.wide) @U8 extra?: number;
  }
  const [hex, options] = ['01 00 00 00 00 00 00 00', { args: true }];
  expect(hexOf(fromPlain(Choice, toPlain(read(Choice, hex, options))), options)).toBe(hex);
});

test('it takes no room, even in a run of bits or under a checksum', () => {
  class Packed {
    @Bits(4) high = 0;
    @Capture((self) => self.high * 2) twice!: number;
    @Bits(4) low = 0;
    @Checksum('adler32', { to: 'low' }) @U32 sum = 0;
  }
  expect(fixedSizeOf(Packed)).toBe(5);
  const packed = { high: 1, low: 2, sum: 0x130013 };
  expect((roundTrip(Packed, '12 13001300', packed) as Packed).twice).toBe(2);
});

test('it stands alone, and its failure has a path', () => {
  class Repeated {
    @Length(2) @Capture(() => 1) n!: number[];
  }
  class Failing {
    @Capture((_, { parent }: Context<Item>) => parent.a) n!: number;
  }
  expect(() => read(Repeated, '')).toThrow('@Capture takes no bytes, so it stands alone');
  expect(failure(() => read(Failing, ''))).toMatchObject({ code: 'CALLBACK', path: 'Failing.n' });
});
