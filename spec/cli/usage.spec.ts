import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bytetag } from './command';
import { TRACK, useProject } from './fixtures';

const ROOT = join(__dirname, '../..');
const { folder, path, model } = useProject();
const GOOD = [model('Track'), path('track.bin')];

test('--help and --version', async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(await bytetag(['--version'])).toMatchObject({ status: 0, out: `${version}\n` });
  const help = await bytetag(['decode', '-h']);
  expect(help).toMatchObject({ status: 0, out: expect.stringMatching(/^Usage:/) });
});

test.each([
  ['name a command', []],
  ['unknown command "decod"', ['decod']],
  ['needs a model and a file', ['decode', model('Track')]],
  ['unexpected argument "more"', ['decode', ...GOOD, 'more']],
  ["unknown option '--al'", ['decode', ...GOOD, '--al']],
  ['argument missing', ['decode', ...GOOD, '--out']],
  ['encode needs --out', ['encode', ...GOOD]],
  ['--html goes with explain only', ['decode', ...GOOD, '--html', 'x']],
  ['--header needs --all', ['decode', ...GOOD, '--header', model('Head')]],
  ['--trailing does not go with --all', ['decode', ...GOOD, '-a', '--trailing', 'ignore']],
  ['--endian must be "big" or "little"', ['decode', ...GOOD, '--endian', 'be']],
  ['a limit must be "depth" or', ['decode', ...GOOD, '--limit', 'deep=1']],
  ['takes a whole number', ['decode', ...GOOD, '--limit', 'depth=1.5']],
  ['--args takes JSON', ['decode', ...GOOD, '--args', '{a}']],
  ['none.bin: no such file or directory', ['decode', model('Track'), path('none.bin')]],
  ['it is a folder', ['decode', model('Track'), folder, '--all']],
  ['cannot write', ['decode', ...GOOD, '--out', path('none/out.json')]],
  ['would overwrite', ['explain', ...GOOD, '--html', path('track.bin')]],
  ['would overwrite', ['decode', ...GOOD, '--out', path('models.ts')]],
  ['the model comes first', ['decode', path('track.bin'), model('Track')]],
  ['Vague.count: a number needs a width', ['decode', model('Vague'), '-']],
])('bad usage is one line and status 2: %s', async (cause, args) => {
  const { status, out, err } = await bytetag(args);
  expect(err).toContain(cause);
  expect(err).toMatch(/^bytetag: .*\n$/);
  expect([status, out]).toEqual([2, '']);
});

describe('as a process, in a project that has no bytetag of its own', () => {
  const tsx = [require.resolve('tsx/cli'), '--tsconfig', join(ROOT, 'tsconfig.json')];
  const command = [...tsx, join(ROOT, 'lib/cli/main.ts'), 'decode', 'models.ts#Track'];

  test('it reads standard input, and sets the exit status', () => {
    const input = Buffer.from([...TRACK, 0]);
    const options = { cwd: folder, input, encoding: 'utf8' } as const;
    expect(spawnSync(process.execPath, [...command, '-', '--all'], options)).toMatchObject({
      status: 1,
      stdout: '{"id":258,"title":"hé"}\n',
      stderr: 'bytetag: Track[1].id at byte 6 (0x6): needs 2 bytes, 1 left\n',
    });
  });

  test('it ends quietly when its pipe is closed', async () => {
    writeFileSync(path('many.bin'), new Uint8Array(3_000_000));
    const child = spawn(process.execPath, [...command, 'many.bin', '--all'], { cwd: folder });
    let err = '';
    child.stderr.on('data', (text) => (err += text));
    child.stdout.once('data', () => child.stdout.destroy());
    expect([(await once(child, 'close'))[0], err]).toEqual([0, '']);
  });
});
