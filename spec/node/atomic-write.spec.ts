import { execFile, execFileSync, spawnSync, type SpawnSyncReturns } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { writeAtomically, writeAtomicallySync } from '../../lib/node/atomic-write';

const NOBODY = 65534;
const NEW = Buffer.from('new');
const posix = process.platform === 'win32' ? describe.skip : describe;
const asRoot = process.getuid?.() === 0 ? test : test.skip;

let folder: string;
let file: string;

beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'bytetag-'));
  file = join(folder, 'file');
  fs.writeFileSync(file, 'old');
});

afterEach(() => {
  jest.restoreAllMocks();
  fs.chmodSync(folder, 0o700);
  fs.rmSync(folder, { recursive: true });
});

const read = (path = file): string => fs.readFileSync(path, 'latin1');
const modeOf = (path: string): number => fs.statSync(path).mode & 0o7777;
const others = (): string[] => fs.readdirSync(folder).filter((name) => name !== 'file');

function expectUntouched(): void {
  expect(read()).toBe('old');
  expect(others()).toEqual([]);
}

describe.each(['async', 'sync'])('%s', (form) => {
  const save = async (path: string | URL, bytes: Uint8Array = NEW): Promise<void> =>
    form === 'sync' ? writeAtomicallySync(path, bytes) : writeAtomically(path, bytes);

  function saveInChild(fault: string, shell = 'exec "$@"'): SpawnSyncReturns<string> {
    const script = join(__dirname, 'atomic-write-child.ts');
    const command = [process.execPath, '--require', 'tsx/cjs', script, form, fault, file];
    return spawnSync('sh', ['-c', shell, 'sh', ...command], {
      cwd: __dirname,
      encoding: 'utf8',
      // A limit on file size would cut tsx's cache files short.
      env: { ...process.env, TSX_DISABLE_CACHE: '1' },
    });
  }

  /** Makes the nth call of an `fs` function fail. */
  function failCall(name: 'fsync' | 'fchmod', nth: number, code: string): void {
    const key = form === 'sync' ? `${name}Sync` : name;
    const host = fs as unknown as Record<string, (...args: unknown[]) => unknown>;
    const real = host[key];
    let calls = 0;
    jest.spyOn(host, key).mockImplementation((...args) => {
      if (++calls === nth) throw Object.assign(new Error(code), { code });
      return real(...args);
    });
  }

  test('replaces a file, by path or URL, and leaves nothing else', async () => {
    await save(file, Buffer.from('a longer text').subarray(2, 8));
    expect(read()).toBe('longer');
    await save(pathToFileURL(file), new Uint8Array(0));
    expect(read()).toBe('');
    expect(others()).toEqual([]);
  });

  test('creates a file with the longest name, and the mode of a plain write', async () => {
    const path = join(folder, 'x'.repeat(255));
    await save(path);
    expect(read(path)).toBe('new');
    expect(modeOf(path)).toBe(modeOf(file));
  });

  test('refuses what cannot be a file', async () => {
    await expect(save(folder)).rejects.toMatchObject({ code: 'EISDIR' });
    await expect(save(join(folder, 'no', 'file'))).rejects.toMatchObject({ code: 'ENOENT' });
    await expect(save(join(folder, 'no/'))).rejects.toThrow('does not name a file');
    await expect(save(file, 'text' as never)).rejects.toMatchObject({ code: 'BAD_ARGUMENT' });
    expectUntouched();
  });

  test('a failing flush keeps the old file', async () => {
    failCall('fsync', 1, 'EIO');
    await expect(save(file)).rejects.toMatchObject({ code: 'EIO' });
    expectUntouched();
  });

  test.each([
    ['flush a folder', 'fsync', 2, 'EINVAL'],
    ['set a mode', 'fchmod', 1, 'EPERM'],
  ] as const)('saves on a file system that cannot %s', async (_, name, nth, code) => {
    failCall(name, nth, code);
    await save(file);
    expect(read()).toBe('new');
  });

  posix('on POSIX', () => {
    test('a failing flush of the folder is reported', async () => {
      failCall('fsync', 2, 'EIO');
      await expect(save(file)).rejects.toMatchObject({ code: 'EIO' });
      expect([read(), others()]).toEqual(['new', []]);
    });

    test.each(['600', '666', '751'])('keeps mode %s', async (octal) => {
      fs.chmodSync(file, octal);
      await save(file);
      expect(modeOf(file).toString(8)).toBe(octal);
    });

    asRoot('keeps the owner, the group and set-ID bits', async () => {
      fs.chownSync(file, 1234, 5678);
      fs.chmodSync(file, 0o6750);
      await save(file);
      expect(fs.statSync(file)).toMatchObject({ uid: 1234, gid: 5678, mode: 0o106750 });
    });

    asRoot('gives a group that it cannot keep no new access', () => {
      fs.chownSync(folder, NOBODY, NOBODY);
      fs.chownSync(file, NOBODY, 5678);
      fs.chmodSync(file, 0o664);
      expect(saveInChild('unprivileged').stdout).toBe('saved\n');
      expect(fs.statSync(file)).toMatchObject({ gid: NOBODY, mode: 0o100644 });
    });

    test.each(['file', 'missing'])('writes through a chain of links to "%s"', async (name) => {
      fs.symlinkSync(name, join(folder, 'inner'));
      fs.symlinkSync(join(folder, 'inner'), join(folder, 'outer'));
      await save(join(folder, 'outer'));
      expect(read(join(folder, name))).toBe('new');
      expect(fs.readlinkSync(join(folder, 'outer'))).toBe(join(folder, 'inner'));
      expect(fs.readlinkSync(join(folder, 'inner'))).toBe(name);
    });

    test('takes ".." after a linked folder as the system does', async () => {
      fs.mkdirSync(join(folder, 'a/b'), { recursive: true });
      fs.symlinkSync('a/b', join(folder, 'shortcut'));
      fs.symlinkSync('shortcut/../file', join(folder, 'link'));
      await save(join(folder, 'link'));
      expect([read(join(folder, 'a/file')), read()]).toEqual(['new', 'old']);
    });

    test('refuses a loop of links', async () => {
      fs.symlinkSync('loop', join(folder, 'loop'));
      await expect(save(join(folder, 'loop'))).rejects.toMatchObject({ code: 'ELOOP' });
      expect(others()).toEqual(['loop']);
    });

    test('writes into a FIFO, and leaves it one', async () => {
      const fifo = join(folder, 'fifo');
      execFileSync('mkfifo', [fifo]);
      const reader = promisify(execFile)('cat', [fifo]);
      await save(fifo);
      expect((await reader).stdout).toBe('new');
      expect(fs.statSync(fifo).isFIFO()).toBe(true);
    });

    test('a kill halfway leaves the old file whole, and the half private', () => {
      expect(saveInChild('killed').signal).toBe('SIGKILL');
      expect(read()).toBe('old');
      expect(others().map((name) => fs.statSync(join(folder, name)))).toMatchObject([
        { size: 50_000, mode: 0o100600 },
      ]);
    });

    test('a write that is cut short, then fails, keeps the old file', () => {
      expect(saveInChild('none', 'ulimit -f 16 && exec "$@"').stdout).toBe('EFBIG\n');
      expectUntouched();
    });

    test.each([
      ['folder', 0o555, 0o666],
      ['file', 0o777, 0o444],
    ])('a read-only %s is refused', (_, folderMode, fileMode) => {
      fs.chmodSync(file, fileMode);
      fs.chmodSync(folder, folderMode);
      expect(saveInChild('unprivileged').stdout).toBe('EACCES\n');
      expectUntouched();
    });
  });
});

