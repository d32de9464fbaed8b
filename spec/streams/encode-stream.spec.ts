import { PassThrough, Readable } from 'node:stream';
import { At, codec, configure, EncodeError, encodeStream, Pointer, toHex, U8 } from 'bytetag';
import { make } from '../support/check';
import { collect, Note, NOTES, Preamble, Sample, SAMPLES, untilFailure } from './support';

const hex = async (stream) => (await collect(stream)).map((chunk) => toHex(chunk));
const notes = () => NOTES.map((note) => make(Note, note));

describe.each([true, false])('with compile: %s', (compile) => {
  beforeAll(() => configure({ compile }));
  afterAll(() => configure({ compile: true }));

  test('yields one fresh chunk for each value, from any source', async () => {
    for (const source of [
      notes(),
      Readable.from(notes()),
      Readable.toWeb(Readable.from(notes())),
    ]) {
      expect(await hex(encodeStream(source))).toEqual(['0100026869', '020000', '030002c3a9']);
    }
  });

  test('writes a header first, even with no records', async () => {
    const header = make(Preamble, { width: 2 });
    const options = { header, type: Sample, endian: 'big', args: header } as const;
    expect(await hex(encodeStream(SAMPLES, options))).toEqual(['feff02', '0001aabb', '0002ccdd']);
    expect(await hex(encodeStream([], options))).toEqual(['feff02']);
  });

  test('each record is the origin of its own offsets', async () => {
    class Linked {
      @Pointer(codec.u8, codec.u8) target = 7;
      @At(2) @U8 placed = 9;
    }
    expect(await hex(encodeStream([new Linked(), new Linked()]))).toEqual(['03000907', '03000907']);
  });

  test('an error names the index and the absolute offset, and releases the source', async () => {
    const source = new PassThrough({ objectMode: true });
    for (const note of [...notes(), make(Note, { id: -1 })]) source.write(note);
    const { values, error } = await untilFailure(encodeStream(source));
    expect(values).toHaveLength(3);
    expect(error).toBeInstanceOf(EncodeError);
    expect([error.path, error.offset, source.destroyed]).toEqual(['Note[3].id', 13, true]);
  });

  test('nothing may follow a record that reads to the end', async () => {
    const source = [Uint8Array.of(1), Uint8Array.of(2)];
    const { error } = await untilFailure(encodeStream(source, { type: codec.bytes() }));
    expect(error.message).toContain('the record before reads to the end');
  });
});

test('takes a value only when its chunk is wanted, and stops at an early exit', async () => {
  const log = [];
  function* numbers() {
    try {
      for (let i = 0; ; i++) yield (log.push(i), i);
    } finally {
      log.push('closed');
    }
  }
  for await (const [byte] of encodeStream(numbers(), { type: codec.u8 })) if (byte === 1) break;
  expect(log).toEqual([0, 1, 'closed']);
});

test('an abort ends the wait for a value', async () => {
  const source = new PassThrough({ objectMode: true });
  const controller = new AbortController();
  const waiting = encodeStream(source, { signal: controller.signal }).next();
  controller.abort('enough');
  await expect(waiting).rejects.toBe('enough');
  expect(source.destroyed).toBe(true);
});
