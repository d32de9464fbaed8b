import { peeked } from './marks';
import {
  call,
  evaluate,
  type FieldPlan,
  options,
  type Owner,
  perInstance,
  type Plan,
} from './plan';

/** How many bytes or elements a value has. */
export interface Count {
  /** As the options of a codec. */
  entries: string[];
  /** As a decorator: `Length` or `Size`. */
  decorator(name: string, ...more: unknown[]): string;
  /** A number that suits the count. */
  wanted(self): number;
}

const COUNTERS = ['U8', 'U8', 'U8', 'U16', 'I8', 'U24', 'U32', "U16({ endian: 'big' })"];

/** A varint's decorator, whether its value is signed, and its options. */
export function varintForm({ random, inexact }: Plan): [string, boolean, string] {
  const sign = random.pick(['', '', 'zigzag', 'signed']);
  const padding = random.pick(['canonical', 'keepWidth', 'keepWidth', '']);
  if (!padding) inexact.add('varint');
  const entries = [
    sign === 'signed' && 'signed: true',
    padding && `${padding}: true`,
    `endian: '${random.pick(['big', 'little', 'little'])}'`,
  ];
  return [sign === 'zigzag' ? 'ZigZag' : 'Varint', !!sign, entries.filter(Boolean).join(', ')];
}

export function digitsArguments({ random }: Plan, big = false): string {
  const given = options(
    `radix: ${random.pick([8, 10, 16, 36])}`,
    random.chance(0.4) && `pad: '${random.pick(['spaces', 'trailing-spaces'])}'`,
    random.chance(0.4) && `terminator: ${random.pick(["'\\0'", "'\\0 '", "';'"])}`,
    random.chance(0.3) && 'upperCase: true',
    big && "as: 'bigint'",
  );
  return `${random.pick([4, 5, 8, 24])}, ${given}`;
}

/** Adds a field that a later one names. It starts out stale, or undefined. */
export function namedField(plan: Plan, owner: Owner, choices?: string[]): [string, FieldPlan] {
  const { random } = plan;
  const special = {
    varint: () => {
      const [name, , form] = varintForm(plan);
      return [`${name}({ ${form} })`];
    },
    digits: () => [`Digits(${digitsArguments(plan)})`],
    wide: () => [random.pick(['U64', "U64({ as: 'number' })"])],
    bits: () => [`Bits(${random.int(3, 12)})`],
    convert: () => ['U8', 'Convert({ read: (n) => n - 1, write: (n) => n + 1 })'],
  };
  const plain = () => [random.pick(choices ?? COUNTERS)];
  const decorators = choices || random.chance(0.5) ? plain() : plan.oneOf(special, plain);
  const big = decorators[0] === 'U64';
  const field: FieldPlan = {
    name: plan.name('n'),
    decorators,
    small: !big,
    make: () =>
      field.derived && random.chance(0.1) ? undefined : (big ? BigInt : Number)(random.int(0, 3)),
    same: () => true,
  };
  if (!plan.uses('dotted', 0.3)) {
    owner.fields.push(field);
    return [field.name, field];
  }
  const [name, holder] = [plan.name('Head'), plan.name('h')];
  plan.declare({ name, fields: [field], decorators: [], methods: [] });
  owner.fields.push({
    name: holder,
    decorators: [`Field(${name})`],
    make: () => Object.assign(new plan.classes[name](), { [field.name]: field.make({}) }),
    same: (_, read) => read instanceof plan.classes[name],
  });
  return [`${holder}.${field.name}`, field];
}

/** Adds a captured property, and gives a callback that uses it. */
function captured(plan: Plan, owner: Owner): [string, () => number] {
  const { random } = plan;
  const name = plan.name('kept');
  const [source, use] = random.pick([
    ['c.parent', '?.head'],
    ['c.index', ''],
    ['c.position', ''],
    ['(c.position - c.window.start)', ''],
    ...(plan.uses('remaining') ? [['Math.min(c.remaining, 2)', '']] : []),
  ]);
  const decorators = [`Capture((s, c) => ${source})`];
  owner.fields.push({ name, decorators, make: () => undefined, same: () => true });
  // It names `c` so that it counts as depending on the context.
  return [`(s) => /* c. */ s.${name}${use} & 3`, () => (random.chance(0.8) ? 0 : random.int(0, 3))];
}

/** A callback that gives 0 to 3, and a guess at its answer. */
export function smallFunction(plan: Plan, owner?: Owner): [string, (self) => number] {
  const { random } = plan;
  if (plan.uses('context', 0.5)) {
    const part = random.pick([
      'c.index',
      'c.position',
      'c.args',
      '(c.position - c.window.start)',
      'c.parent?.head',
      'c.root?.head',
      'c.ancestor(Object)?.head',
    ]);
    return [`(s, c) => ${part} & 3`, () => (random.chance(0.8) ? 0 : random.int(0, 3))];
  }
  if (plan.uses('earlier', 0.3)) {
    const part = random.pick([
      'c.previous?.head',
      'c.parent?.list?.length',
      'c.parent?.list?.at(-1)?.head',
    ]);
    return [`(s, c) => ${part} & 3`, () => (random.chance(0.8) ? 0 : random.int(0, 3))];
  }
  if (plan.uses('peek', 0.15)) {
    // A width that follows from the field's own bytes may give one value several forms.
    plan.inexact.add('peek');
    return [`(s, c) => ${peeked(plan)} & 3`, () => random.int(0, 3)];
  }
  if (owner && plan.uses('capture', 0.5)) return captured(plan, owner);
  const fields = owner?.fields.filter(({ small }) => small) ?? [];
  if (!fields.length) return ['() => 2', () => 2];
  const { name } = random.pick(fields);
  return [`(s) => s.${name} & 3`, (self) => self[name] & 3];
}

