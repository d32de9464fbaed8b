import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { codec, EncodeError } from 'bytetag';
import * as node from 'bytetag/node';
import { Note, NOTES, NOTES_HEX } from '../streams/support';
import { make } from '../support/check';
import { useFolder } from './support';

const place = useFolder();
const posix = process.platform === 'win32' ? test.skip : test;

describe.each(['', 'Sync'])('load%s and its kin', (suffix) => {
  const [load, loadAll, save, saveAll] = ['load', 'loadAll', 'save', 'saveAll'].map(
    (name) =>
      async (...args) =>
        node[name + suffix](...args),
  );

  test('a file is loaded, edited and saved', async () => {
    place.put('0100 02 6869');
    const note = await load(Note, pathToFileURL(place.file));
    expect(note).toStrictEqual(make(Note, NOTES[0]));
    note.text = 'abc';
    await save(note, place.file);
    expect(place.hex()).toBe('010003616263');
  });

  test('records are loaded and saved, with options', async () => {
    place.put(NOTES_HEX);
    expect(await loadAll(Note, place.file)).toEqual(NOTES);
    await saveAll([1, 2], place.file, { type: codec.u16, endian: 'big' });
    expect(place.hex()).toBe('00010002');
    expect(await loadAll(codec.u16, place.file, { endian: 'big' })).toEqual([1, 2]);
    await saveAll([], place.file);
    expect(place.hex()).toBe('');
  });

  test('trailing bytes are an error unless they are ignored', async () => {
    place.put(NOTES_HEX);
    await expect(load(Note, place.file)).rejects.toMatchObject({ code: 'TRAILING_BYTES' });
    expect(await load(Note, place.file, { trailing: 'ignore' })).toEqual(NOTES[0]);
  });

  test("failures of the file system are Node's own errors", async () => {
    await expect(load(Note, place.file)).rejects.toMatchObject({ code: 'ENOENT' });
    await expect(save(new Note(), `${place.file}/x`)).rejects.toMatchObject({ code: 'ENOENT' });
  });

  test('a value that cannot be encoded touches nothing', async () => {
    place.put('aa');
    const bad = make(Note, { id: 1.5 });
    await expect(save(bad, place.file)).rejects.toThrow(EncodeError);
    await expect(saveAll([new Note(), bad], place.file)).rejects.toThrow('Note[1].id');
    await expect(saveAll(undefined, place.file)).rejects.toThrow('expected an array');
    expect([place.hex(), fs.readdirSync(place.folder)]).toEqual(['aa', ['file']]);
  });

  test('an edit after the call does not reach the file', async () => {
    const note = make(Note, { id: 1 });
    const saving = save(note, place.file);
    note.id = 2;
    await saving;
    expect(place.hex()).toBe('010000');
  });

  posix('a save goes through a symbolic link, keeps the mode, and parts hard links', async () => {
    place.put('aa');
    fs.chmodSync(place.file, 0o640);
    fs.symlinkSync('file', `${place.file}.soft`);
    fs.linkSync(place.file, `${place.file}.hard`);
    await save(7, `${place.file}.soft`, { type: codec.u8 });
    expect([place.hex(), fs.statSync(place.file).mode & 0o777]).toEqual(['07', 0o640]);
    expect(fs.readFileSync(`${place.file}.hard`, 'hex')).toBe('aa');
  });
});

describe('saveAll from an async iterable', () => {
  const MANY = '0100026869'.repeat(30_000);

  test('can rewrite the file that it reads', async () => {
    place.put(MANY);
    await node.saveAll(node.records(Note, place.file), place.file, { endian: 'big' });
    expect(place.hex() === '0001026869'.repeat(30_000)).toBe(true);
  });

  test('keeps the old file if a late record fails', async () => {
    place.put(`${MANY}01`);
    const saving = node.saveAll(node.records(Note, place.file), place.file);
    await expect(saving).rejects.toThrow('Note[30000].id');
    expect([place.hex() === `${MANY}01`, fs.readdirSync(place.folder)]).toEqual([true, ['file']]);
  });
});
