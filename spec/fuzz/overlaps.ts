// Small classes full of offsets, on a few small random bytes. Their targets lie among the fields, on each
// other and in padding, as no writer would put them. Whatever reads must be saved as it was, and after an
// edit must be refused or read back.
import { decode, decodeAll, encode, encodeAll, EncodeError, toHex } from 'bytetag';
import { type Counts, Fault, withCompile } from './checks';
import { Plan } from './plan';
import { Random } from './random';

const LEAVES = [
  'codec.u8',
  'codec.u16',
  'codec.str()',
  'codec.bytes({ prefix: 8 })',
  'codec.bytes({ length: 2 })',
  'codec.bytes({ length: 0 })',
];
const OFFSETS = ['codec.u8', 'codec.u8', 'codec.i8', 'codec.varint({ canonical: true })'];
const AT_OPTIONS = ['', '', 'unit: 2', 'includes: 1', 'align: 2', 'lazy: true', 'last: true'];
/** A pointer gets one of each row. */
const POINTER_OPTIONS = [
  ['', '', 'relative: true', 'base: 1', 'unit: 2'],
  ['', '', 'nullable: true', 'nullable: 1', 'lazy: true'],
  ['', '', 'align: 2', 'align: 3', 'align: 4'],
  ['', '', '', 'last: true', "placement: 'fixed'"],
];
const PLACEMENTS = ['', "placement: 'shift'", "placement: 'shift'", "placement: 'fixed'"];

/** The names of the fields that the writer derives start so. */
const DERIVED = 'at';

type Declared = [name: string, ...decorators: string[]];

class Maker {
  private readonly random: Random;

  constructor(private readonly plan: Plan) {
    this.random = plan.random;
  }

  someClass(depth: number): string {
    const { random, plan } = this;
    const declared = random.list(random.int(1, depth ? 2 : 4), () => this.someFields(depth)).flat();
    const fields = declared.map(([name, ...decorators]) => ({ name, decorators })) as never;
    const options = `origin: ${!!depth && random.chance(0.5)}, ${random.pick(PLACEMENTS)}`;
    const name = plan.name('Model');
    plan.declare({ name, fields, decorators: [`Struct({ ${options} })`], methods: [] });
    return name;
  }

  private someFields(depth: number): Declared[] {
    const { random, plan } = this;
    const [name, at] = [plan.name('f'), plan.name(DERIVED)];
    const type = () => (depth || random.chance(0.75) ? random.pick(LEAVES) : this.someClass(1));
    const pointer = () => {
      const options = POINTER_OPTIONS.map((row) => random.pick(row)).filter(Boolean);
      return `codec.pointer(${random.pick(OFFSETS)}, ${type()}, { ${options.join(', ')} })`;
    };
    const one = (...decorators: string[]): Declared[] => [[name, ...decorators]];
    return random.pick<() => Declared[]>([
      () => one(`Field(${type()})`),
      () => one(random.pick(['Skip(1)', 'Skip(4)', 'Align(4)']), 'U8'),
      () => one(random.pick(['Size(6)', 'SizePrefixed(8)']), `Field(${type()})`),
      () => one(`At(${random.int(-4, 7)})`, `Field(${type()})`),
      () => one('At({ search: [1, 0] })', 'Field(codec.bytes({ length: 3 }))'),
      () => one(`Field(${pointer()})`),
      () => one(`Field(${pointer()})`),
      () => one('LengthPrefixed(8)', `Field(${pointer()})`),
      () => [[at, 'U8'], ...one(`At('${at}', { ${random.pick(AT_OPTIONS)} })`, `Field(${type()})`)],
    ])();
  }
}

function contentOf(value: unknown): string {
  const shown = (key: string, it) => (it instanceof Uint8Array ? toHex(it) : it);
  return JSON.stringify(value, (key, it) => (key.startsWith(DERIVED) ? undefined : shown(key, it)));
}

/** Changes some part of an instance or an array, and tells which. */
function edit(random: Random, holder): string {
  const key = random.pick(Object.keys(holder).filter((it) => !it.startsWith(DERIVED)));
  const old = holder[key];
  if (typeof old === 'number') holder[key] = random.int(0, 3);
  else if (typeof old === 'string') holder[key] = random.pick([old.slice(1), `${old}a`]);
  else if (old instanceof Uint8Array)
    holder[key] = random.pick([old.slice(1), Uint8Array.of(...old, 1), old.map((it) => it ^ 1)]);
  else if (Array.isArray(old) && random.chance(0.5))
    old[random.pick(['pop', 'shift', 'reverse'] as const)]();
  else if (old && random.chance(0.8)) return `.${key}${edit(random, old)}`;
  else if (old) holder[key] = Object.assign(new old.constructor(), old);
  return `.${key}`;
}

/** Tries random bytes on a random class, as one value and as records. */
export function checkOverlaps(seed: number, counts: Counts): void {
  const random = new Random(seed);
  const plan = new Plan(random);
  const name = new Maker(plan).someClass(0);
  const type = plan.build(name) as never;
  const count = (what: string) => (counts[what] = (counts[what] ?? 0) + 1);

  for (let i = 0; i < 12; i++) {
    const most = random.pick([1, 3, 7, 15]);
    const bytes = Uint8Array.from(random.list(random.int(3, 22), () => random.int(0, most)));
    const areRecords = i % 4 === 3;
    const load = (from: Uint8Array) => (areRecords ? decodeAll(type, from) : decode(type, from));
    const save = (value) => (areRecords ? encodeAll(value, { type }) : encode(value));
    const outcomeOf = (action: () => string): string => {
      try {
        return action();
      } catch (error) {
        return `${error}`;
      }
    };
    if (!/^[[{]/.test(outcomeOf(() => contentOf(load(bytes))))) continue;
    const details = { model: plan.source(name), seed: `${seed}`, file: toHex(bytes), edits: '' };
    const demand = (promise: string, expected: string, action: () => string): void => {
      const actual = outcomeOf(action);
      if (actual !== expected)
        throw new Fault(promise, { ...details, records: `${areRecords}`, expected, actual });
    };
    const check = (editSeed: number): void => {
      count('cases');
      demand('overlaps are saved unchanged', details.file, () => toHex(save(load(bytes))));
      const [value, edits] = [load(bytes), new Random(editSeed)];
      details.edits = `${edits.list(edits.int(1, 2), () => edit(edits, value))}`;
      let saved: Uint8Array;
      try {
        saved = save(value);
      } catch (error) {
        if (error instanceof EncodeError) return void count('edited overlaps: refused');
        throw error;
      }
      demand('edited overlaps read back', contentOf(value), () => contentOf(load(saved)));
      count('edited overlaps: read back');
    };
    for (const editSeed of random.list(2, () => random.word()))
      for (const compile of [true, false]) withCompile(compile, () => check(editSeed));
  }
}
