import {
  Assert,
  Bytes,
  Checksum,
  codec,
  Field,
  fromHex,
  LengthPrefixed,
  Magic,
  Str,
  StreamReader,
  toHex,
  U8,
} from 'bytetag';
import { chunks, collect, thenQuiet, untilFailure } from './support';

@Magic([0xaa, 0x55])
class Frame {
  @LengthPrefixed(8) @Str text = '';
  @Checksum('xor8', { from: 'text' }) check = 0;
}

/** The same bytes, with nothing that shows where to look. */
class Unmarked {
  @Assert((mark) => mark === 0xaa55) @Field(codec.u16be) mark = 0;
  @LengthPrefixed(8) @Str text = '';
  @Checksum('xor8', { from: 'text' }) check = 0;
}

const [A, B] = ['aa55 01 61 60', 'aa55 01 62 63'];

/** The texts and the reports, in the order in which they came. */
async function events(type, source, limits?) {
  const seen = [];
  const resync = ({ offset, bytes, error }) => seen.push([offset, toHex(bytes), error.code]);
  for await (const { text } of new StreamReader(source).records<Frame>(type, { resync, limits }))
    seen.push(text);
  return seen;
}

describe.each([
  [Frame, 'BAD_MAGIC'],
  [Unmarked, 'ASSERTION'],
])('%p', (type, noise) => {
  test.each([
    ['no noise', A + B, ['a', 'b']],
    [
      'noise around records',
      `0001 ${A} 02aa ${B} 0304`,
      [[0, '0001', noise], 'a', [7, '02aa', noise], 'b', [14, '0304', noise]],
    ],
    ['a wrong checksum', `aa55 01 61 00 ${B}`, [[0, 'aa55016100', 'CHECKSUM'], 'b']],
    ['a false start that covers a record', `aa55 02 ${A}`, [[0, 'aa5502', 'BAD_TEXT'], 'a']],
    [
      'a false start that runs past the end',
      `aa55 ff ${A}${B}`,
      [[0, 'aa55ff', 'END_OF_INPUT'], 'a', 'b'],
    ],
    ['a last record that is cut short', `${A} aa55 01`, ['a', [5, 'aa5501', 'END_OF_INPUT']]],
  ])('%s', async (_, hex, expected) => {
    for (const size of [1, 2, 3, 99])
      expect(await events(type, chunks(fromHex(hex), size))).toEqual(expected);
  });

  test('a limit on records spares the wait for a false length', async () => {
    const reader = new StreamReader(thenQuiet([fromHex(`aa55 ff ${A}`)]));
    const frames = reader.records<Frame>(type, { resync: true, limits: { recordBytes: 5 } });
    expect((await frames.next()).value).toMatchObject({ text: 'a' });
  });
});

test('a long run is reported in pieces', async () => {
  const seen = await events(Frame, [new Uint8Array(150_000), fromHex(A)]);
  expect(seen.pop()).toBe('a');
  expect(seen.map(([offset, hex]) => [offset, hex.length / 2])).toEqual([
    [0, 65536],
    [65536, 65536],
    [131072, 18928],
  ]);
});

test('false starts that each look far ahead do a bounded amount of work', async () => {
  let summed = 0;
  class Long {
    @LengthPrefixed(16) @Bytes data = new Uint8Array();
    @Checksum((bytes) => ((summed += bytes.length), 0)) @U8 check = 0;
  }
  const options = { resync: true, limits: { resyncBytes: 1e6 } };
  const { error } = await untilFailure(
    new StreamReader([new Uint8Array(2e5).fill(255)]).records(Long, options),
  );
  expect(error.message).toMatch(/^Long\[0\] at byte 15 .*raise limits.resyncBytes/);
  // A record that fails is read up to three times, the last for the exact error.
  expect(summed).toBeLessThan(3.3e6);
});

test('a search for a terminator counts, and goes no further than the longest record', async () => {
  const lines = (limits) =>
    new StreamReader([new Uint8Array(8000).fill(0x61)]).records(codec.str(), {
      resync: true,
      limits,
    });
  expect((await untilFailure(lines({ resyncBytes: 1e5 }))).error.message).toContain('resyncBytes');
  expect(await collect(lines({ resyncBytes: 0, recordBytes: 80 }))).toEqual([]);
});

test('only faults of the bytes are passed over', async () => {
  const { stackTraceLimit } = Error;
  const reader = () => new StreamReader([fromHex(`000000 ${A}`)]);
  await expect(
    reader()
      .records(class Plain {}, { resync: true })
      .next(),
  ).rejects.toThrow('no decorated');
  await expect(
    reader()
      .records(Frame, { resync: 1 as never })
      .next(),
  ).rejects.toThrow('resync must be');
  const resync = () => {
    throw new Error('too noisy');
  };
  await expect(reader().records(Unmarked, { resync }).next()).rejects.toThrow('too noisy');
  expect(Error.stackTraceLimit).toBe(stackTraceLimit);
});
