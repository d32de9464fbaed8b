// Classes in which a few numbers play many parts at once: count, size, offset, key and condition.
// Most such values cannot be saved. Both paths must refuse the same ones, and the rest must read back.
import { toHex } from 'bytetag';
import { Checks, type Counts, Fault } from './checks';
import { type FieldPlan, Plan } from './plan';
import { Random } from './random';
import { dump } from './values';

const IN_HALVES = `codec.convert(codec.struct({ high: codec.u8, low: codec.u8 }), {
  read: (it) => it.high * 256 + it.low, write: (n) => ({ high: (n - n % 256) / 256, low: n % 256 }) })`;
const STORES = ['U8', 'U8', 'U8', 'I8', 'U16', 'U64', 'Varint', `Field(${IN_HALVES})`];
const OFFSETS = ['codec.u8', 'codec.u16', 'codec.u64', 'codec.varint()', IN_HALVES];
const always = () => true;

class Maker {
  private readonly fields: FieldPlan[] = [];
  /** The paths of the numbers so far. */
  private readonly numbers: string[] = [];
  private readonly random: Random;

  constructor(
    private readonly plan: Plan,
    private readonly depth: number,
    private readonly outer?: Maker,
  ) {
    this.random = plan.random;
  }

  private field(decorators: string[], make: () => unknown, same: FieldPlan['same']): FieldPlan {
    return { name: this.plan.name('f'), decorators, make, same };
  }

  private number(): FieldPlan {
    const { random } = this;
    const store = random.pick(STORES);
    const make = () => {
      if (random.chance(0.03)) return random.pick([undefined, '3', 1.5, -1, 0x1122334455667788n]);
      const n = random.pick([0, 0, 1, 2, 3, random.int(0, 12)]);
      return store === 'U64' ? BigInt(n) : n;
    };
    return this.field([store], make, always);
  }

  private addNumbers(): void {
    const { random, fields, numbers } = this;
    if (random.chance(0.75)) {
      fields.push(this.number());
      return void numbers.push(fields.at(-1)!.name);
    }
    const head = new Maker(this.plan, this.depth);
    head.fields.push(...random.list(random.int(1, 2), () => this.number()));
    const paths = head.fields.map(({ name }) => name);
    if (random.chance(0.2)) head.addSum();
    const { name, make } = head.declare();
    fields.push(this.field([`Field(${name})`], make, always));
    numbers.push(...paths.map((path) => `${fields.at(-1)!.name}.${path}`));
  }

  private addSum(): void {
    const inSequence = this.fields.filter(({ decorators }) => !/\bAt\(/.test(`${decorators}`));
    const from = this.random.pick(inSequence).name;
    const options = this.random.pick(['', '', `, { from: '${from}' }`, ', { targets: true }']);
    this.fields.push(this.field([`Checksum('sum8'${options})`, 'U8'], () => 0, always));
  }

  /** A value, which may count or choose by a number. */
  private value(): FieldPlan {
    const { random, plan } = this;
    const own = random.pick(this.numbers);
    const looksUp = this.outer && random.chance(0.3);
    const n = looksUp ? `'$outer.${random.pick(this.outer!.numbers)}'` : `'${own}'`;
    const held = `s.${own}`;
    const byte = () => random.int(1, 9);
    const items = () => random.list(random.pick([0, 1, 2, 3, 3, 130]), byte);
    const data = (decorators: string[], make: () => unknown) =>
      this.field(decorators, make, (a, b) => dump(a) === dump(b));
    const nested = () => new Maker(plan, this.depth + 1, this).fill().declare();
    const plain = [
      () => data(['U8'], byte),
      () => data([`Length(${n})`, 'U8'], items),
      () => data([`Size(${n})`, 'Str'], () => items().join('')),
      () => data([`Size((s) => Number(${held}) & 7)`, "Str({ pad: ' ' })"], () => `${byte()}`),
      () => data([`SizePrefixed(${random.pick(OFFSETS)})`, 'Str'], () => items().join('')),
      () => data([`Pointer(${random.pick(OFFSETS)}, codec.str())`], () => items().join('')),
      () =>
        data([`Switch(${n}, { 1: codec.u16, 2: codec.str() }, { default: codec.u8 })`], () =>
          random.chance(0.8) ? byte() : 'a',
        ),
      () => this.field([`Derive((s) => Number(${held}) & 7)`, 'U8'], byte, always),
    ];
    if (this.depth > 1 || random.chance(0.7)) return random.pick(plain)();
    const { name, make, same } = nested();
    return random.pick([
      () => this.field([`Field(${name})`], make, same),
      () => this.field([`Size(${n})`, `Field(${name})`], make, same),
      () =>
        this.field(
          [`Length(${n})`, `Field(${name})`],
          () => random.list(random.int(0, 3), make),
          (a, b) => a.length === b.length && a.every((it, i) => same(it, b[i])),
        ),
    ])();
  }

  private addValue(): void {
    const { random, numbers } = this;
    const field = this.value();
    const { make, same, decorators } = field;
    if (random.chance(0.25)) decorators.unshift(`At('${random.pick(numbers)}')`);
    if (random.chance(0.35)) {
      const n = random.pick(numbers);
      const tests = [`'${n}'`, `(s) => s.${n} > 2`, `(s) => s.${n} < 5`, '(s, c) => c.index & 1'];
      decorators.unshift(`If(${random.pick(tests)})`);
      field.make = (self) => (random.chance(0.2) ? undefined : make(self));
      field.same = (a, b) => b === undefined || a === undefined || same(a, b);
    }
    this.fields.push(field);
  }

  fill(): this {
    const { random } = this;
    do this.addNumbers();
    while (random.chance(0.5));
    do {
      if (random.chance(0.2)) this.addSum();
      if (random.chance(0.15)) this.addNumbers();
      this.addValue();
    } while (random.chance(0.55));
    if (random.chance(0.2)) this.addSum();
    return this;
  }

  declare() {
    const { plan, fields } = this;
    const name = plan.name('Model');
    plan.declare({ name, fields, decorators: [], methods: [] });
    const make = () => {
      const self = new plan.classes[name]();
      for (const field of fields) self[field.name] = field.make(self);
      return self;
    };
    const same = (a, b) => fields.every((it) => it.same(a[it.name], b[it.name]));
    return { name, fields, make, same };
  }
}

/** Saves new and edited values of a random class. */
export function checkTangle(seed: number, counts: Counts): void {
  const random = new Random(seed);
  const plan = new Plan(random);
  const { name, fields, make, same } = new Maker(plan, 0).fill().declare();
  const checks = new Checks(plan.build(name), undefined, random, counts);
  const save = (value) => {
    checks.count('cases');
    const written = checks.encode(value);
    checks.count(`tangles: ${written.error ? 'refused' : 'read back'}`);
    if (written.error) return undefined;
    const read = checks.decode(written.value);
    const details = { value: dump(value), bytes: toHex(written.value), read: read.text };
    if (read.error || !same(value, read.value)) throw new Fault('values survive', details);
    const again = checks.encode(read.value).text;
    if (again !== written.text) throw new Fault('bytes survive', { ...details, again });
    return read.value;
  };
  try {
    for (let i = 0; i < 4; i++) {
      const [loaded, field] = [save(make()), random.pick(fields)];
      if (loaded) save(Object.assign(loaded, { [field.name]: field.make({}) }));
    }
  } catch (error) {
    (error as Error).message += `\n${plan.source(name)}\nseed: ${seed}`;
    throw error;
  }
}
