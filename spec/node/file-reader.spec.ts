import fs from 'node:fs';
import {
  BinaryReader,
  Bits,
  Checksum,
  codec,
  fromHex,
  Pointer,
  SizePrefixed,
  Str,
  U32,
  Varint,
} from 'bytetag';
import { openReader } from 'bytetag/node';
import { Note, NOTES, NOTES_HEX } from '../streams/support';
import { failure } from '../support/check';
import { breakCall, thrownBy, useFolder } from './support';

const place = useFolder();
// Elsewhere a file with a hole would really take its size.
const sparse = process.platform === 'win32' ? test.skip : test;

test('reads, peeks and seeks as any reader does', () => {
  place.put(NOTES_HEX);
  using reader = openReader(place.file);
  expect(reader).toBeInstanceOf(BinaryReader);
  expect([reader.length, reader.peek(Note), reader.u16be()]).toEqual([13, NOTES[0], 256]);
  expect(reader.seek(-5, 'end').read(Note)).toEqual(NOTES[2]);
  expect(failure(() => reader.u8()).message).toBe('at byte 13 (0xd): needs 1 byte, 0 left');
});

sparse('works past 4 GiB, and fetches only a window', () => {
  const far = 5 * 2 ** 30;
  place.put('0000004001000000');
  const fd = fs.openSync(place.file, 'r+');
  fs.writeSync(fd, fromHex('0100 02 6869  0200 09'), 0, 8, far);
  fs.closeSync(fd);
  const reads = jest.spyOn(fs, 'readSync');
  using reader = openReader(place.file);
  expect(reader.read(codec.pointer(codec.u64, Note))).toEqual(NOTES[0]);
  expect([reader.seek(far).read(Note), reader.position]).toEqual([NOTES[0], far + 5]);
  expect(failure(() => reader.read(Note)).offset).toBe(far + 8);
  expect(reads.mock.results.reduce((sum, { value }) => sum + value, 0)).toBeLessThan(2 ** 18);
});

test("a value may lie anywhere across the window's border", () => {
  class Mixed {
    @Bits(3) a = 0;
    @Bits(10) b = 0;
    @Varint c = 0;
    @Str text = '';
    @SizePrefixed(8) @U32 sized = 0;
    @Checksum((bytes) => bytes.reduce((sum, byte) => sum + byte)) @U32 sum = 0;
  }
  const bytes = fromHex('2009 8001 686900 05 07000000ff 86020000');
  for (let before = 0; before <= bytes.length; before++) {
    const start = 2 ** 16 - before;
    fs.writeFileSync(place.file, Buffer.concat([Buffer.alloc(start), bytes]));
    using reader = openReader(place.file);
    reader.u8();
    const value = reader.seek(start).read(Mixed);
    expect(value).toEqual({ a: 1, b: 1, c: 128, text: 'hi', sized: 7, sum: 646 });
  }
});

test('views outlive the window, and a value may be larger than it', () => {
  fs.writeFileSync(place.file, `ab${'x'.repeat(300_000)}\0`);
  using reader = openReader(place.file, { copy: false });
  const first = reader.bytes(2);
  expect([reader.str().length, first]).toEqual([300_000, fromHex('6162')]);
});

test('nothing is read after closing', () => {
  class Linked {
    @Pointer(codec.u32, codec.u8, { lazy: true }) target = 0;
  }
  place.put(`00000200${'00'.repeat(2 ** 17)}`);
  const reader = openReader(place.file);
  const linked = reader.read(Linked);
  reader.close();
  reader.close();
  expect(() => reader.u8()).toThrow('the reader is closed');
  expect(() => linked.target).toThrow('the reader is closed');
});

test('a file that shrinks gives an error, not zeros', () => {
  place.put('01020304');
  using reader = openReader(place.file);
  fs.truncateSync(place.file, 1);
  expect(failure(() => reader.u32()).reason).toBe('needs 4 bytes, 1 left');
});

test("failures of the file system are Node's own errors", () => {
  expect(thrownBy(() => openReader(place.file)).code).toBe('ENOENT');
  expect(() => openReader(place.folder)).toThrow('not a regular file');
  place.put(NOTES_HEX);
  using reader = openReader(place.file);
  const error = breakCall('readSync');
  expect(thrownBy(() => reader.read(Note))).toBe(error);
  expect(thrownBy(() => reader.peek(Note))).toBe(error);
});
