import fs from 'node:fs';
import { codec } from 'bytetag';
import { createWriter } from 'bytetag/node';
import { Note, Preamble } from '../streams/support';
import { failure, make } from '../support/check';
import { breakCall, thrownBy, useFolder } from './support';

const place = useFolder();

test('replaces the content, and refuses records once it is closed', () => {
  place.put('aabbccddeeff');
  const writer = createWriter(place.file);
  writer.write(make(Note, { id: 1 }));
  writer.flush();
  expect(place.hex()).toBe('010000');
  writer.close();
  writer.close();
  expect(() => writer.write(new Note())).toThrow('the writer is closed');
});

test('holds no more than a block, and survives short writes', () => {
  const { writeSync } = fs;
  jest
    .spyOn(fs, 'writeSync')
    .mockImplementation((fd, bytes, at, count) => writeSync(fd, bytes, at, Math.min(count, 999)));
  const writer = createWriter(place.file, { type: codec.u32 });
  const expected = Buffer.alloc(200_000);
  for (let i = 0; i < 50_000; i++) {
    writer.write(i);
    expected.writeUInt32LE(i, 4 * i);
  }
  expect(fs.statSync(place.file).size).toBe(3 * 2 ** 16);
  writer.close();
  expect(fs.readFileSync(place.file).equals(expected)).toBe(true);
});

test('appends, with a header only in an empty file', () => {
  for (const value of [1, 2]) {
    using writer = createWriter(place.file, {
      append: true,
      header: new Preamble(),
      type: codec.u8,
    });
    writer.write(value);
    expect(failure(() => writer.write(256)).offset).toBe(3 + value);
  }
  expect(place.hex()).toBe('feff000102');
});

test('a value that cannot be encoded leaves no trace', () => {
  const writer = createWriter(place.file);
  writer.write(make(Note, { id: 1 }));
  expect(() => writer.write(make(Note, { id: 2, text: 'x'.repeat(9000) }))).toThrow('Note[1].text');
  writer.write(make(Note, { id: 3 }));
  writer.close();
  expect(place.hex()).toBe('010000030000');
});

test('a bad option does not empty the file', () => {
  place.put('aa');
  const header = make(Preamble, { width: -1 });
  for (const options of [{ endian: 'middle' }, { append: 'yes' }, { type: 7 }, { header }]) {
    failure(() => createWriter(place.file, options));
  }
  expect(place.hex()).toBe('aa');
});

test.each(['flush', 'close'])('a failing write in %s closes the file', (method) => {
  const writer = createWriter(place.file);
  writer.write(new Note());
  const error = breakCall('writeSync');
  expect(thrownBy(writer[method])).toBe(error);
  expect(() => writer.write(new Note())).toThrow('the writer is closed');
});
