import {
  codec,
  configure,
  decode,
  decodeAll,
  decodeStream,
  encode,
  encodeAll,
  explain,
  fromHex,
  If,
  Length,
  Magic,
  sizeOf,
  Skip,
  Str,
  Switch,
  Tagged,
  U8,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { hexOf } from '../support/check';

/** Runs `action`, and returns the source of each function that was made from text meanwhile. */
async function generatedBy(action: () => unknown): Promise<string[]> {
  const sources: string[] = [];
  const original = Function;
  globalThis.Function = new Proxy(original, {
    construct: (_, parts) => (sources.push(parts.at(-1)), new original(...parts)),
    apply: (_, __, parts) => (sources.push(parts.at(-1)), original(...parts)),
  });
  try {
    await action();
  } finally {
    globalThis.Function = original;
  }
  return sources;
}

afterEach(() => configure({ compile: true }));

const RUN = "globalThis['escaped']=1";
const HOSTILE = [
  `"];${RUN};//`,
  `'];${RUN};//`,
  `\\"];${RUN};//`,
  `\`+(${RUN})+\`\${${RUN}}`,
  `*/${RUN};/*`,
  `\n${RUN}\u2028${RUN}\r`,
  `1:${RUN};case 2`,
  `$&$'\\`,
  'io',
  'toString',
];

describe.each(HOSTILE)('the text %j', (text) => {
  const spelt = Buffer.from(text).toString('hex');

  /** Reads and writes through generated code, which must not have run the text. */
  async function check(type, hex, expected) {
    const sources = await generatedBy(() => {
      const value = decode(type, fromHex(hex));
      expect(value).toEqual(expected);
      expect(encode(value, { type })).toEqual(fromHex(hex));
    });
    expect(sources.filter((source) => source.includes('io.pos')).length).toBeGreaterThan(1);
    expect(globalThis).not.toHaveProperty('escaped');
  }

  test('is only the name of a property', async () => {
    class Named {}
    Object.defineProperty(Named, 'name', { value: text });
    const [count, list] = [text, `${text}s`];
    for (const decorator of [Skip(1), U8]) decorator(Named.prototype, count);
    for (const decorator of [If(count), Length(count), U8]) decorator(Named.prototype, list);
    await check(Named, 'ee 02 0708', { [count]: 2, [list]: [7, 8] });
  });

  test('is only the key of a case', async () => {
    class Case {
      @U8 x = 0;
    }
    class Unions {
      @Str key = '';
      @Switch('key', { [text]: Case, other: codec.u16 }) switched?: Case;
      @Tagged(codec.str(), { [text]: Case }) tagged?: Case;
    }
    const expected = { key: text, switched: { x: 1 }, tagged: { x: 2 } };
    await check(Unions, `${spelt}00 01 ${spelt}00 02`, expected);
  });

  test('is only a magic', async () => {
    const ascii = text.replace('\u2028', '');
    const hex = Buffer.from(ascii).toString('hex');
    @Magic(ascii)
    class Signed {
      @Magic(ascii) bare = ascii;
      @Magic(text) @Str terminated = text;
    }
    await check(Signed, `${hex}${hex}${spelt}00`, { bare: ascii, terminated: text });
  });
});

describe('configure', () => {
  async function useEverything() {
    class List {
      @U8 count = 0;
      @Length('count') @Str text = '';
    }
    const bytes = fromHex('02 6869');
    const list = decode(List, bytes);
    expect(hexOf(fromPlain(List, toPlain(list)))).toBe('02 68 69');
    expect(sizeOf(list)).toBe(3);
    expect(encodeAll(decodeAll(List, bytes))).toEqual(bytes);
    expect(decode(codec.array(List), bytes)).toEqual([list]);
    expect(`${explain(List, bytes)}`).toContain('hi');
    expect((await decodeStream(List, [bytes]).next()).value).toEqual(list);
  }

  test('with compile: false, a fresh library never touches Function', async () => {
    const original = Object.getOwnPropertyDescriptor(globalThis, 'Function')!;
    const get = jest.fn(() => original.value);
    let read;
    Object.defineProperty(globalThis, 'Function', { get, configurable: true });
    try {
      await jest.isolateModulesAsync(async () => {
        const fresh = await import('bytetag');
        // Loading reflect-metadata looks at Function.prototype.
        get.mockClear();
        fresh.configure({ compile: false });
        class Point {}
        fresh.U16(Point.prototype as never, 'x' as never);
        read = fresh.decode(Point, fresh.encodeAll(fresh.decodeAll(Point, fresh.fromHex('0700'))));
      });
    } finally {
      Object.defineProperty(globalThis, 'Function', original);
    }
    expect(get).not.toHaveBeenCalled();
    expect(read).toEqual({ x: 7 });
  });

  test('no function makes code while compile is false, and they do once it is true', async () => {
    configure({ compile: false });
    expect(await generatedBy(useEverything)).toEqual([]);
    configure({ compile: true });
    expect(await generatedBy(useEverything)).not.toEqual([]);
  });
});

describe('where code generation becomes forbidden after start-up', () => {
  /** Uses a fresh library once, then runs `action` while `Function` throws, as in workerd. */
  async function afterStartUp(action: (library, Early) => void) {
    await jest.isolateModulesAsync(async () => {
      const fresh = await import('bytetag');
      class Early {}
      fresh.U16(Early.prototype as never, 'x' as never);
      fresh.decode(Early, fresh.fromHex('0700'));
      const original = Function;
      const refuse = jest.fn(() => {
        throw new EvalError('Code generation from strings disallowed for this context');
      });
      globalThis.Function = new Proxy(original, { construct: refuse, apply: refuse });
      try {
        action(fresh, Early);
      } finally {
        globalThis.Function = original;
      }
      expect(refuse).toHaveBeenCalledTimes(1);
    });
  }

  test('a new model reads and writes', () =>
    afterStartUp(({ codec, encode, safeDecode }) => {
      const type = codec.array(codec.str());
      expect(safeDecode(type, fromHex('686900'))).toEqual({ ok: true, value: ['hi'] });
      expect(encode(['hi'], { type })).toEqual(fromHex('686900'));
    }));

  test('a model that has been read is written, and read as records', () =>
    afterStartUp(({ decodeAll, encode }, Early) => {
      expect(encode({ x: 7 }, { type: Early })).toEqual(fromHex('0700'));
      expect(decodeAll(Early, fromHex('0700 0800'))).toEqual([{ x: 7 }, { x: 8 }]);
    }));

  test('a model that has been read is read in the other byte order', () =>
    afterStartUp(({ decode }, Early) => {
      expect(decode(Early, fromHex('0007'), { endian: 'big' })).toEqual({ x: 7 });
      expect(decode(Early, fromHex('0008'), { endian: 'big' })).toEqual({ x: 8 });
    }));
});
