import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { codec } from 'bytetag';
import { createWriter, save, saveAll, saveSync } from 'bytetag/node';
import { useFolder } from './support';

const place = useFolder();
const options = { type: codec.u8 };
const linux = process.platform === 'linux' ? describe : describe.skip;

/** Runs `work` with a link that leads to a descriptor of the file, as /dev/stdout may. */
async function withLink(flags, work, folder = '/dev/fd') {
  place.put('0102');
  const fd = fs.openSync(place.file, flags);
  const link = join(place.folder, 'link');
  fs.symlinkSync(`${folder}/${fd}`, join(place.folder, 'inner'));
  fs.symlinkSync('inner', link);
  try {
    await work(link, fd);
  } finally {
    fs.closeSync(fd);
  }
}

linux.each([
  ['save', (path) => save(7, path, options)],
  ['saveSync', (path) => saveSync(7, path, options)],
  ['saveAll', (path) => saveAll([7], path, options)],
  [
    'createWriter',
    (path) => {
      const writer = createWriter(path, options);
      writer.write(7);
      writer.close();
    },
  ],
])('%s to an open descriptor', (_, saveTo) => {
  test.each(['/dev/fd', '/proc/self/fd', '/proc/thread-self/fd'])(
    'in %s appends',
    async (folder) => {
      await withLink('a', saveTo, folder);
      expect(place.hex()).toBe('010207');
    },
  );

  test('goes between what its owner writes before and after', async () => {
    await withLink('w', async (link, fd) => {
      fs.writeSync(fd, Uint8Array.of(6));
      await saveTo(link);
      fs.writeSync(fd, Uint8Array.of(8));
    });
    expect(place.hex()).toBe('060708');
  });

  test('fails if that is for reading', async () => {
    await expect(withLink('r', saveTo)).rejects.toMatchObject({ code: 'EBADF' });
    expect(place.hex()).toBe('0102');
  });

  test('of a deleted file makes no new one', async () => {
    await withLink('a', async (link, fd) => {
      fs.unlinkSync(place.file);
      await saveTo(link);
      expect(fs.fstatSync(fd).size).toBe(3);
    });
    expect(fs.readdirSync(place.folder).sort()).toEqual(['inner', 'link']);
  });

  test('of another process appends', async () => {
    await withLink('a', async (_link, fd) => {
      const child = spawn('cat', { stdio: ['pipe', fd, 'ignore'] });
      try {
        await saveTo(`/proc/${child.pid}/fd/1`);
      } finally {
        child.stdin!.end();
        await once(child, 'close');
      }
    });
    expect(place.hex()).toBe('010207');
  });
});
