// Classes that are full of fields which follow from each other. Generated code corrects its guesses
// in place, where the coders take more passes, and the two must agree.
import { toHex } from 'bytetag';
import { toPlain } from 'bytetag/json';
import { Checks, type Counts, Fault } from './checks';
import { type FieldPlan, Plan } from './plan';
import { Random } from './random';
import { dump, freeze } from './values';

/** A field whose value is the user's has `isData`. */
type Field = FieldPlan & { isData?: boolean };

const BY_HAND = 'Field(codec.custom({ read: (r) => r.u8(), write: (w, n) => void w.u8(n) }))';

class Maker {
  private readonly fields: Field[] = [];
  /** Expressions of numbers, on the instance `s` and the context `c`. */
  private readonly numbers: string[] = ['7'];

  constructor(
    private readonly plan: Plan,
    private readonly depth: number,
    /** The name of a pool in the class that holds this one. */
    private readonly outerPool?: string,
    /** Expressions of numbers in the earlier fields of the classes above. */
    private readonly above: string[] = [],
  ) {}

  private add(prefix: string, decorators: string[], make: () => unknown, isData = false): string {
    const name = this.plan.name(prefix);
    this.fields.push({ name, decorators, make, isData, same: () => true });
    return name;
  }

  private stale = () => this.plan.random.pick([0, 0, 1, 3]);

  private list<T>(make: () => T): () => T[] {
    const { random } = this.plan;
    return () => random.list(random.int(0, 3), make);
  }

  private text = () => 'a'.repeat(this.plan.random.pick([0, 1, 1, 2, 128]));

  /** A count, here or in a header that computes something from it. */
  private count(): string {
    const { plan } = this;
    if (plan.random.chance(0.6))
      return this.add('n', [plan.random.pick(['U8', 'U8', 'Varint'])], this.stale);
    const name = plan.name('Head');
    const field = (name: string, ...decorators: string[]) =>
      ({ name, decorators, initial: '0' }) as FieldPlan;
    const more = plan.random.pick([
      [field('twice', 'Derive((s) => 2 * s.n)', 'U16')],
      [field('many', 'Virtual((s) => +(s.n > 2))')],
      [],
    ]);
    const methods = plan.random.chance(0.2) ? ['validate() { return this.n !== 2; }'] : [];
    plan.declare({ name, fields: [field('n', 'U8'), ...more], decorators: [], methods });
    const make = () => Object.assign(new plan.classes[name](), { n: this.stale() });
    return `${this.add('h', [`Field(${name})`], make)}.n`;
  }

  private addData(): void {
    const { random } = this.plan;
    const addSum = (...decorators: string[]) =>
      this.fields.length && this.add('f', decorators, this.stale);
    const small = () => random.int(1, 9);
    random.pick([
      () => this.numbers.push(`s.${this.add('f', ['U8'], small, true)}`),
      () => this.numbers.push(`s.${this.add('f', ['Str'], this.text, true)}.length`),
      () => {
        const count = this.count();
        if (random.chance(0.3)) this.addComputed();
        this.add('f', [`Length('${count}')`, 'U8'], this.list(small), true);
        this.numbers.push(`s.${count}`);
      },
      () => this.add('f', [`Size('${this.count()}')`, 'Str'], this.text, true),
      () => {
        const test = random.pick(['c.index', 's.%.length', 'c.ancestor(Object).%.length']);
        const name = this.add('f', ['U8'], () => [small(), small()], true);
        this.fields.at(-1)!.decorators.unshift(`While((s, c) => ${test.replace('%', name)} < 2)`);
      },
      () => this.add('f', ['Pointer(codec.u16, codec.str())'], this.text, true),
      () => this.add('f', ['Anchor', 'U8'], small, true),
      () => addSum("Checksum('sum8')", 'U8'),
      () =>
        this.add(
          'f',
          ['Field(codec.backReference(codec.u16be, codec.str(), { mark: 0xc000 }))'],
          () => 'ab',
          true,
        ),
      () => addSum("Checksum('crc32', { targets: true })", 'U32'),
      () => this.add('f', [`Size('${this.count()}')`, BY_HAND], small, true),
      () => this.add('f', [`At('${this.add('n', ['U16'], this.stale)}')`, 'Str'], this.text, true),
      () => this.addSummedTarget(),
      () => this.addPool(),
      () => this.addNested(),
      () => this.addNested(),
      () => this.add('f', [`Virtual((s, c) => +(${this.lookBack()} === 3))`], () => 0, true),
    ])();
  }