/** A callback that gives true or false, and the same as a function if it needs no context. */
export function condition(plan: Plan, owner: Owner): [string, ((self) => boolean)?] {
  const { random } = plan;
  const fields = owner.fields.filter(({ small }) => small);
  if (plan.uses('remaining', 0.5)) {
    const least = random.int(0, 2);
    return [random.pick([`(s, c) => c.remaining > ${least}`, `(s, c) => c['remai' + 'ning'] > 0`])];
  }
  if (plan.uses('peek', 0.5)) return [`(s, c) => ${peeked(plan)} & 1`];
  if (owner.counter && random.chance(0.3)) {
    const { counter } = owner;
    return [`'${counter}'`, evaluate(`(s) => s.${counter}`)];
  }
  if (fields.length && random.chance(0.4)) {
    const { name } = random.pick(fields);
    return [`'${name}'`, (self) => !!self[name]];
  }
  const source = `${smallFunction(plan, owner)[0]} & 1`;
  // Whether such a field was there cannot be told from outside.
  return [source, source.includes('c.') ? () => false : evaluate(source)];
}

function scale(plan: Plan, owner: Owner | undefined, inBytes: boolean) {
  const { random } = plan;
  if (!plan.uses('scale', 0.5)) return { entries: [], unit: 1, includes: () => 0 };
  const unit = random.pick(inBytes ? [1, 1, 1, 2] : [1, 2, 3]);
  const constant = random.int(-1, 3);
  const [code, includes] = plan.uses('function', 0.3)
    ? smallFunction(plan, owner)
    : [constant, () => constant];
  return { entries: [`unit: ${unit}`, `includes: ${code}`], unit, includes };
}

function count(key: string, code: string | number, entries: string[], wanted): Count {
  return {
    entries: [`${key}: ${code}`, ...entries],
    decorator: (name, ...more) =>
      call(name + (key === 'prefix' ? 'Prefixed' : ''), code, options(entries, ...more)),
    wanted,
  };
}

/** The count of an owner's latest named field, which another field may share. */
const shared = new WeakMap<Owner, Count>();

/** A constant, a named field, a function or a prefix. A window's content has a size of its own. */
export function randomCount(plan: Plan, owner: Owner | undefined, window = false): Count {
  const { random } = plan;
  if (random.chance(0.2)) {
    const length = window ? random.pick([2, 8, 24, 40]) : random.int(0, 6);
    return count('length', length, [], () => length);
  }
  if (plan.uses('remaining', 0.1)) {
    const code = `(s, c) => c.remaining${random.pick(['', '', ' - 1', ' >> 1'])}`;
    const whole = '(s, c) => c.window.size + c.window.start - c.position';
    return count('length', random.chance(0.2) ? whole : code, [], () => random.int(0, 3));
  }
  if (plan.uses('function', window ? 0.03 : 0.2)) {
    const [code, wanted] = smallFunction(plan, owner);
    return count('length', code, [], wanted);
  }
  if (owner && shared.has(owner) && !window && random.chance(0.2)) return shared.get(owner)!;
  const { entries, unit, includes } = scale(plan, owner, window);
  const wanted = (self) => {
    const steps = plan.depth < 2 && random.chance(0.02) ? random.int(60, 140) : random.int(0, 3);
    const amount = steps * unit - includes(self);
    return amount < 0 ? amount + 3 * unit : amount;
  };
  if (owner?.outer && plan.uses('outer', 0.6)) {
    // An empty array in between derives nothing, so the field is not marked as derived.
    const holder = (owner.outer.outer && random.chance(0.4) && owner.outer.outer) || owner.outer;
    const [path] = namedField(plan, holder);
    const usual = wanted({});
    const agreed = (self) => (random.chance(0.9) ? usual : wanted(self));
    return count('length', `'$outer.${path}'`, entries, agreed);
  }
  if (owner && plan.uses('named', 0.6)) {
    const [path, field] = namedField(plan, owner);
    field.derived = !owner.unsure;
    owner.counter = path;
    const named = count('length', `'${path}'`, entries, perInstance(wanted));
    if (!window) shared.set(owner, named);
    return named;
  }
  if (plan.uses('varint', 0.5)) {
    const [name, , form] = varintForm(plan);
    const code = `codec.${name.toLowerCase()}({ bits: ${random.pick([8, 32, 32, 64])}, ${form} })`;
    return count('prefix', code, entries, wanted);
  }
  if (plan.uses('digits', 0.3))
    return count('prefix', `codec.digits(${digitsArguments(plan)})`, entries, wanted);
  const endian = plan.uses('endian', 0.3) ? ["endian: 'big'"] : [];
  const prefix = random.pick([8, 8, 8, 16, 24, 32, 64, 'codec.i8', 'codec.u16be']);
  return count('prefix', prefix, [...entries, ...endian], wanted);
}

/** As {@link randomCount}, or up to the end of the window. */
export function countOrRest(plan: Plan, owner: Owner | undefined): Count {
  if (!plan.uses('rest', 0.25)) return randomCount(plan, owner);
  return { entries: [], decorator: () => 'Rest', wanted: () => plan.random.int(0, 3) };
}
