import { once } from 'node:events';
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { type IncomingMessage, request, Server } from 'node:http';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import { fromHex, toHex } from 'bytetag';
import { PNG } from 'pngjs';
import { bytetag, explore, makeFolder } from './command';

const model = (fields: string, before = '') =>
  `import * as b from 'bytetag'; ${before}\nexport default class M { ${fields} }`;

const cleanUps: (() => unknown)[] = [];
afterEach(async () => {
  jest.restoreAllMocks();
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** Explores the file `data` of a new folder, with its `m.ts` if there is one. */
async function start(files, ...flags: string[]) {
  const folder = makeFolder(files);
  const path = (name: string) => join(folder, name);
  cleanUps.push(() => rmSync(folder, { recursive: true }));
  const server = await explore([
    ...('m.ts' in files ? [path('m.ts')] : []),
    path('data'),
    ...flags,
  ]);
  cleanUps.push(server.stop);
  const { port, search } = new URL(server.address);

  async function open(
    route: string,
    { body = undefined as unknown, headers = {}, query = search } = {},
  ) {
    const method = body === undefined ? 'GET' : 'POST';
    const sent = request({
      host: '127.0.0.1',
      port,
      path: `/${route}${query}`,
      method,
      headers,
      agent: false,
    });
    sent.end(typeof body === 'string' ? body : JSON.stringify(body));
    return (await once(sent, 'response'))[0] as IncomingMessage;
  }
  const post = async (route: string, ...body) =>
    JSON.parse(`${await buffer(await open(route, { body }))}`);
  const events = await open('events');
  const lines = createInterface(events)[Symbol.asyncIterator]();
  cleanUps.push(() => events.destroy());

  return {
    ...server,
    path,
    port,
    search,
    open,
    post,
    hex: async () => toHex(await buffer(await open('bytes'))),
    /** The next status for which the test holds. */
    async until(test = (_status) => true) {
      for (;;) {
        const { value } = await lines.next();
        if (value && test(JSON.parse(value.slice('data:'.length))))
          return JSON.parse(value.slice('data:'.length));
      }
    },
    async summary(...trail: string[]) {
      const [id] = await post('follow', [trail]);
      return id < 0 ? undefined : (await post('parts', [id]))[0].summary;
    },
  };
}

describe('the server', () => {
  const FILES = { 'm.ts': model('@b.U8 x;'), data: '\x07' };

  test('listens on 127.0.0.1 only, under a new token each time', async () => {
    const listen = jest.spyOn(Server.prototype, 'listen');
    const [first, second] = [await start(FILES), await start(FILES)];
    expect((listen.mock.contexts[0] as Server).address()).toMatchObject({ address: '127.0.0.1' });
    expect(first.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[\da-f]{32}$/);
    expect(first.search).not.toBe(second.search);
    const taken = await bytetag(['explore', first.path('data'), '--port', first.port]);
    expect(taken).toMatchObject({ status: 2, err: expect.stringContaining('it is in use') });
  });

  test('refuses a foreign Host or Origin, and a request without its token, on every route', async () => {
    const { open, port, search, hex } = await start(FILES);
    for (const [route, body] of [
      [''],
      ['bytes'],
      ['events'],
      ['parts', [[0]]],
      ['edit', [['x'], '9']],
    ]) {
      for (const wrong of [
        { query: '' },
        { query: '?token=' },
        { query: `?token=${'0'.repeat(32)}` },
        { query: `${search}0` },
        { headers: { host: `example.test:${port}` } },
        { headers: { host: `127.0.0.1.example.test:${port}` } },
        { headers: { host: '127.0.0.1' } },
        { headers: { origin: 'http://example.test' } },
        { headers: { origin: 'http://127.0.0.1' } },
        { headers: { origin: 'null' } },
      ]) {
        const response = await open(route as string, { body, ...wrong });
        expect([route, wrong, response.statusCode]).toEqual([route, wrong, 403]);
        expect(`${await buffer(response)}`).toMatch(/^Refused/);
      }
    }
    expect(await hex()).toBe('07');
    const headers = { host: `localhost:${port}`, origin: `http://localhost:${port}` };
    expect((await open('', { headers })).resume().statusCode).toBe(200);
  });

  test('serves no file, and outlives bad requests', async () => {
    const { open, search, summary } = await start(FILES);
    const statusOf = async (route, options?) => (await open(route, options)).resume().statusCode;
    for (const route of ['m.ts', 'data', '../data', 'edit'])
      expect(await statusOf(route)).toBe(404);
    expect(await statusOf('update', { body: [] })).toBe(404);
    for (const body of ['{', {}, [], [[99]], [['x']], ['x'.repeat(5e6)]]) {
      expect(await statusOf('parts', { body })).toBe(400);
    }
    expect(await statusOf('parts', { body: [[0]], query: `${search}&version=99` })).toBe(204);
    expect(await summary('x')).toBe('7');
  });

  test.each([
    ['cannot read none.bin', ['none.bin']],
    ['cannot read the model none.ts', ['none.ts', __filename]],
    ['png is a model; name a file after it', ['png']],
    ['--port takes a number', [__filename, '--port', '70000']],
    ['--endian must be', ['png', __filename, '--endian', 'be']],
  ])('does not start after bad usage: %s', async (cause, args) => {
    expect(await bytetag(['explore', ...args])).toMatchObject({
      status: 2,
      out: '',
      err: expect.stringContaining(cause),
    });
  });
});

describe('saves', () => {
  test('of the model, of what it imports and of the file all show', async () => {
    const inner = (decorator) =>
      `import * as b from 'bytetag'; export class Inner { @b.${decorator} y; }`;
    const outer = (name) => model(`@b.Field(Inner) ${name};`, "import { Inner } from './inner';");
    const { path, until, summary } = await start({
      'm.ts': outer('a'),
      'inner.ts': inner('U8'),
      data: fromHex('ff'),
    });
    let { version } = await until();
    const save = async (name, content) => {
      writeFileSync(path('new'), content);
      renameSync(path('new'), path(name));
      ({ version } = await until((status) => status.version > version));
    };
    await save('m.ts', outer('c'));
    expect([await summary('a'), await summary('c', 'y')]).toEqual([undefined, '255']);
    await save('inner.ts', inner('I8'));
    expect(await summary('c', 'y')).toBe('-1');
    await save('data', fromHex('fe'));
    expect(await summary('c', 'y')).toBe('-2');
  });

  test.each([
    [model('@b.U8 x = ;'), /m\.ts:2: Unexpected ";"/],
    [model('@b.Field x = 0;'), /M\.x: a number needs a width/],
    [model('@b.U8 x;', 'throw new Error("no");'), /Error: no/],
  ])('a broken model leaves the last good one in use: %#', async (source, cause) => {
    const { path, until, summary, err } = await start({ 'm.ts': model('@b.U8 x;'), data: '\x07' });
    writeFileSync(path('m.ts'), source);
    const { version } = await until(({ problem }) => cause.test(problem));
    expect(await summary('x')).toBe('7');
    writeFileSync(path('data'), '\x08', { flag: 'r+' });
    expect((await until((status) => status.version > version)).problem).toMatch(cause);
    expect(await summary('x')).toBe('8');
    expect(err()).toMatch(cause);
    writeFileSync(path('m.ts'), model('@b.U8 z;'));
    await until(({ problem }) => !problem);
    expect(await summary('z')).toBe('8');
  });

  test('a model that is broken from the start is mended by a new file', async () => {
    const { path, until, summary } = await start({
      'm.ts': model('@b.U8 x;', "import './later';"),
      data: '\x07',
    });
    expect(await until()).toMatchObject({
      outline: { modelled: false },
      problem: expect.stringContaining('later'),
    });
    writeFileSync(path('later.ts'), '');
    await until(({ problem }) => !problem);
    expect(await summary('x')).toBe('7');
  });

  test('a file may vanish, and come back as that of a sample', async () => {
    const { path, until, summary, hex } = await start({ data: 'hi' });
    rmSync(path('data'));
    await until(({ problem }) => /no such file/.test(problem));
    expect(await hex()).toBe('6869');
    writeFileSync(path('data'), PNG.sync.write(new PNG({ width: 3, height: 2 })));
    await until(({ problem, outline }) => !problem && outline.modelled);
    expect(await summary('chunks', '[0]', 'data', 'width')).toBe('3');
  });
});

describe('edits', () => {
  test.each([
    ['@b.I16 v;', '0100', 'v', '1', '-0x10', 'f0ff'],
    ['@b.U64 v;', '0100000000000000', 'v', '1', '18446744073709551615', 'ffffffffffffffff'],
    ['@b.F32 v;', '0000803f', 'v', '1', '0.1', 'cdcccc3d'],
    ['@b.Flag v; @b.Bits(7) w;', '05', 'v', 'false', 'true', '85'],
    ['@b.LengthPrefixed(8) @b.Str v;', '0161', 'v', 'a', ' é', '0320c3a9'],
    ['@b.Str v;', '610a00', 'v', '"a\\n"', '"b\\r\\n"', '620d0a00'],
    ['@b.U8 n; @b.Length("n") @b.Bytes v;', '02aabb', 'v', 'aa bb', 'cc', '01cc'],
    [
      '@b.Flags(b.codec.u8, ["on"]) v;',
      '00',
      'v',
      expect.stringContaining('"on":false'),
      '{"on":true}',
      '01',
    ],
    ['@b.Rest @b.U8 v;', '0102', 'v [1]', '2', '9', '0109'],
    ['@b.Field(b.codec.map(b.codec.u8, b.codec.u8)) v;', '0102', 'v [0] (value)', '2', '9', '0109'],
    [
      '@b.Pointer(b.codec.u8, b.codec.u8, { lazy: true }) v;',
      '0105',
      'v (target)',
      '5',
      '9',
      '0109',
    ],
  ])('%s', async (fields, hex, trail, draft, text, expected) => {
    const explorer = await start({ 'm.ts': model(fields), data: fromHex(hex) });
    expect(await explorer.post('draft', trail.split(' '))).toEqual({ text: draft });
    expect(await explorer.post('edit', trail.split(' '), text)).toEqual({});
    expect(await explorer.hex()).toBe(expected);
    expect((await explorer.until(({ edits }) => edits === 1)).warning).toBeUndefined();
    expect(toHex(readFileSync(explorer.path('data')))).toBe(hex);
    await explorer.post('discard');
    expect(await explorer.hex()).toBe(hex);
  });

  test('an edit that is refused says why, and changes nothing', async () => {
    const fields =
      '@b.U8 n; @b.Length("n") @b.U8 list; @b.LengthPrefixed(8) @b.Str text; @b.U8 last;';
    const { post, hex } = await start({ 'm.ts': model(fields), data: fromHex('01 05 0161 07') });
    for (const [trail, text, cause] of [
      ['list [0]', '256', /M\.list\[0\].*256/],
      ['list [0]', '', /expected a number/],
      ['list [0]', '1x', /expected a number/],
      ['n', '2', /M\.n would stay as it is: the writer works it out/],
      ['text (length)', '2', /not a property/],
      ['text', '"a', /expected a JSON string/],
      ['gone', '1', /no field gone/],
    ] as const) {
      expect((await post('edit', trail.split(' '), text)).refusal).toMatch(cause);
    }
    await post('edit', ['last'], '8');
    expect(await hex()).toBe('0105016108');
  });

  test.each([[[]], [['--trailing', 'ignore']]])(
    'bytes after the value are kept: %j',
    async (flags) => {
      const files = { 'm.ts': model('@b.Str name; @b.U8 x;'), data: fromHex('6100 01 aabb') };
      const { post, hex, until } = await start(files, ...flags);
      expect(await post('draft', ['x'])).toEqual({ text: '1' });
      await post('edit', ['x'], '2');
      await post('edit', ['name'], 'abc');
      expect(await hex()).toBe('6162630002aabb');
      expect((await until(({ edits }) => edits === 2)).warning).toBeUndefined();
    },
  );

  test('nothing is edited while a field fails', async () => {
    const { post } = await start({ 'm.ts': model('@b.U8 x; @b.U32 y;'), data: fromHex('01 aa') });
    expect((await post('edit', ['x'], '2')).refusal).toContain('without an error');
  });

  test('records can be edited', async () => {
    const source = "import { codec } from 'bytetag'; export default codec.str();";
    const { post, hex } = await start({ 'm.ts': source, data: 'a\0b\0' }, '--all');
    await post('edit', ['[1]'], 'cc');
    expect(await hex()).toBe('6100636300');
  });

  test('an edited record keeps its place behind the header', async () => {
    const fields = '@b.Derive((_, context) => context.position) @b.U8 at; @b.U8 x;';
    const head = join(makeFolder({ 'head.ts': model('@b.U16 version;') }), 'head.ts');
    cleanUps.push(() => rmSync(dirname(head), { recursive: true }));
    const files = { 'm.ts': model(fields), data: fromHex('0100 0207 0408') };
    const { post, hex } = await start(files, '--all', '--header', head);
    await post('edit', ['[1]', 'x'], '9');
    expect(await hex()).toBe('010002070409');
  });

  test('there is a warning if the model does not save what it read', async () => {
    const fields = '@b.Convert({ read: (n) => n & 1, write: (n) => n }) @b.U8 lossy; @b.U8 x;';
    const { post, until } = await start({ 'm.ts': model(fields), data: fromHex('ff 01') });
    await post('edit', ['x'], '2');
    expect((await until(({ edits }) => edits)).warning).toMatch(/saves other bytes.*from 0x0/);
  });

  test('edits outlive a save of the model or of the file, or are named as lost', async () => {
    const fields = '@b.U8 x; @b.Rest @b.U8 list;';
    const { post, path, until, hex } = await start({
      'm.ts': model(fields),
      data: fromHex('01 0203'),
    });
    await post('edit', ['x'], '9');
    await post('edit', ['list', '[1]'], '8');
    const { version } = await until(({ edits }) => edits === 2);
    writeFileSync(path('m.ts'), model(fields, '// saved'));
    await until((status) => status.version > version);
    expect(await hex()).toBe('090208');
    writeFileSync(path('new'), fromHex('01 07'));
    renameSync(path('new'), path('data'));
    expect((await until(({ edits }) => edits === 1)).warning).toContain('list[1] = 8');
    expect(await hex()).toBe('0907');
  });
});
