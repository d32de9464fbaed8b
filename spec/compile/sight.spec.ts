// Generated code corrects only what a callback can look at. However the callback gets at a stale
// count, it must find the one that is saved.
import {
  Assert,
  codec,
  configure,
  Field,
  If,
  Length,
  LengthPrefixed,
  Str,
  U8,
  Until,
} from 'bytetag';
import { failure, hexOf, make } from '../support/check';

afterEach(() => configure({ compile: true }));

/** The compiler would respell a function that stood in this file. */
const evaluate = (source) => new Function(`return ${source}`)();

class Name {
  @U8 size = 0;
  @Length('size') @Str text = 'ab';

  get isLong() {
    return this.size > 1;
  }

  has(size) {
    return this.size === size;
  }
}

function recordWith(test) {
  class Entry {
    @U8 kind = 1;
    @U8 count = 0;
    @Length('count') @U8 items = [7, 8];
    @Field(Name) name = new Name();
    @LengthPrefixed(8) @Field(Name) others = [new Name()];
    @If(test) @U8 extra = 9;

    get größe() {
      return this.count;
    }

    total() {
      return this.count;
    }
  }
  return new Entry();
}

describe.each([true, false])('with compile: %s', (compile) => {
  beforeEach(() => configure({ compile }));

  test.each([
    's => s.count === 2',
    '(s) => s.kind && s?.count === 2',
    'function (s) { return s.count === 2; }',
    '({ test(s) { return s.count === 2; } }).test',
    '({ count }) => count === 2',
    '({ kind, count: n }) => kind && n === 2',
    '({ name: { size } }) => size === 2',
    '({ name }) => name.size === 2',
    '({ kind, ...rest }) => rest.count === 2',
    "(s) => s['count'] === 2",
    '(s) => s .count === 2',
    '(s) => s/**/.count === 2',
    '(s) => \\u0073.count === 2',
    '(s) => ({ ...s }).count === 2',
    '(s) => `${s.count}` === "2"',
    '(s) => s.größe === 2',
    '(s) => s.total() === 2',
    '(s) => s.total`` === 2',
    '(s) => s.name.size === 2',
    '(s) => s.name.isLong',
    '(s) => s.name.has(2)',
    '(s) => (s.name.has)?.(2)',
    '(s) => s.others[0].size === 2',
    '(s) => s.others.length && s.others.every((it) => it.size === 2)',
    '(s) => eval("s").count === 2',
    'function (s) { return arguments[0].count === 2; }',
    '(...all) => all[0].count === 2',
    '(s = {}) => s.count === 2',
    '((s) => s.count === 2).bind()',
    'new Proxy((s) => s.count === 2, {})',
    'Object.assign((s) => s.count === 2, { toString: () => "(s) => 1" })',
    '(s, c) => c.root.count === 2',
    '(_, { root }) => root.name.size === 2',
    '(s, c) => c.ancestor(Object).count === 2',
    '(s, c) => c["root"].count === 2',
  ])('a callback sees the saved count: %s', (source) => {
    expect(hexOf(recordWith(evaluate(source)))).toBe('01 02 07 08 02 61 62 01 02 61 62 09');
  });

  test.each([
    '(s, c) => c.index && c.previous.name.size === 2',
    '(s, c) => c.index && c.parent.rows[0].name.size === 2',
    '(s, { index, parent: up }) => index && up.title.size === 2',
    '(s, c) => c.index && c.root.title.isLong',
  ])('so does one that looks outwards: %s', (source) => {
    class Row {
      @Field(Name) name = new Name();
      @If(evaluate(source)) @U8 extra = 9;
    }
    class Table {
      @Field(Name) title = new Name();
      @Length(2) @Field(Row) rows = [new Row(), new Row()];
    }
    expect(hexOf(new Table())).toBe('02 61 62 02 61 62 02 61 62 09');
  });

  test('an assertion about a header is judged by the count that is derived in it', () => {
    class Header {
      @U8 count = 0;
    }
    class Packet {
      @Assert((header: Header) => header.count < 3) @Field(Header) header = new Header();
      @Length('header.count') @U8 items = [7, 8];
    }
    expect(hexOf(new Packet())).toBe('02 07 08');
    expect(failure(() => hexOf(make(Packet, { items: [7, 8, 9] }))).code).toBe('ASSERTION');
  });

  test('a callback sees the saved count of an element', () => {
    class List {
      @Until(evaluate('(name) => name.size === 0')) @Field(Name) names = [
        new Name(),
        make(Name, { size: 5, text: '' }),
      ];
    }
    expect(hexOf(new List())).toBe('02 61 62 00');
  });
});

test('no instance is copied for a callback that takes only plain fields', () => {
  let made = 0;
  class Entry {
    @U8 count = 0;
    @Field(Name) name = new Name();
    @If(evaluate('(s) => s.name.text.length > 0'))
    @U8
    flag = 1;
    @Length('count') @U8 items = [7];
    @If(evaluate('(s) => s.count > 0')) @U8 extra = 9;

    constructor() {
      made++;
    }
  }
  const [entries, type] = [[new Entry(), new Entry()], codec.array(Entry)];
  hexOf(entries, { type });
  made = 0;
  expect(hexOf(entries, { type })).toBe('01 02 61 62 01 07 09 01 02 61 62 01 07 09');
  expect(made).toBe(0);
});
