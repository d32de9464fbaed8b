import { promises as fs } from 'node:fs';
import { join } from 'node:path';
import { printable } from '../../explain/text';
import { importAsFiles, importAsOneFile, type Model } from '../../kaitai/import';
import { formatSource } from '../../kaitai/print/format';
import { redirectionOf } from '../../node/links';
import { type Call, defineCommand } from '../command';
import { badUsage, fileFailure, INTERRUPTED, toFailure } from '../failure';
import { Files } from '../files';
import { IMPORT_PATH_FLAG, OUT_FLAG } from '../flags';
import { print, tell } from '../terminal';

const FLAGS = {
  ...OUT_FLAG,
  'out-dir': { value: 'DIR', help: 'write DIR/<id>.ts for each description and each import' },
  ...IMPORT_PATH_FLAG,
  force: { help: 'replace files that exist' },
} as const;

type ImportCall = Call<typeof FLAGS>;

/** @internal */
export const importCommand = defineCommand({
  name: 'import',
  usage: 'FILE.ksy...',
  summary: 'turn Kaitai Struct descriptions into models',
  operands: { least: 1, most: Infinity, needs: 'a description' },
  flags: FLAGS,

  run(call) {
    const { out, 'out-dir': folder } = call.flags;
    if (out === '' || folder === '') badUsage('the name of the output is empty');
    if (out && folder) badUsage('--out does not go with --out-dir');
    if (folder) return importBatch(call, folder);
    if (call.operands.length > 1) badUsage('several descriptions need --out-dir DIR');
    return importOne(call, out ?? '-');
  },
});

async function importOne(call: ImportCall, out: string): Promise<void> {
  const [file] = call.operands;
  const read = new Set<string>();
  let model;
  try {
    model = importAsOneFile(file, call.flags['import-path'] ?? [], read);
  } catch (error) {
    throw fileFailure(`read ${file}`, error);
  }
  const source = await formatSource(model.source);
  await checkTarget(call, out, [...read]);
  await write(call, out, source, model);
}

/** Resolves to the worst status among the descriptions. */
async function importBatch(call: ImportCall, folder: string): Promise<number> {
  const { operands, flags, terminal } = call;
  const outcomes = importAsFiles(operands, flags['import-path'] ?? []);
  const named = new Set(outcomes.flatMap((each) => ('models' in each ? each.models[0] : [])));
  const done = new Set<Model>();

  /** Writes a model and its imports, unless any of them is in the way of a file. */
  async function writeAll(models: Model[]): Promise<void> {
    const due: [path: string, source: string, model: Model][] = [];
    for (const model of models.filter((each) => !done.has(each))) {
      const [path, source] = [join(folder, `${model.id}.ts`), await formatSource(model.source)];
      // An earlier call may have written the same import.
      if (!named.has(model) && (await holds(path, source))) continue;
      await checkTarget(call, path, operands);
      due.push([path, source, model]);
    }
    await fs.mkdir(folder, { recursive: true }).catch((error) => {
      throw fileFailure(`make the folder ${folder}`, error);
    });
    for (const [path, source, model] of due.reverse()) {
      await write(call, path, source, model);
      done.add(model);
    }
  }

  let worst = 0;
  for (const outcome of outcomes) {
    try {
      if ('error' in outcome) throw fileFailure(`read ${outcome.file}`, outcome.error);
      await writeAll(outcome.models);
    } catch (error) {
      const { message, status } = toFailure(error);
      if (status === INTERRUPTED) throw error;
      await tell(terminal, message);
      worst = Math.max(worst, status);
    }
  }
  return worst;
}

async function holds(path: string, source: string): Promise<boolean> {
  return (await isFile(path)) && (await fs.readFile(path, 'utf8')) === source;
}

async function isFile(path: string): Promise<boolean> {
  return !!(await fs.stat(path).catch(() => undefined))?.isFile() && !redirectionOf(path);
}

async function checkTarget(call: ImportCall, path: string, descriptions: string[]): Promise<void> {
  await new Files(descriptions[0], path, call.terminal).protect(descriptions);
  if (path === '-' || call.flags.force || !(await isFile(path))) return;
  badUsage(`${path} exists already; --force replaces it`);
}

async function write(call: ImportCall, path: string, source: string, model: Model): Promise<void> {
  const { terminal, flags } = call;
  for (const warning of model.warnings) await tell(terminal, `warning: ${warning}`);
  await new Files('-', path, terminal).write([source]);
  if (flags['out-dir']) await print(terminal.stdout, `${printable(path)}\n`);
}
