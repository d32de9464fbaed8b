import * as b from 'bytetag';
import { configure, decode, decodeAll, encodeAll, fromHex } from 'bytetag';
import { hexOf, make } from '../support/check';
import { check } from './generated-only';

afterEach(() => configure({ compile: true }));

function declare() {
  class Message {
    @b.Derive((_, { window }) => window.size) @b.U8 total = 0;
    @b.Derive((_, { remaining }) => remaining) @b.U8 left = 0;
    @b.Str text = 'a';
  }
  return Message;
}

describe("generated code derives the window's size in a class that ends", () => {
  test('the input', () => check(new (declare())(), '04 03 6100'));

  test('a window', () => {
    const Message = declare();
    class File {
      @b.U8 id = 9;
      @b.SizePrefixed(8) @b.Field(Message) message = new Message();
      @b.U8 last = 7;
    }
    check(new File(), '09 04 04 03 6100 07');
  });
});

describe.each([true, false])("the window's size is derived (compile: %s)", (compile) => {
  beforeEach(() => configure({ compile }));

  test('for each record', () => {
    const Message = declare();
    const bytes = fromHex('04 03 6100 03 02 00');
    expect(encodeAll([new Message(), make(Message, { text: '' })])).toEqual(bytes);
    const records = decodeAll(Message, bytes);
    records[0].text = '';
    expect(encodeAll(records)).toEqual(fromHex('03 02 00 03 02 00'));
  });

  test('in a class that other fields follow', () => {
    const Message = declare();
    class File {
      @b.Field(Message) message = new Message();
      @b.U8 last = 7;
    }
    for (let i = 0; i < 2; i++) expect(hexOf(new File())).toBe('05 04 61 00 07');
  });

  test('with the bytes that the class leaves over', () => {
    const Message = declare();
    class File {
      @b.SizePrefixed(8) @b.Field(Message) message = new Message();
    }
    const file = decode(File, fromHex('05 05 04 6100 ee'));
    file.message.text = '';
    expect(hexOf(file)).toBe('04 04 03 00 ee');
  });

  test('unless it was read with another value, and has not changed', () => {
    expect(hexOf(decode(declare(), fromHex('09 08 6100')))).toBe('09 08 61 00');
  });
});
