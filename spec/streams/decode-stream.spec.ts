import { getEventListeners, once } from 'node:events';
import net from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { codec, decodeStream, encodeStream, fromHex } from 'bytetag';
import {
  chunks,
  collect,
  Note,
  NOTES,
  NOTES_HEX,
  Preamble,
  Sample,
  SAMPLES,
  SAMPLES_HEX,
  thenQuiet,
  untilFailure,
  WITH_PREAMBLE,
} from './support';

const BYTES = fromHex(NOTES_HEX);
const BAD_TEXT = fromHex('0100 01 ff');

test('yields instances, and nothing for an empty stream', async () => {
  const notes = await collect(decodeStream(Note, [BYTES.buffer]));
  expect(notes).toEqual(NOTES);
  expect(notes[0]).toBeInstanceOf(Note);
  expect(await collect(decodeStream(Note, []))).toEqual([]);
});

test('asks for a chunk only when it needs one', async () => {
  let pulls = 0;
  function* counted() {
    for (const chunk of chunks(BYTES, 5)) yield (pulls++, chunk);
  }
  const stream = decodeStream(Note, counted());
  await stream.next();
  await new Promise(setImmediate);
  expect(pulls).toBe(1);
});

test('refuses what is no source of bytes', async () => {
  await expect(collect(decodeStream(Note, 7))).rejects.toThrow('expected a stream or an iterable');
  await expect(collect(decodeStream(Note, Readable.from(['text'])))).rejects.toThrow('got "text"');
});

describe('a header', () => {
  test.each([1, 2, 100])('sets the options of the records, with chunks of %i', async (size) => {
    const source = chunks(fromHex(SAMPLES_HEX), size);
    expect(await collect(decodeStream(Sample, source, WITH_PREAMBLE))).toEqual(SAMPLES);
  });

  test('is reported once, even with no records', async () => {
    const onHeader = jest.fn();
    await collect(
      decodeStream(Note, chunks(fromHex('fffe 07'), 1), { header: Preamble, onHeader }),
    );
    expect(onHeader.mock.calls).toEqual([[{ order: 'little', width: 7 }]]);
  });

  test.each([
    ['', 'Preamble.order', 0],
    ['feff', 'Preamble.width', 2],
    ['feff 02 0001 aabb 0002 cc', 'Sample[1].data', 9],
  ])('counts in the offset where %j ends early', async (hex, path, offset) => {
    const { error } = await untilFailure(decodeStream(Sample, [fromHex(hex)], WITH_PREAMBLE));
    expect(error).toMatchObject({ code: 'END_OF_INPUT', path, offset });
  });

  test('refuses a callback whose answer would be lost', async () => {
    const read = (options) => collect(decodeStream(Note, [fromHex('feff 02')], options));
    await expect(read({ onHeader() {} })).rejects.toThrow('needs the header option');
    await expect(read({ header: Preamble, async onHeader() {} })).rejects.toThrow('not be async');
  });
});

const SOURCES = {
  'a Node stream'(bytes) {
    const source = new PassThrough();
    source.write(bytes);
    return { source, released: () => source.destroyed };
  },
  'a web stream'(bytes) {
    const cancel = jest.fn();
    const source = new ReadableStream({ start: (controller) => controller.enqueue(bytes), cancel });
    return { source, released: () => cancel.mock.calls.length === 1 && !source.locked };
  },
  'an async iterable'(bytes) {
    const inner = thenQuiet([bytes]);
    const iterator = { next: () => inner.next(), return: jest.fn() };
    const source = { [Symbol.asyncIterator]: () => iterator };
    return { source, released: () => iterator.return.mock.calls.length === 1 };
  },
};

