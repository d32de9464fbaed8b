// Imports Kaitai Struct's test suite and gallery, and compares the models' values with those of
// the official parser: `tsx .ci/corpus-kaitai.ts FOLDER [PATTERN]`.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { configure, decode, DecodeError, encode, fixedSizeOf, toHex, type Class } from 'bytetag';
import { importAsFiles, type Model } from '../lib/kaitai/import';
import { formatSource } from '../lib/kaitai/print/format';
import { MODES, moduleLoader, type Sources, typeErrors } from '../spec/kaitai/compiler';
import { fail, pass, summarize } from './tally';

interface Case {
  ksy: string;
  data: string;
  throws?: true;
  consumed: number;
  tree: unknown;
}

/**
 * Values of the official parser that its own input contradicts, with the bytes that are there. In
 * this test the third window of 4 bytes starts at byte 11, and the parser gives it one zero byte.
 */
const CORRECTED: Record<string, [wrong: string, right: string]> = {
  'tests/formats/switch_repeat_expr_invalid.ksy': [
    '"second":{"$hex":"00"}',
    '"second":{"$hex":"37130000"}',
  ],
};

const folder = join(process.argv[2], 'kaitai');
const pattern = new RegExp(process.argv[3] ?? '');
const importPaths = ['gallery', 'tests/formats/ks_path'].map((each) => join(folder, each));
const cases: Case[] = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));

function check(title: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    return fail(title, `${error}`.slice(0, 400));
  }
  pass();
}

function compare(read: () => unknown, expected: unknown, path: string): void {
  const special = Object(expected);
  if ('$skip' in special) return;
  if ('$throws' in special) return assert.throws(read, `${path} does not throw`);
  const actual = read();
  const differs = (found: unknown) =>
    `${path} is ${String(found)}, not ${JSON.stringify(expected)}`;
  if ('$hex' in special) {
    const hex = actual instanceof Uint8Array ? toHex(actual) : actual;
    return assert.ok(hex === special.$hex, differs(hex));
  }
  if ('$number' in special) return assert.ok(`${actual}` === special.$number, differs(actual));
  if (expected === null) return assert.ok(actual === undefined, differs(actual));
  if (typeof expected !== 'object') {
    return assert.ok(
      (typeof actual === 'bigint' ? Number(actual) : actual) === expected,
      differs(actual),
    );
  }
  assert.ok(actual && typeof actual === 'object', `${path} is ${actual}`);
  if (Array.isArray(expected)) {
    assert.ok(
      Array.isArray(actual) && actual.length === expected.length,
      `${path} has the wrong length`,
    );
  }
  for (const [key, value] of Object.entries(expected)) {
    compare(() => Reflect.get(actual, key), value, `${path}.${key}`);
  }
}

function expectedTree({ ksy, tree }: Case): unknown {
  return CORRECTED[ksy] ? JSON.parse(JSON.stringify(tree).replace(...CORRECTED[ksy])) : tree;
}

/** A file that decodes with no bytes ignored must come back whole. */
function checkWhole(type: Class, bytes: Buffer): void {
  let value;
  try {
    value = decode(type, bytes);
  } catch (error) {
    if (error instanceof DecodeError && error.code === 'TRAILING_BYTES') return;
    throw error;
  }
  assert.ok(bytes.equals(encode(value)), 'it does not save the whole file');
}

function runCase(type: Class, given: Case): void {
  const { data, throws, consumed } = given;
  const tree = expectedTree(given);
  const bytes = readFileSync(join(folder, data));
  const read = (from: Uint8Array) => decode(type, from, { trailing: 'ignore' });
  if (throws) return assert.throws(() => read(bytes), DecodeError);
  const value = read(bytes);
  const checkSave = (when: string) => {
    const saved = encode(value);
    const same = saved.length >= consumed && bytes.subarray(0, saved.length).equals(saved);
    assert.ok(same, `it saves other bytes ${when} its instances are read`);
    compare(() => read(saved), tree, 'the saved value');
  };
  checkSave('before');
  compare(() => value, tree, 'the value');
  checkSave('after');
  checkWhole(type, bytes);
}

/** Imports a folder as one batch. Gives the sources, and the model of each description. */
async function importFolder(name: string): Promise<[Sources, Map<string, Model>]> {
  const files = (readdirSync(join(folder, name), { recursive: true }) as string[])
    .filter((file) => file.endsWith('.ksy') && pattern.test(file))
    .map((file) => join(folder, name, file));
  const [sources, roots] = [new Map(), new Map()];
  for (const outcome of importAsFiles(files, importPaths)) {
    if ('error' in outcome) {
      fail(`importing ${outcome.file}`, `${outcome.error}`);
      continue;
    }
    pass();
    roots.set(outcome.file, outcome.models[0]);
    for (const { id, source } of outcome.models) {
      if (!sources.has(id)) sources.set(id, await formatSource(source));
    }
  }
  console.log(`${name}: ${roots.size} of ${files.length} descriptions import`);
  return [sources, roots];
}

async function main(): Promise<void> {
  for (const name of ['tests', 'gallery']) {
    const [sources, roots] = await importFolder(name);
    const own = cases.filter(({ ksy }) => ksy.startsWith(name) && pattern.test(ksy));
    for (const [mode, options] of Object.entries(MODES)) {
      const errors = typeErrors(sources, options);
      for (const error of errors) fail(`type-checking with ${mode} decorators`, error);
      if (!errors.length) pass();
      // Between them, the two modes also cover generated code and the interpreter.
      configure({ compile: mode === 'standard' });
      const load = moduleLoader(sources, options);
      const typeOf = ({ id, rootName }: Model) => load(id)[rootName];
      for (const model of roots.values()) {
        check(`${model.id}, ${mode}, is a valid model`, () => void fixedSizeOf(typeOf(model)));
      }
      for (const each of own) {
        check(`${each.ksy}, ${mode}, ${each.data}`, () =>
          runCase(typeOf(roots.get(join(folder, each.ksy))!), each),
        );
      }
    }
    console.log(`${name}: ${own.length} files were read in each decorator mode`);
  }
  for (const ksy of Object.keys(CORRECTED).filter((each) => pattern.test(each)))
    console.log(`${ksy} is compared with its input, since the official parser misreads it`);
  summarize();
}

void main();