  /** A checksum of one target, before or after it. */
  private addSummedTarget(): void {
    const { random } = this.plan;
    const lazy = random.chance(0.2);
    const target = random.pick([
      () => [`At('${this.add('n', ['U16'], this.stale)}', { lazy: ${lazy} })`, 'Str'],
      () => [`Pointer(codec.u16, codec.str(), { lazy: ${lazy}, nullable: true })`],
    ])();
    const make = () => (target.length === 1 && random.chance(0.3) ? null : this.text());
    const name = this.add('f', target, make, true);
    const range = `from: '${name}', to: '${name}', targets: true, verify: ${random.chance(0.7)}`;
    this.add('f', [`Checksum('crc16-modbus', { ${range} })`, 'U16'], this.stale);
    if (random.chance(0.5)) this.fields.push(...this.fields.splice(-2).reverse());
  }

  private addPool(): void {
    const { random } = this.plan;
    const name = this.plan.name('pool');
    const size = random.chance(0.7)
      ? `LengthPrefixed(${random.pick(['16', 'codec.varint()'])})`
      : `Length('${this.add('n', ['U16'], this.stale)}')`;
    const decorators = ['Pool', size, 'Bytes'];
    if (random.chance(0.2)) decorators.unshift(`At('${this.add('n', ['U16'], this.stale)}')`);
    const pool = { name, decorators, make: () => new Uint8Array(), same: () => true };
    const given = random.pick([`'${name}'`, `'${name}'`, `(s) => s.${name}`]);
    const more = random.pick(['', '', 'unit: 2', 'nullable: true']);
    const pointer = `Pointer(codec.u16, codec.str(), { pool: ${given}, ${more} })`;
    const isFirst = random.chance(0.3);
    if (isFirst) this.fields.push(pool);
    if (random.chance(0.7))
      this.add('f', ['LengthPrefixed(8)', pointer], this.list(this.text), true);
    if (random.chance(0.5)) this.add('f', [pointer], this.text, true);
    if (random.chance(0.5)) this.addNested(name);
    if (!isFirst) this.fields.push(pool);
  }

  private addNested(pool?: string): void {
    const { plan, depth } = this;
    if (depth > 1) return;
    const above = [
      ...this.numbers.map((it) => it.replace('s.', 'c.parent.')),
      ...(depth ? this.above : this.numbers).map((it) => it.replace(/^(s|c\.parent)\./, 'c.root.')),
    ];
    const { name, make } = new Maker(plan, depth + 1, pool, above).declare();
    const type = plan.random.chance(0.7) ? `Field(${name})` : `Pointer(codec.u16, ${name})`;
    if (plan.random.chance(pool ? 0.8 : 0.5))
      this.add('inner', ['LengthPrefixed(8)', type], this.list(make));
    else this.add('inner', ['SizePrefixed(codec.varint())', type], make);
  }

  /** Its function is chosen once all the fields are known. */
  private addComputed(): void {
    const { random } = this.plan;
    const name = this.add('d', [random.pick(['U16', 'U16', 'Varint', 'F32'])], this.stale);
    const isOptional = random.chance(0.15);
    if (isOptional) return void this.fields.at(-1)!.decorators.push('If((s, c) => c.index & 1)');
    this.numbers.push(`s.${name}`);
    if (random.chance(0.15)) this.add('f', [`If((s) => s.${name} > 4)`, 'U8'], () => 1);
    if (random.chance(0.1))
      this.add('f', [`Skip((s, c) => (s.${name} + c.index) & 1)`, 'U8'], () => 1);
  }

  /** An expression of a number in another instance. */
  private lookBack(numbers = this.numbers): string {
    const { random } = this.plan;
    if (this.above.length && random.chance(0.7)) return random.pick(this.above);
    return `(${random.pick(numbers).replaceAll('.', '?.').replace('s?.', 'c.previous?.')} ?? 0)`;
  }