describe.each(Object.entries(SOURCES))('%s is released', (_, open) => {
  test('after an early exit', async () => {
    const { source, released } = open(BYTES);
    const { signal } = new AbortController();
    for await (const note of decodeStream(Note, source, { signal })) if (note.id === 1) break;
    expect(released()).toBe(true);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  test('after bad bytes or a bad option', async () => {
    for (const [options, code] of [
      [{}, 'BAD_TEXT'],
      [{ endian: 'middle' }, 'BAD_ARGUMENT'],
    ]) {
      const { source, released } = open(BAD_TEXT);
      expect((await untilFailure(decodeStream(Note, source, options))).error.code).toBe(code);
      expect(released()).toBe(true);
    }
  });

  test('by an abort while it is quiet', async () => {
    const { source, released } = open(BYTES);
    const controller = new AbortController();
    const stream = decodeStream(Note, source, { signal: controller.signal });
    for (const note of NOTES) expect((await stream.next()).value).toEqual(note);
    const waiting = stream.next();
    await new Promise(setImmediate);
    controller.abort('enough');
    await expect(waiting).rejects.toBe('enough');
    expect(released()).toBe(true);
  });

  test('by an abort between records, at once', async () => {
    const { source, released } = open(BYTES);
    const controller = new AbortController();
    const stream = decodeStream(Note, source, { signal: controller.signal });
    await stream.next();
    controller.abort('enough');
    expect(released()).toBe(true);
    await expect(stream.next()).rejects.toBe('enough');
  });

  test('by an abort beforehand', async () => {
    const { source, released } = open(BYTES);
    const stream = decodeStream(Note, source, { signal: AbortSignal.abort('enough') });
    await expect(stream.next()).rejects.toBe('enough');
    expect(released()).toBe(true);
  });
});

test('a web stream is unlocked at its end, and after its own error', async () => {
  const whole = Readable.toWeb(Readable.from([BYTES]));
  expect(await collect(decodeStream(Note, whole))).toEqual(NOTES);
  const broken = new ReadableStream({ pull: (controller) => controller.error('broken') });
  await expect(collect(decodeStream(Note, broken))).rejects.toBe('broken');
  expect([whole.locked, broken.locked]).toEqual([false, false]);
});

test('a Node stream stays open behind its own iterator', async () => {
  const { source, released } = SOURCES['a Node stream'](BYTES);
  const stream = decodeStream(Note, source.iterator({ destroyOnReturn: false }));
  await stream.next();
  await stream.return();
  expect(released()).toBe(false);
});

describe('over a loopback socket', () => {
  let server, near, far;

  beforeEach(async () => {
    server = net.createServer();
    await once(server.listen(0, '127.0.0.1'), 'listening');
    near = net.connect(server.address().port, '127.0.0.1').setNoDelay();
    [far] = await once(server, 'connection');
  });

  afterEach(async () => {
    near.destroy();
    far.destroy();
    await once(server.close(), 'close');
  });

  test.each(['Node', 'web'])('records cross as a %s stream', async (kind) => {
    const notes = Array.from({ length: 20_000 }, (_, id) => ({ id, text: 'é'.repeat(id % 50) }));
    const [received] = await Promise.all([
      collect(decodeStream(Note, kind === 'web' ? Readable.toWeb(far) : far)),
      pipeline(encodeStream(notes, { type: Note }), near),
    ]);
    expect(JSON.stringify(received)).toBe(JSON.stringify(notes));
  });

  test('each request is answered before the next is sent', async () => {
    async function* doubled(requests) {
      for await (const number of requests) yield 2 * number;
    }
    const type = codec.u16be;
    const serving = pipeline(encodeStream(doubled(decodeStream(type, far)), { type }), far);
    const answers = decodeStream(type, near);
    for (const number of [1, 2, 3]) {
      near.write(Uint8Array.of(0));
      await new Promise(setImmediate);
      near.write(Uint8Array.of(number));
      expect((await answers.next()).value).toBe(2 * number);
    }
    near.end();
    await serving;
    expect((await answers.next()).done).toBe(true);
  });

  test('a peer that hangs up inside a record is an error', async () => {
    near.end(BYTES.subarray(0, -1));
    const { values, error } = await untilFailure(decodeStream(Note, far));
    expect(values).toEqual(NOTES.slice(0, 2));
    expect(error.message).toBe('Note[2].text at byte 11 (0xb): needs 2 bytes, 1 left');
  });
});
