import * as dnsPacket from 'dns-packet';
import {
  BinaryReader,
  Bytes,
  codec,
  decode,
  encode,
  Field,
  fromHex,
  If,
  Length,
  LengthPrefixed,
  Pointer,
  Rest,
  SizePrefixed,
  Str,
  Struct,
  Switch,
  toHex,
  U16,
  U32,
  U8,
} from 'bytetag';
import { failure, hexOf, read } from '../support/check';
import { expectEdit, expectUnchanged } from '../support/placement';

const NAME = codec.backReference(codec.u16be, () => Name, { mark: 0xc000 });

class Name {
  @LengthPrefixed(8) @Str label = '';
  @If('label') @Field(NAME) rest?: Name;
}
class Question {
  @Field(NAME) name = new Name();
  @U16 type = 1;
  @U16 kind = 1;
}
class Answer extends Question {
  @U32 ttl = 0;
  @SizePrefixed(16) @Switch('type', { 5: NAME }, { default: codec.bytes() }) data: unknown;
}
@Struct({ endian: 'big' })
class Message {
  @U16 id = 0;
  @U16 flags = 0;
  @U16 questionCount = 0;
  @U16 answerCount = 0;
  @Length(4) @Bytes otherCounts = new Uint8Array(4);
  @Length('questionCount') @Field(Question) questions: Question[] = [];
  @Length('answerCount') @Field(Answer) answers: Answer[] = [];
}

// As RFC 1035, section 4.1.4, has it: www.example.com is a CNAME of cdn.example.com, which has an address.
const RESPONSE =
  '0001 8180 0001 0002 0000 0000  03777777 076578616d706c65 03636f6d 00 0001 0001' +
  'c00c 0005 0001 0000003c 0006 0363646e c010  c02d 0001 0001 0000003c 0004 01020304';

function names(message) {
  const { questions, answers } = dnsPacket.decode(Buffer.from(encode(message)));
  return [questions![0].name, answers![0].name, answers![0]['data'], answers![1].name];
}

describe('codec.backReference', () => {
  test('reads a compressed response, and saves it unchanged', () => {
    expect((read(Message, RESPONSE) as Message).answers[1].name.rest!.label).toBe('example');
    expectUnchanged(Message, RESPONSE);
  });

  test('follows the copy when an edit moves it, and writes in full what has none left', () => {
    const message = read(Message, RESPONSE) as Message;
    message.questions[0].name.label = 'mail1';
    expect(names(message)).toEqual([
      'mail1.example.com',
      'www.example.com',
      'cdn.example.com',
      'cdn.example.com',
    ]);
    // Five bytes of "www" and its reference are new, and the labels differ by two.
    expect(encode(message)).toHaveLength(fromHex(RESPONSE).length + 2 + 4);
  });

  test('writes an edited reference in full, and leaves its copy alone', () => {
    const message = read(Message, RESPONSE) as Message;
    message.answers[0].name.rest!.label = 'sample';
    expect(names(message)).toEqual([
      'www.example.com',
      'www.sample.com',
      'cdn.example.com',
      'cdn.example.com',
    ]);
  });

  test('refuses a reference that does not lead back, and a value that looks like one', () => {
    expect(failure(() => read(Name, '0161 c002')).code).toBe('BAD_OFFSET');
    expect(failure(() => read(Name, '0161 c000')).name).toBe('DecodeError');
    const long = Object.assign(new Name(), { label: 'a'.repeat(0xc0), rest: new Name() });
    expect(failure(() => hexOf(long, { type: NAME })).reason).toMatch(/as a reference/);
  });
});

describe('reader.at', () => {
  test('reads outside the window of hand-written code', () => {
    const far = codec.custom({
      read: (reader) => reader.at(reader.u8()).u8(),
      write: (writer) => writer.u8(0),
    });
    class File {
      @U8 first = 0;
      @SizePrefixed(8) @Field(far) copy = 0;
      @Rest @Bytes rest = new Uint8Array();
    }
    expect(decode(File, fromHex('07 01 00')).copy).toBe(7);
    expect(decode(File, fromHex('07 01 03 09')).copy).toBe(9);
    expect(failure(() => read(File, '07 01 09'))).toMatchObject({
      code: 'BAD_OFFSET',
      path: 'File.copy',
    });
  });

  test("reads outside a reader's own window, which stays where it is", () => {
    const window = new BinaryReader(fromHex('0102030405')).skip(2).window(1);
    expect([toHex(window.at(0).bytes(5)), window.u8()]).toEqual(['0102030405', 3]);
  });
});

describe("a reference in a pointer's target", () => {
  const WORD = codec.backReference(codec.u8, codec.str(), { mark: 0x80 });
  class Words {
    @Field(WORD) first = '';
    @Pointer(codec.u8, WORD) second = '';
    @Pointer(codec.u8, WORD) third = '';
  }

  test.each([
    ['the fields in sequence', '686900 05 06 80 80', 'hi'],
    ['another target', '686900 05 08 686f00 85', 'ho'],
  ])('may lead into %s', (_, hex, third) => {
    expect(read(Words, hex).third).toBe(third);
    expectUnchanged(Words, hex);
  });

  test('is written in full once its copy has changed', () => {
    expectEdit(
      Words,
      '686900 05 08 686f00 85',
      (it) => (it.second = 'ha'),
      '686900 05 08 686100 686f00',
    );
  });
});

test('a value is refused if an offset at its start turns out to look like a reference', () => {
  const name = codec.backReference(codec.u8, codec.pointer(codec.u8, codec.str()), { mark: 0x80 });
  class Far {
    @Field(name) name = 'a';
    @LengthPrefixed(8) @Bytes filler = new Uint8Array(125);
  }
  expect(encode(new Far())[0]).toBe(0x7f);
  const far = Object.assign(new Far(), { filler: new Uint8Array(126) });
  expect(() => encode(far)).toThrow(/Far\.name .* could read back as a reference/);
});
