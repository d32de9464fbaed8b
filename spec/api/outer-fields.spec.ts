import {
  At,
  Bytes,
  codec,
  Field,
  If,
  Length,
  Rest,
  Size,
  Str,
  Switch,
  U64,
  U8,
  Varint,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { deepFreeze } from '../support/freeze';

class Row {
  @Length('$outer.width') @U8 cells: number[] = [];
}

class Table {
  @U8 width!: number;
  @Rest @Field(Row) rows: Row[] = [];
}

const rows = (...all: number[][]) => all.map((cells) => make(Row, { cells }));

test('a field of the enclosing class is read and derived', () => {
  roundTrip(Table, '02 0102 0304', { width: 2, rows: [{ cells: [1, 2] }, { cells: [3, 4] }] });
  expect(hexOf(deepFreeze(make(Table, { rows: rows([1], [2]) })))).toBe('01 01 02');
  expect(hexOf(deepFreeze(make(Table, { width: 9, rows: rows([1, 2]) })))).toBe('02 01 02');
});

test('it keeps its value if nothing derives it', () => {
  expect(hexOf(make(Table, { width: 9 }))).toBe('09');
});

test('all that derive it must agree', () => {
  const error = failure(() => hexOf(make(Table, { width: 1, rows: rows([1], [2, 3]) })));
  expect(error).toMatchObject({ code: 'CONFLICT', path: 'Table.rows[1].cells' });

  class Titled {
    @U8 width = 1;
    @Field(Row) row = rows([1])[0];
    @Length('width') @Str title = 'ab';
  }
  expect(failure(() => hexOf(new Titled()))).toMatchObject({ code: 'CONFLICT' });
});

test('each holder may store it in a way of its own, and the nearest counts', () => {
  class Wide {
    @U64 width!: bigint;
    @Field(Row) row = rows([7])[0];
    @Field(Table) table = make(Table, { rows: rows([1, 2]) });
  }
  class Short {
    @Varint width!: number;
    @Field(Row) row = rows(Array(128).fill(0))[0];
  }
  expect(hexOf(new Wide())).toBe('01 00 00 00 00 00 00 00 07 02 01 02');
  expect(hexOf(new Short())).toBe(`80 01${' 00'.repeat(128)}`);
});

test('a path passes the classes that lack its name, recursive ones too', () => {
  class Header {
    @U8 size!: number;
  }
  class Branch {
    @Field(codec.nullable(() => Node)) next: object | null = null;
  }
  class Node {
    @Field(Branch) branch = new Branch();
    @Size('$outer.header.size', { includes: 1 }) @Str name = '';
  }
  class Tree {
    @Field(Header) header = new Header();
    @Field(Node) node = new Node();
  }
  class Graft {
    @Field(Header) header = new Header();
    @Field(Branch) branch = make(Branch, { next: make(Node, { name: 'abc' }) });
  }
  const tree = read(Tree, '02 01 00 61 62') as Tree;
  tree.node.name = (tree.node.branch.next as Node).name = 'xy';
  expect(hexOf(deepFreeze(tree))).toBe('03 01 00 78 79 78 79');
  expect(hexOf(new Graft())).toBe('04 01 00 61 62 63');
});

test('a callback in between sees the derived value', () => {
  class Flagged {
    @U8 width = 0;
    @If((self) => self.width > 1) @U8 extra = 5;
    @Field(Row) row = rows([1, 2])[0];
  }
  expect(hexOf(new Flagged())).toBe('02 05 01 02');
});

test('a target elsewhere derives it', () => {
  class Far {
    @U8 width = 0;
    @At(2) @Field(Row) row = rows([1, 2])[0];
  }
  expect(hexOf(new Far())).toBe('02 00 01 02');
});

describe('a condition and a key', () => {
  class Small {
    @U8 n = 1;
  }
  class Large {
    @Length(2) @Bytes data = Uint8Array.of(2, 2);
  }
  class Body {
    @Switch('$outer.kind', { 1: Small, 2: Large }) shape: Small | Large = new Small();
    @If('$outer.marked') @U8 mark?: number;
  }
  class Packet {
    @U8 kind = 0;
    @U8 marked = 0;
    @Field(Body) body = new Body();
  }

  test('are read, and the key is derived', () => {
    const body = { shape: { n: 7 }, mark: 9 };
    const packet = roundTrip(Packet, '01 01 07 09', { kind: 1, marked: 1, body }) as Packet;
    packet.body.shape = new Large();
    expect(hexOf(packet)).toBe('02 01 02 02 09');
  });

  test('go through JSON', () => {
    expect(hexOf(fromPlain(Packet, toPlain(read(Packet, '02 01 0304 09'))))).toBe('02 01 03 04 09');
  });
});

test('a field that is later, or nowhere, is a mistake in the model', () => {
  class Late {
    @Field(Row) row = new Row();
    @U8 width = 0;
  }
  expect(failure(() => read(Late, '00'))).toMatchObject({ code: 'BAD_MODEL', path: 'Late.row' });
  for (const action of [() => read(Row, '00'), () => hexOf(new Row())])
    expect(action).toThrow('no enclosing class has a field "width"');
});