  private formula(own: string): string {
    const { random } = this.plan;
    const field = () => random.pick(this.fields).name;
    // Only earlier computed fields, so that there is no circle.
    const isFair = (it: string) => !it.startsWith('s.d') || +it.slice(3) < +own.slice(1);
    if (random.chance(0.4)) return `(s) => ${random.pick(this.numbers.filter(isFair))} + 1`;
    if (this.depth && random.chance(0.5))
      return `(s, c) => ${this.lookBack([...this.numbers.filter(isFair), `s.${own}`])} + 1`;
    const near = [`c.sizeOf('${field()}')`, `c.offsetOf('${field()}')`, 'c.position', 'c.index'];
    const far = [
      'c.remaining',
      'c.window.size',
      'c.window.start',
      'Object.keys(c.parent ?? {}).length',
    ];
    return `(s, c) => ${random.pick(random.chance(0.7) ? near : far)}`;
  }

  declare() {
    const { plan, fields, outerPool } = this;
    const pooled = `Pointer(codec.u16, codec.str(), { pool: (s, c) => c.parent.${outerPool} })`;
    if (outerPool) this.add('f', [pooled], this.text, true);
    do {
      if (plan.random.chance(0.4)) this.addComputed();
      else this.addData();
    } while (!fields.length || plan.random.chance(0.7));
    for (const { name, decorators } of fields)
      if (name.startsWith('d')) decorators.unshift(`Derive(${this.formula(name)})`);
    const name = plan.name('Model');
    plan.declare({ name, fields, decorators: [], methods: [] });
    plan.kinds.set(name, {
      code: name,
      make() {
        const self = new plan.classes[name]();
        for (const field of fields) self[field.name] = field.make(self);
        return self;
      },
      same: (a, b) =>
        fields.every(({ name, isData }) => {
          if (!name.startsWith('inner')) return !isData || dump(a[name]) === dump(b[name]);
          const [given, read] = [[a[name]].flat(), [b[name]].flat()];
          const same = (it, i) => plan.kinds.get(it.constructor.name)!.same(it, read[i]);
          return given.length === read.length && given.every(same);
        }),
    });
    const kind = plan.kinds.get(name)!;
    return { name, fields, make: () => kind.make({}), same: kind.same };
  }
}

/** Saves new and edited values of a random class. Each must read back with every field in agreement. */
export function checkComputed(seed: number, counts: Counts): void {
  const random = new Random(seed);
  const plan = new Plan(random);
  const { name, fields, make, same } = new Maker(plan, 0).declare();
  const checks = new Checks(plan.build(name), undefined, random, counts);
  const save = (value) => {
    checks.count('cases');
    const written = checks.encode(value);
    checks.count(`computed fields: ${written.error ? 'refused' : 'agree'}`);
    if (written.error) return undefined;
    const read = checks.decode(written.value);
    const details = { value: dump(value), bytes: toHex(written.value), read: read.text };
    if (read.error || !same(value, read.value)) throw new Fault('values survive', details);
    if (JSON.stringify(toPlain(read.value)).includes(':computed'))
      throw new Fault('computed fields agree', details);
    const again = checks.encode(read.value).text;
    if (again !== written.text) throw new Fault('bytes survive', { ...details, again });
    return read.value;
  };
  // A stored value that disagrees is kept on both paths, with or without an edit elsewhere.
  const saveDamaged = (bytes: Uint8Array) => {
    checks.count('cases');
    bytes[random.int(0, bytes.length - 1)] ^= 1;
    const { value, error } = checks.decode(bytes);
    const field = random.pick(fields);
    if (error) return;
    checks.encode(value);
    checks.encode(Object.assign(value, { [field.name]: field.make({}) }));
  };
  try {
    for (let i = 0; i < 3; i++) {
      const loaded = save(freeze(make()));
      if (loaded) saveDamaged(checks.encode(loaded).value);
      const field = random.pick(fields);
      if (loaded && field.isData) save(Object.assign(loaded, { [field.name]: field.make({}) }));
    }
  } catch (error) {
    (error as Error).message += `\n${plan.source(name)}\nseed: ${seed}`;
    throw error;
  }
}