describe('chunks', () => {
  test('are written in order, even from one reused buffer', async () => {
    const chunk = Buffer.alloc(2);
    function* chunks(): Generator<Uint8Array> {
      for (const letter of 'abc') yield chunk.fill(letter);
    }
    await writeAtomically(file, chunks());
    expect(read()).toBe('aabbcc');
  });

  test('a source that throws keeps the old file', async () => {
    const error = new Error('no more');
    async function* chunks(): AsyncGenerator<Uint8Array> {
      yield NEW;
      throw error;
    }
    await expect(writeAtomically(file, chunks())).rejects.toBe(error);
    expectUntouched();
  });

  test('a bad chunk releases the source', async () => {
    const source = [NEW, 'text' as never, NEW].values();
    const release = jest.fn(() => ({ done: true }));
    Object.assign(source, { return: release });
    await expect(writeAtomically(file, source)).rejects.toThrow('got "text"');
    expect(release).toHaveBeenCalledTimes(1);
    expectUntouched();
  });
});

describe('saves at once', () => {
  test('one inside another: each is whole, and the last to finish wins', async () => {
    const seen: string[] = [];
    async function* outer(): AsyncGenerator<Uint8Array> {
      yield Buffer.from('out');
      seen.push(read());
      await writeAtomically(file, Buffer.from('inner'));
      seen.push(read());
      yield Buffer.from('er');
    }
    await writeAtomically(file, outer());
    expect([...seen, read()]).toEqual(['old', 'inner', 'outer']);
    expect(others()).toEqual([]);
  });

  test('many never mix', async () => {
    const texts = [...'abcdefgh'].map((letter, i) => letter.repeat(1000 * (i + 1)));
    const saves = texts.map(async (text) => {
      await writeAtomically(file, [Buffer.from(text.slice(0, 500)), Buffer.from(text.slice(500))]);
      expect(texts).toContain(read());
    });
    await Promise.all(saves);
    expect(others()).toEqual([]);
  });
});
