import * as b from 'bytetag';
import { codec, configure, decode, fromHex, toHex } from 'bytetag';
import { failure, hexOf, make } from '../support/check';
import { withoutShortcuts } from '../support/shortcuts';
import { leftToCoders } from './generated-only';

beforeEach(() => configure({ compile: false }));
afterEach(() => configure({ compile: true }));

/** Checks the bytes with and without shortcuts, and returns how many instances those left to the coders. */
function leftOver(value, hex) {
  const before = structuredClone(value);
  const save = () => expect(hexOf(value)).toBe(toHex(fromHex(hex), ' '));
  const left = leftToCoders(save);
  expect(leftToCoders(() => withoutShortcuts(save))).toBeGreaterThan(0);
  expect(structuredClone(value)).toEqual(before);
  return left;
}

/** A shortcut rests after it has given up, so each test has classes of its own. */
function messages() {
  class Key {
    @b.U16 code = 0x0102;
  }
  class Note {
    @b.U8 size;
    @b.Length('size') @b.Str text = 'ab';
  }
  class Message {
    @b.U8 kind = 0;
    @b.SizePrefixed(16) @b.Switch('kind', { 1: Key, 2: Note }) body: Key | Note = new Key();
  }
  class Log {
    @b.U16({ endian: 'big' }) count = 9;
    @b.Length('count') @b.Field(Message) items = [
      new Message(),
      make(Message, { body: new Note() }),
    ];
  }
  return { Note, Message, Log };
}

function packets() {
  class Options {
    @b.Bits(4) version = 4;
    @b.Bits(4) words = 0;
    @b.If((it, { remaining }) => it.words > 0 && remaining >= 2 * it.words)
    @b.Length('words', { unit: 2 })
    @b.Bytes
    options?: Uint8Array;
    @b.Rest @b.Bytes payload = new Uint8Array();
  }
  class Packet {
    @b.U8 size = 0;
    @b.Size('size')
    @b.Switch((_, { remaining }) => remaining > 1, { true: Options, false: codec.bytes() })
    data: Options | Uint8Array = new Uint8Array();
  }
  return Packet;
}

describe('without generated code, a shortcut writes', () => {
  const LOG = '0002 01 0200 0201 02 0300 026162';

  test('stale and missing counts, keys and sizes', () => {
    expect(leftOver(new (messages().Log)(), LOG)).toBe(0);
  });

  test('what was read, with the bytes that a window had left over', () => {
    const hex = '0002 01 0300 0201 ee 02 0300 026162';
    expect(leftOver(decode(messages().Log, fromHex(hex)), hex)).toBe(0);
  });

  test.each(['04 41 aabb cc', '02 41 aa', '02 40 aa', '01 aa'])(
    'what goes by the bytes that remain: %s',
    (hex) => expect(leftOver(decode(packets(), fromHex(hex)), hex)).toBe(0),
  );
});

describe('a shortcut leaves to the coders', () => {
  test('a stale field that a callback has seen', () => {
    class List {
      @b.U8 count = 0;
      @b.If((it) => it.count > 1) @b.U8 more = 7;
      @b.Length('count') @b.U8 items = [1, 2];
    }
    expect(leftOver(new List(), '02 07 0102')).toBeGreaterThan(0);
  });

  test('a stale field that is no plain integer', () => {
    class List {
      @b.Varint count = 0;
      @b.Length('count') @b.Bytes items = new Uint8Array(128);
    }
    expect(leftOver(new List(), `8001 ${'00'.repeat(128)}`)).toBeGreaterThan(0);
  });

  test('an instance that only the end of an outer window can judge', () => {
    class Tail {
      @b.If((_, { remaining }) => remaining > 1) @b.U8 extra?: number = 5;
      @b.U8 last = 6;
    }
    expect(leftOver(new Tail(), '05 06')).toBeGreaterThan(0);
  });

  test('a guess that the bytes refute', () => {
    const packet = make(packets(), { data: Uint8Array.of(1, 2) });
    expect(failure(() => hexOf(packet))).toMatchObject({ code: 'BAD_VALUE', path: 'Packet.data' });
  });

  test('the choice among two errors', () => {
    class Key {
      @b.U8 code = 0;
    }
    class Rest {
      @b.If(() => true) @b.Rest @b.Bytes bytes = new Uint8Array();
    }
    class Inner {
      @b.Field(Rest) rest = new Rest();
      @b.U8 kind = 0;
      @b.Switch('kind', { 0: Key }) body = new Key();
    }
    class Outer {
      @b.Switch((_, { remaining }) => remaining, { 0: Inner, 2: codec.u16 }) inner = new Inner();
    }
    expect(failure(() => hexOf(new Outer()))).toMatchObject({ code: 'BAD_LENGTH' });
  });

  test('a count that does not fit', () => {
    const { Log, Note } = messages();
    const log = new Log();
    log.items[1].body = make(Note, { text: 'a'.repeat(256) });
    expect(failure(() => hexOf(log))).toMatchObject({ path: 'Log.items[1].body.size' });
  });

  test('a key that a later field needs to be another', () => {
    class One {
      @b.U8 value = 0;
    }
    class Both {
      @b.U8 n = 1;
      @b.Switch('n', { 1: One }) body = new One();
      @b.Length('n') @b.U8 items = [1, 2];
    }
    expect(failure(() => hexOf(new Both()))).toMatchObject({ code: 'CONFLICT' });
  });
});
