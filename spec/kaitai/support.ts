import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { importAsOneFile } from '../../lib/kaitai/import';
import { moduleLoader } from './compiler';

/** Runs an action on a temporary folder with these files. Messages lose the folder's name. */
export function inFolder<T>(files: Record<string, string>, action: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'bytetag-kaitai-'));
  try {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    }
    return action(folder);
  } catch (error) {
    error.message = error.message.replaceAll(folder + sep, '');
    throw error;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Imports a description. If it has no `meta`, it gets one as its last line. */
export function imported(text: string, others: Record<string, string> = {}) {
  const body = text
    .replace(/^\n/, '')
    .replace(new RegExp(`^ {${/^\n?( *)/.exec(text)![1].length}}`, 'gm'), '');
  const whole = /^meta:/m.test(body)
    ? body
    : `${body.trimEnd()}\nmeta: { id: sample, endian: be, encoding: utf-8 }`;
  return inFolder({ 'sample.ksy': whole, ...others }, (folder) =>
    importAsOneFile(join(folder, 'sample.ksy'), [join(folder, 'library')]),
  );
}

/** The exports of a description's model. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export function modelOf(text: string, others?: Record<string, string>): Record<string, any> {
  return moduleLoader(new Map([['sample', imported(text, others).source]]))('sample');
}
