import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { PassThrough } from 'node:stream';
import { At, codec, DecodeError, fromHex, StreamReader, Struct, toHex, U8 } from 'bytetag';
import { chunks, collect, Note, NOTES, NOTES_HEX, thenQuiet, untilFailure } from './support';

const over = (hex, size = 99) => new StreamReader(chunks(fromHex(hex), size));

test.each([1, 2, 5, 99])('one buffer serves several types, in chunks of %i', async (size) => {
  const reader = over(`07 ${NOTES_HEX} 0102 6869`, size);
  expect(await reader.read(codec.u8)).toBe(7);
  const notes = [];
  for await (const note of reader.records(Note)) if (notes.push(note) === 3) break;
  expect(notes).toEqual(NOTES);
  expect(reader.position).toBe(14);
  expect(await reader.read(codec.u16, { endian: 'big' })).toBe(0x102);
  expect(await reader.atEnd()).toBe(false);
  expect(await reader.read(codec.str({ rest: true }))).toBe('hi');
  expect(await reader.atEnd()).toBe(true);
});

test("a call's options lie over the reader's, for that call alone", async () => {
  const reader = new StreamReader([fromHex('0001 0100 0001')], { endian: 'big' });
  const read = (options?) => reader.read(codec.u16, options);
  expect([await read({ copy: false }), await read({ endian: 'little' }), await read()]).toEqual([
    1, 1, 1,
  ]);
});

test('a loop over records may read what follows each', async () => {
  const reader = over('02 6869 01 21', 2);
  const texts = [];
  for await (const length of reader.records(codec.u8))
    texts.push(await reader.read(codec.str({ length })));
  expect(texts).toEqual(['hi', '!']);
});

test('a value ends after all that its offsets reach, and may be empty', async () => {
  class Far {
    @U8 offset = 0;
    @At('offset') @U8 value = 0;
  }
  @Struct()
  class Nothing {}
  const reader = new StreamReader(thenQuiet([fromHex('ff 02 00 07 09')]));
  await reader.read(codec.u8);
  expect(await reader.read(Far)).toEqual({ offset: 2, value: 7 });
  expect(await reader.read(codec.u8)).toBe(9);
  expect(await reader.read(Nothing)).toBeInstanceOf(Nothing);
});

test('a decode error takes no bytes, and another type may be tried', async () => {
  const reader = over('07 0100 01 ff');
  await reader.read(codec.u8);
  const error = { code: 'BAD_TEXT', path: 'Note.text', offset: 4 };
  await expect(reader.read(Note)).rejects.toMatchObject(error);
  expect((await untilFailure(reader.records(Note))).error.path).toBe('Note[0].text');
  expect(toHex(reader.buffered)).toBe('010001ff');
  expect(await reader.read(codec.u32be)).toBe(0x010001ff);
  await expect(reader.read(Note)).rejects.toMatchObject({ code: 'END_OF_INPUT', offset: 5 });
});

test('a length past the limit fails before its bytes come', async () => {
  const reader = new StreamReader(thenQuiet([fromHex('0100 09')]), { limits: { recordBytes: 8 } });
  await expect(reader.read(Note)).rejects.toMatchObject({ code: 'LIMIT', path: 'Note' });
});

test('calls that overlap are answered in order', async () => {
  const reader = over('01 0200 03', 1);
  const calls = [codec.u8, codec.u16, codec.u16, codec.u8].map((type) =>
    reader.read(type).catch(({ code }) => code),
  );
  expect(await Promise.all(calls)).toEqual([1, 2, 'END_OF_INPUT', 3]);
});

test("a call's signal ends that call and loses nothing", async () => {
  const source = new PassThrough();
  const reader = new StreamReader(source);
  source.write(fromHex('0100 02 68'));
  const [first, second] = [new AbortController(), new AbortController()];
  const waiting = reader.read(Note, { signal: first.signal });
  const queued = reader.read(Note, { signal: second.signal });
  const last = reader.read(Note);
  await new Promise((resolve) => setTimeout(resolve, 5));
  second.abort('queued');
  await expect(queued).rejects.toBe('queued');
  first.abort('waiting');
  await expect(waiting).rejects.toBe('waiting');
  source.write(fromHex('69'));
  expect(await last).toEqual(NOTES[0]);
  expect(source.destroyed).toBe(false);
});

test("the reader's signal releases the source", async () => {
  const [source, stop] = [new PassThrough(), new AbortController()];
  const waiting = new StreamReader(source, { signal: stop.signal }).read(Note);
  stop.abort('stop');
  await expect(waiting).rejects.toBe('stop');
  expect(source.destroyed).toBe(true);
});

test('closing ends a loop, fails a read and releases the source', async () => {
  const source = new PassThrough();
  const reader = new StreamReader(source);
  const notes = collect(reader.records(Note));
  source.write(fromHex('0100 02 6869 02'));
  await new Promise((resolve) => setTimeout(resolve, 5));
  await reader.close();
  expect(await notes).toEqual([NOTES[0]]);
  await expect(reader.read(codec.u8)).rejects.toThrow('the reader is closed');
  expect(source.destroyed).toBe(true);
});

test("a source's error comes after the complete values, and stays", async () => {
  const reader = new StreamReader(
    (async function* () {
      yield fromHex('0100 02 6869 02');
      throw new Error('unplugged');
    })(),
  );
  const { values, error } = await untilFailure(reader.records(Note, { resync: true }));
  expect([values, error.message]).toEqual([[NOTES[0]], 'unplugged']);
  await expect(reader.read(Note)).rejects.toBe(error);
  expect(await reader.read(codec.u8)).toBe(2);
});

test('a web stream is unlocked at its end', async () => {
  const source = new Blob([fromHex(NOTES_HEX)]).stream();
  expect(await collect(new StreamReader(source).records(Note))).toEqual(NOTES);
  expect(source.locked).toBe(false);
});

test.each([
  ['malformed', '0100 01 ff', 'BAD_TEXT'],
  ['cut short', '0100 05 68', 'END_OF_INPUT'],
])('a server can answer a message that is %s', async (_, hex, code) => {
  const server = createServer({ allowHalfOpen: true }, async (socket) => {
    const error = await new StreamReader(socket).read(Note).catch((error) => error);
    setTimeout(() => socket.end(error instanceof DecodeError ? error.code : 'other'), 5);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const client = connect((server.address() as AddressInfo).port, '127.0.0.1').end(fromHex(hex));
    expect(Buffer.concat(await collect(client)).toString()).toBe(code);
  } finally {
    await once(server.close(), 'close');
  }
});
