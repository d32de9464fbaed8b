import { readFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { fromHex } from 'bytetag';
import { bytetag, screen } from './command';
import { TRACK, useProject } from './fixtures';

const { path, model } = useProject();
const decode = (name, stdin, ...flags) =>
  bytetag(['decode', model(name), '-', ...flags], { stdin });
const LINE = '{"id":258,"title":"hé"}\n';

test('prints a file as JSON, or saves it', async () => {
  const json = '{\n  "id": 258,\n  "title": "hé"\n}\n';
  const args = ['decode', model('Track'), path('track.bin')];
  expect(await bytetag(args)).toMatchObject({ status: 0, out: json, err: '' });
  expect(await bytetag([...args, '-o', path('out.json')])).toMatchObject({ status: 0, out: '' });
  expect(readFileSync(path('out.json'), 'utf8')).toBe(json);
});

test('takes a codec as the model', async () => {
  expect(JSON.parse((await decode('Numbers', fromHex('01 02'))).out)).toEqual([1, 2]);
});

test('passes the call options on', async () => {
  const value = async (...args: Parameters<typeof decode>) =>
    JSON.parse((await decode(...args)).out);
  expect(await value('Track', TRACK, '--endian', 'big')).toMatchObject({ id: 513 });
  expect(await value('Head', 'L\x02!', '--trailing=ignore')).toEqual({ version: 2 });
  expect(await value('Versioned', '\x07\0', '--args', '{"long":true}')).toEqual({ extra: 7 });
  const { status, err } = await decode('Nested', TRACK, '--limit', 'depth=1');
  expect([status, err]).toEqual([1, expect.stringContaining('raise it with --limit depth=N')]);
});

test('bad data is one line and status 1, with advice in flags', async () => {
  expect(await decode('Track', TRACK.subarray(0, 4))).toMatchObject({
    status: 1,
    out: '',
    err: 'bytetag: Track.title at byte 3 (0x3): needs 3 bytes, 1 left\n',
  });
  expect((await decode('Head', 'L\x02!')).err).toContain('or pass --trailing ignore');
});

test('no control code of a file reaches the terminal', async () => {
  const title = '\x1b[2J\x9b\u202e\x7f\n';
  const { out } = await decode('Track', Buffer.from(`\0\0\x0b${title}`));
  expect(out).toMatch(/^[ -~\n]+$/);
  expect(JSON.parse(out).title).toBe(title);
  expect((await decode('Picky', `${title}\0`)).err).toMatch(/^[ -~]+\\u001b[ -~]+\n$/);
});

describe('--all', () => {
  test('prints JSON Lines, however the chunks fall', async () => {
    const chunks = [...TRACK, ...TRACK].map((byte) => Uint8Array.of(byte));
    expect(await decode('Track', chunks, '--all')).toMatchObject({ status: 0, out: LINE + LINE });
    expect(await decode('Track', [], '--all')).toMatchObject({ status: 0, out: '' });
  });

  test('prints the header first', async () => {
    const input = [Buffer.from('L\x02'), TRACK];
    const { out } = await decode('Track', input, '--all', '--header', model('Head'));
    expect(out).toBe(`{"version":2}\n${LINE}`);
  });

  test('prints the records before a bad one', async () => {
    expect(await decode('Track', Buffer.from([...TRACK, 0, 0, 1, 0xff]), '--all')).toMatchObject({
      status: 1,
      out: LINE,
      err: expect.stringContaining('Track[1].title at byte 9'),
    });
  });

  test('prints a record that is complete while the input stays open', async () => {
    const stdout = screen();
    const long = Buffer.from(`${'a'.repeat(1000)}\0`);
    async function* stdin() {
      for (const byte of long) yield Uint8Array.of(byte);
      while (!stdout.bytes().length) await new Promise((resolve) => setTimeout(resolve, 5));
    }
    const args = ['decode', model('Text'), '-', '--all'];
    const { out } = await bytetag(args, { stdin: stdin(), stdout });
    expect(JSON.parse(out)).toHaveLength(1000);
  });

  test('reads no faster than its output is taken, and ends quietly on a closed pipe', async () => {
    let chunksRead = 0;
    function* endless() {
      for (; ; chunksRead++) yield TRACK;
    }
    const stdout = new Writable({
      write: (_chunk, _encoding, done) =>
        void setTimeout(done, 200, Object.assign(new Error('write EPIPE'), { code: 'EPIPE' })),
    });
    const args = ['decode', model('Track'), '-', '--all'];
    expect(await bytetag(args, { stdin: endless(), stdout })).toMatchObject({ status: 0, err: '' });
    expect(chunksRead).toBeLessThan(5);
  });

  test.each([true, false])('shows progress only on a terminal: %s', async (isTTY) => {
    let now = 0;
    const clock = jest.spyOn(Date, 'now').mockImplementation(() => (now += 1000));
    const args = ['decode', model('Track'), path('track.bin'), '--all'];
    const { err } = await bytetag(args, { stderr: screen(isTTY) });
    clock.mockRestore();
    expect(err).toBe(isTTY ? '\rread 0.0 MB of 0.0 MB (100%)\x1b[K\r\x1b[K' : '');
  });
});
