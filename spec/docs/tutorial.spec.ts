import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolder } from '../cli/command';
import { FENCE, readPage, ROOT } from './pages';

const TSX = `"${process.execPath}" "${require.resolve('tsx/cli')}" --tsconfig "${join(ROOT, 'tsconfig.json')}"`;

/** What the tutorial's edit must give, built and summed with Python's struct and zlib. */
const EDITED =
  '42454154010078000e4d6f6e646179206d6f726e696e67044b69636b00000000648888536e6172650000005a080848692d686174000040aaaa436c61700000000064010143d0326f';

test('the tutorial can be followed, and prints what it shows', () => {
  const cwd = makeFolder();
  function shell(line: string) {
    const command = line
      .replace('npx bytetag', `${TSX} "${join(ROOT, 'lib/cli/main.ts')}"`)
      .replace('npx tsx', TSX);
    const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined };
    return spawnSync(command, { cwd, env, shell: true, encoding: 'utf8' });
  }

  for (const [, , , language, body] of readPage('docs/tutorial.md').text.matchAll(FENCE)) {
    const lines = body.trimEnd().split('\n');
    if (language === 'sh') {
      for (const { status, stderr } of lines.map(shell)) expect(status && stderr).toBe(0);
    } else if (language === 'console') {
      const session = lines
        .filter((line) => line.startsWith('$ '))
        .map((line) => {
          const { stdout, stderr } = shell(line.slice('$ '.length));
          return `${line}\n${stdout}${stderr}`;
        });
      expect(session.join('').replace(/ +$/gm, '')).toBe(body.replace(/ +$/gm, ''));
    } else writeFileSync(join(cwd, lines[0].slice('// '.length)), body);
  }
  expect(readFileSync(join(cwd, 'new.beat'), 'hex')).toBe(EDITED);
  rmSync(cwd, { recursive: true });
}, 300_000);
