import { clone, decode, encode, EncodeError, toHex } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { type Counts, Fault, withCompile } from './checks';
import { DirectoryNester } from './directory-models';
import { type Nest, Nester } from './origin-models';
import { Random } from './random';

/** A value without its derived fields. */
function contentOf(value, nest: Nest) {
  if (typeof value !== 'object' || !value) return value;
  if (Array.isArray(value)) return value.map((it) => contentOf(it, nest.element!));
  const fields = Object.entries(nest.fields!(value));
  return Object.fromEntries(fields.map(([key, it]) => [key, contentOf(value[key], it)]));
}

/** Changes some part of an instance or an array, and tells which. */
function edit(random: Random, classes, value, nest: Nest): string {
  const isArray = Array.isArray(value);
  if (isArray && (!value.length || random.chance(0.3))) {
    const kind = random.pick(['reverse', 'shift', 'pop', 'push', 'unshift'] as const);
    value[kind](nest.element!.make(random, classes));
    return ` ${kind}`;
  }
  const key = random.pick(Object.keys(isArray ? value : nest.fields!(value)));
  if (key === undefined) return '';
  const inner = isArray ? nest.element! : nest.fields!(value)[key];
  if (typeof value[key] === 'object' && value[key] && random.chance(0.85))
    return `.${key}${edit(random, classes, value[key], inner)}`;
  value[key] = inner.make(random, classes);
  return `.${key} = ${JSON.stringify(value[key])}`;
}

/** The bytes as hex, or the code of the refusal. */
function outcomeOf(save: () => Uint8Array): string {
  try {
    return toHex(save());
  } catch (error) {
    return error instanceof EncodeError ? `refused: ${error.code}` : `${(error as Error).stack}`;
  }
}

/** Saves a random nest of origins, and then loads, edits and saves it a few times over. */
export function checkOrigins(seed: number, counts: Counts, Maker = Nester): void {
  const random = new Random(seed);
  const nester = new Maker(random);
  const nest = nester.someClass();
  const classes = nester.declare();
  const type = classes[nest.code];
  const details: Record<string, string> = { model: nester.source.join('\n  '), seed: `${seed}` };
  const count = (what: string) => (counts[what] = (counts[what] ?? 0) + 1);
  function demand(promise: string, expected: string, actual: string): void {
    if (actual !== expected) throw new Fault(promise, { ...details, expected, actual });
  }

  let load = (from = seed) => nest.make(new Random(from), classes);
  for (let round = 0; round < 5; round++) {
    const editSeed = random.word();
    const changed = (value) => {
      const edits = new Random(editSeed);
      details.edits = `${edits.list(edits.int(1, 2), () => edit(edits, classes, value, nest))}`;
      return value;
    };
    const viaJson = (value) => fromPlain(type, JSON.parse(JSON.stringify(toPlain(value))));
    const save = (prepare = (value) => value) => outcomeOf(() => encode(changed(prepare(load()))));
    const saved = save();
    count('cases');
    demand('origins are saved alike without generated code', withCompile(false, save), saved);
    demand('origins are saved alike from a clone', save(clone), saved);
    // After JSON, a new instance in a fixed window inherits more of the spare room than it does directly.
    const mayInherit = /= [[{]/.test(details.edits) && details.model.includes('length:');
    if (round && !mayInherit) demand('origins are saved alike after JSON', save(viaJson), saved);
    if (saved.startsWith('refused')) {
      count('origins: refused');
      continue;
    }

    const bytes = Buffer.from(saved, 'hex');
    const content = JSON.stringify(contentOf(changed(load()), nest));
    const used = Array.from(bytes, () => false);
    details.saved = saved;
    const found = JSON.stringify(
      nest.read({ bytes, used, at: 0, origin: 0, end: bytes.length, homeEnd: bytes.length }),
    );
    demand('another reader finds what was saved in origins', content, found);
    if (random.chance(0.3)) used.forEach((isUsed, i) => isUsed || (bytes[i] = 0xee));
    details.file = toHex(bytes);
    load = () => decode(type, bytes);
    demand('origins read back', content, JSON.stringify(contentOf(load(), nest)));
    demand(
      'origins save back unchanged',
      details.file,
      outcomeOf(() => encode(load())),
    );
    count('origins: read back');
  }
}

/** The same for a nest with directories. */
export function checkDirectories(seed: number, counts: Counts): void {
  checkOrigins(seed, counts, DirectoryNester);
}
