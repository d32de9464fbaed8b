import fs from 'node:fs';
import { codec } from 'bytetag';
import { records } from 'bytetag/node';
import {
  collect,
  Note,
  NOTES,
  NOTES_HEX,
  Sample,
  SAMPLES,
  SAMPLES_HEX,
  untilFailure,
  WITH_PREAMBLE,
} from '../streams/support';
import { breakCall, thrownBy, useFolder } from './support';

const place = useFolder();

describe.each(['iterator', 'asyncIterator'])('through Symbol.%s', (name) => {
  const open = (type, options?, path = place.file) => {
    const source = records(type, path, options);
    return { [Symbol[name]]: () => source[Symbol[name]]() };
  };

  test('each loop reads the file from its start', async () => {
    place.put(NOTES_HEX);
    const notes = open(Note);
    expect([await collect(notes), await collect(notes)]).toEqual([NOTES, NOTES]);
    place.put('');
    expect(await collect(notes)).toEqual([]);
  });

  test('records cross blocks, and progress is reported for each', async () => {
    place.put('0100 02 6869'.repeat(30_000));
    const onProgress = jest.fn();
    const notes = await collect(open(Note, { onProgress }));
    expect(notes.filter(({ id, text }) => id === 1 && text === 'hi')).toHaveLength(30_000);
    expect(onProgress.mock.calls.flat()).toEqual(
      [65_536, 131_072, 150_000].map((bytesRead) => ({ bytesRead, totalBytes: 150_000 })),
    );
  });

  test('a record may be larger than a block', async () => {
    const lines = ['a'.repeat(500_000), 'b', 'c'.repeat(70_000)];
    fs.writeFileSync(place.file, `${lines.join('\0')}\0`);
    expect((await collect(open(codec.str()))).join() === lines.join()).toBe(true);
    const limits = { recordBytes: 100_000 };
    expect((await untilFailure(open(codec.str(), { limits }))).error.code).toBe('LIMIT');
  });

  test('a header sets the options of the records, and must be there', async () => {
    place.put(SAMPLES_HEX);
    expect(await collect(open(Sample, WITH_PREAMBLE))).toEqual(SAMPLES);
    place.put('');
    expect((await untilFailure(open(Sample, WITH_PREAMBLE))).error.path).toBe('Preamble.order');
  });

  test('a length that overshoots the file is reported as that, not as a limit', async () => {
    place.put(`ffffffff${'00'.repeat(100_000)}`);
    const { error } = await untilFailure(open(codec.bytes({ prefix: 32 })));
    expect(error.reason).toBe('needs 4294967295 bytes, 100000 left');
  });

  test('what is appended meanwhile is left out, and an early exit closes the file', async () => {
    place.put('07');
    const onProgress = () => fs.appendFileSync(place.file, 'x');
    expect(await collect(open(codec.u8, { onProgress }))).toEqual([7]);
    for await (const byte of open(codec.u8)) if (byte === 7) break;
  });

  test('an abort stops it before the next record', async () => {
    place.put(NOTES_HEX);
    const controller = new AbortController();
    const iterator = open(Note, { signal: controller.signal })[Symbol[name]]();
    await iterator.next();
    controller.abort('enough');
    await expect((async () => iterator.next())()).rejects.toBe('enough');
    expect((await iterator.next()).done).toBe(true);
  });

  test('errors of callbacks and of the file system pass unchanged', async () => {
    await expect(collect(open(Note))).rejects.toMatchObject({ code: 'ENOENT' });
    await expect(collect(open(Note, {}, place.folder))).rejects.toMatchObject({ code: 'EISDIR' });
    place.put(NOTES_HEX);
    const onProgress = () => {
      throw 'mine';
    };
    await expect(collect(open(Note, { onProgress }))).rejects.toBe('mine');
  });
});

test('a failing read closes the file', () => {
  place.put(NOTES_HEX);
  const error = breakCall('readSync');
  expect(thrownBy(() => [...records(Note, place.file)])).toBe(error);
});
