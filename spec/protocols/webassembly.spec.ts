import {
  Bytes,
  codec,
  decode,
  encode,
  Field,
  fromHex,
  LengthPrefixed,
  Magic,
  Rest,
  SizePrefixed,
  Switch,
  U32,
  U8,
  Varint,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { make } from '../support/check';
import { readFailure } from '../support/places';

const u32 = codec.varint({ keepWidth: true });
const name = codec.str({ prefix: u32 });
const vector = (type) => codec.array<never>(type, { prefix: u32 });

const [END, CALL, I32_CONST, I64_CONST] = [0x0b, 0x10, 0x41, 0x42];

class Instruction {
  @U8 opcode = END;
  @Switch('opcode', {
    [END]: codec.constant(null),
    [CALL]: u32,
    [I32_CONST]: codec.varint({ signed: true, keepWidth: true }),
    [I64_CONST]: codec.varint({ bits: 64, signed: true, keepWidth: true }),
  })
  operand: number | bigint | null = null;
}

class Local {
  @Varint count = 0;
  @U8 type = 0;
}

class Body {
  @LengthPrefixed(u32) @Field(Local) locals: Local[] = [];
  @Rest @Field(Instruction) instructions: Instruction[] = [];
}

@Magic([0x60])
class Signature {
  @LengthPrefixed(u32) @U8 parameters: number[] = [];
  @LengthPrefixed(u32) @U8 results: number[] = [];
}

class Export {
  @Field(name) name = '';
  @U8 kind = 0;
  @Field(u32) index = 0;
}

class Custom {
  @Field(name) name = '';
  @Rest @Bytes data: Uint8Array = new Uint8Array();
}

class Section {
  @U8 id = 0;
  @SizePrefixed(u32)
  @Switch(
    'id',
    {
      0: Custom,
      1: vector(Signature),
      3: vector(u32),
      7: vector(Export),
      10: vector(codec.sized(Body, { prefix: u32 })),
    },
    { default: codec.bytes() },
  )
  content: unknown;
}

@Magic('\0asm')
class Module {
  @U32 version = 1;
  @Rest @Field(Section) sections: Section[] = [];

  content<T>(id) {
    return this.sections.find((section) => section.id === id)!.content as T;
  }
}

// Three functions and a memory, with sizes and operands padded as they are before linking.
const OBJECT_FILE = fromHex(`
  0061736d 01000000
  01 8980808000 02 6000017f 6000017e
  03 8480808000 03 00 01 00
  05 03 01 0001
  07 8d80808000 03 0161 0000 0162 0001 0163 0002
  0a 9c80808000 03
     8880808000 00 41 ffffffff7f 0b
     04 00 42 7e 0b
     08 00 10 8080808000 0b
`);

function run(bytes) {
  expect(WebAssembly.validate(bytes)).toBe(true);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes));
  const results = Object.entries(exports).map(([key, call]) => [key, (call as () => unknown)()]);
  return Object.fromEntries(results);
}

test('a module with padded numbers saves unchanged, through JSON too', () => {
  expect(run(OBJECT_FILE)).toEqual({ a: -1, b: -2n, c: -1 });
  const module = decode(Module, OBJECT_FILE);
  expect(module.content<Body[]>(10).map((it) => it.instructions[0].operand)).toEqual([-1, -2n, 0]);
  expect(encode(module)).toEqual(OBJECT_FILE);
  expect(encode(fromPlain(Module, toPlain(module)))).toEqual(OBJECT_FILE);
});

test('the engine computes every constant that is written, and a padded one moves nothing', () => {
  const module = decode(Module, OBJECT_FILE);
  const [narrow, wide] = module.content<Body[]>(10).map((body) => body.instructions[0]);
  for (let bit = 0n; bit < 64n; bit++) {
    for (const value of [(1n << bit) - 1n, -(1n << bit)]) {
      narrow.operand = Number(BigInt.asIntN(32, value));
      wide.operand = -2n;
      expect(encode(module)).toHaveLength(OBJECT_FILE.length);
      wide.operand = value;
      expect(run(encode(module))).toEqual({ a: narrow.operand, b: value, c: narrow.operand });
    }
  }
});

test('sizes follow a new function, a long name and a custom section', () => {
  const module = decode(Module, OBJECT_FILE);
  const long = 'é'.repeat(200);
  const instructions = [make(Instruction, { opcode: I32_CONST, operand: -65 }), new Instruction()];
  module.content<number[]>(3).push(0);
  module.content<Export[]>(7).push(make(Export, { name: long, index: 3 }));
  module.content<Body[]>(10).push(make(Body, { instructions }));
  const data = new Uint8Array(20_000).fill(7);
  module.sections.push(make(Section, { content: make(Custom, { name: 'note', data }) }));
  const bytes = encode(module);
  expect(run(bytes)).toEqual({ a: -1, b: -2n, c: -1, [long]: -65 });
  const [note] = WebAssembly.Module.customSections(new WebAssembly.Module(bytes), 'note');
  expect(new Uint8Array(note)).toEqual(data);
});

test('a constant that overflows is refused, as it is by the engine', () => {
  const hex = Buffer.from(OBJECT_FILE).toString('hex').replace('ffffffff7f', 'ffffffff0f');
  expect(WebAssembly.validate(fromHex(hex))).toBe(false);
  const path = 'Module.sections[4].content[0].instructions[0].operand';
  expect(readFailure(Module, hex)).toEqual(['OUT_OF_RANGE', path, hex.indexOf('ffffffff0f') / 2]);
});
