import { create } from 'bytetag';
import { condition, namedField, randomCount, smallFunction } from './amounts';
import {
  sizeOption,
  decoratorsOf,
  listOf,
  randomKind,
  switched,
  UNREPEATABLE,
  unsure,
} from './kinds';
import { bitField, integer } from './leaves';
import { delimiter } from './marks';
import { processor } from './wrappers';
import { dump } from './values';
import { call, type FieldPlan, type Kind, options, type Owner, type Plan } from './plan';

type Part = Omit<FieldPlan, 'name'>;

/** A property that reads back as something of the model's choosing. */
function computed(decorators: string[], ...values: unknown[]): (plan: Plan) => Part {
  return ({ random }) => ({ decorators, make: () => random.pick(values), same: () => true });
}

function smallNumber({ random }: Plan, ...decorators: string[]): Part {
  return { decorators, small: true, make: () => random.int(0, 3), same: (a, b) => a === b };
}

function checksum(plan: Plan, owner: Owner): Part {
  const { random } = plan;
  const [algorithm, width] = random.pick([
    ["'crc32'", 'U32'],
    ["'adler32'", 'U32'],
    ["'crc64-xz'", 'U64'],
    ["'sum16'", "Digits(8, { radix: 8, terminator: '\\0 ' })"],
    ["'crc16-modbus'", 'Varint({ keepWidth: true })'],
    ['{ width: 12, poly: 0x80f, refout: true }', 'U16'],
    [random.pick(["'sum8'", "'xor8'", "'crc5-usb'"]), 'U8'],
    ['(bytes) => bytes.reduce((a, b) => a ^ b, 0) & 1', 'U8'],
  ]);
  const range = owner.fields.length && random.chance(0.4) && random.pick(owner.fields).name;
  const given = options(range && `${random.pick(['from', 'to'])}: '${range}'`);
  const part = computed([call('Checksum', algorithm, given), width], 0, undefined)(plan);
  return { ...part, derived: !owner.unsure };
}

function until(plan: Plan, owner: Owner): Part {
  const { random } = plan;
  if (random.chance(0.5)) {
    const make = () => [...random.list(random.int(0, 3), () => random.int(1, 9)), 0];
    const { same } = listOf(plan, integer(plan), () => 0);
    return { decorators: ['Until((n) => n === 0)', random.pick(['U8', 'U16'])], make, same };
  }
  const item = randomKind(plan, owner);
  const test = plan.uses('remaining', 0.5) ? 'c.remaining === 0' : 'c.index === 1';
  const decorators = [`Until((item, s, c) => ${test})`, ...decoratorsOf(item, UNREPEATABLE)];
  return { decorators, ...listOf(plan, item, () => 2) };
}

function recursion(plan: Plan, { name }: Owner): Part {
  const { random } = plan;
  const self = plan.kinds.get(name)!;
  const child = () => {
    plan.depth++;
    const value = self.make({});
    plan.depth--;
    return value;
  };
  const more = () => plan.depth < 3 && random.chance(0.5);
  if (random.chance(0.5)) {
    const list = listOf(plan, { ...self, make: child }, () => +more() + +more());
    return { decorators: ['LengthPrefixed(8)', `Field(() => ${name})`], ...list };
  }
  const pointer = plan.uses('pointer', 0.5);
  return {
    decorators: [
      pointer
        ? `Pointer(codec.u16, () => ${name}, { nullable: true })`
        : `Field(codec.nullable(() => ${name}))`,
    ],
    make: () => (more() ? child() : null),
    same: (written, read) => (written == null ? read === null : self.same(written, read)),
  };
}

function fromKind(plan: Plan, kind: Kind): Part {
  const { make, same } = kind;
  const twin = plan.random.chance(0.8);
  return { decorators: twin ? decoratorsOf(kind) : [`Field(${kind.code})`], make, same };
}

function value(plan: Plan, owner: Owner): Part {
  const { random } = plan;
  const usual = () => fromKind(plan, randomKind(plan, owner));
  if (plan.uses('bits', 0.3)) return fromKind(plan, bitField(plan, owner));
  if (plan.budget > 0 && plan.uses('switch', 0.3)) return fromKind(plan, switched(plan, owner));
  if (random.chance(0.6)) return usual();
  const width = () => (plan.uses('bits', 0.5) ? `Bits(${random.int(3, 40)})` : 'U16');
  const magic = () =>
    random.pick([
      computed(["Magic('ok')"], 'ok', undefined),
      computed(['Magic([1, 255])'], Uint8Array.of(1, 255), undefined),
      computed(['Magic(5)', width()], 5, undefined),
    ]);
  const xor = '(n, s) => ((n & 255) === n ? n ^ (s.head & 3) : n)';
  const named = () => smallNumber(plan, 'U8');
  return plan.oneOf<Part>(
    {
      function: named,
      if: named,
      wide: () => ({
        decorators: [`${random.pick(['U', 'I'])}64({ as: 'number' })`],
        make: () => Number(random.integer(53, false)),
        same: (a, b) => a === b,
      }),
      until: () => until(plan, owner),
      recursion: () => recursion(plan, owner),
      checksum: () => (owner.fields.length ? checksum(plan, owner) : named()),
      magic: () => magic()(plan),
      derive: () => {
        const source = random.pick([
          '(s) => s.head & 3',
          '(s, c) => c.position & 3',
          '(s, c) => c.remaining & 3',
        ]);
        return computed([`Derive(${source})`, width()], 0, 7, undefined)(plan);
      },
      virtual: () => computed(['Virtual((s) => s.head & 3)'], 0, undefined)(plan),
      tell: () => computed(['Tell'], 0, undefined)(plan),
      enum: () => smallNumber(plan, 'Enum([0, 1, 2, 3, 7])', width()),
      convert: () => smallNumber(plan, `Convert({ read: ${xor}, write: ${xor} })`, width()),
      assert: () => {
        const tests = ['(n) => n < 200', '(n, s, c) => c.position + c.index !== 7'];
        if (plan.uses('remaining', 0.5)) tests.push('(n, s, c) => c.remaining < 9');
        return smallNumber(plan, `Assert(${random.pick(tests)})`, width());
      },
      reserved: () => {
        const skip = random.chance(0.3) ? 'Skip({ fill: 255 })' : 'Skip';
        return computed([skip, width()], undefined, 9)(plan);
      },
      mark: () => ({
        decorators: ['ByteOrderMark'],
        make: () => random.pick(['big', 'little']),
        same: (a, b) => a === b,
      }),
    },
    usual,
  );
}

const RARE_OFFSETS = ['U24', 'Int({ bytes: 5 })', 'Digits(5)', 'Varint({ canonical: true })'];

function placement(plan: Plan, owner: Owner): string {
  const { random } = plan;
  if (random.chance(0.4)) return `At(${random.pick([0, 1, 40, 64, -1, -8])})`;
  const given = options(random.chance(0.2) && 'align: 4', random.chance(0.1) && 'last: true');
  const stored = random.chance(0.8) ? ['U8', 'U16'] : RARE_OFFSETS;
  return call('At', `'${namedField(plan, owner, stored)[0]}'`, given);
}

/** The decorators that go around a value. */
function layout(plan: Plan, owner: Owner, inner: string[]): string[] {
  const { random } = plan;
  const fill = () => random.chance(0.3) && 'fill: 32';
  const amount = () => {
    if (plan.uses('named', 0.15)) return `'${namedField(plan, owner, ['U8'])[0]}'`;
    return plan.uses('function', 0.3) ? smallFunction(plan, owner)[0] : random.int(0, 10);
  };
  const order = () =>
    plan.uses('function', 0.4)
      ? smallFunction(plan, owner)[0].replace(/$/, " ? 'big' : 'little'")
      : random.pick(["'big'", "'little'"]);
  const whole = !inner.some((decorator) =>
    /^(Skip|Tell|Checksum|ByteOrderMark|Derive|Virtual)/.test(decorator),
  );
  const processed = whole && plan.uses('process', 0.15);
  const windowed = whole && (plan.uses('window', 0.2) || (processed && random.chance(0.9)));
  const align = () => options(random.chance(0.4) && 'after: true', fill());
  return [
    plan.uses('skip', 0.2) && call('Skip', amount(), options(fill())),
    plan.uses('align', 0.2) && call('Align', random.pick([2, 3, 4, 8]), align()),
    whole && plan.uses('at', 0.15) && placement(plan, owner),
    !/Bits|\.bits/.test(`${inner}`) && plan.uses('endian', 0.2) && `Endian(${order()})`,
    windowed
      ? randomCount(plan, owner, true).decorator('Size', sizeOption(plan))
      : whole && plan.uses('delimited', 0.2) && call('Delimited', ...delimiter(plan)),
    whole && plan.uses('assert', 0.1) && "Assert((value, s) => value !== 'Z')",
    processed && `Process(${processor(plan)})`,
  ].filter((decorator) => decorator !== false);
}

function addField(plan: Plan, owner: Owner): void {
  const build = (): Part => {
    const part = value(plan, owner);
    return { ...part, decorators: [...layout(plan, owner, part.decorators), ...part.decorators] };
  };
  if (!plan.uses('if', 0.3)) return void owner.fields.push({ ...build(), name: plan.name('f') });
  const part = unsure(owner, build);
  const [code, present] = condition(plan, owner);
  const isList =
    /^(Length|Rest)/.test(part.decorators.at(-2)!) && !/^(Str|Bytes)/.test(part.decorators.at(-1)!);
  const initial = plan.random.pick([undefined, part.small ? '1' : isList ? '[]' : undefined]);
  owner.fields.push({
    ...part,
    name: plan.name('f'),
    decorators: [`If(${code})`, ...part.decorators],
    initial,
    present,
    make: (self) => (present?.(self) || plan.random.chance(0.5) ? part.make(self) : undefined),
    same: (written, read) =>
      (!present && written == null && dump(read) === `${initial}`) || part.same(written, read),
  });
}

function classDecorators(plan: Plan, fields: FieldPlan[], magic?: string): string[] {
  const { random } = plan;
  const given = options(
    plan.uses('endian', 0.3) && `endian: '${random.pick(['big', 'little'])}'`,
    plan.uses('bits', 0.4) && "bitOrder: 'lsb'",
    plan.uses('cLayout', 0.4) ? "layout: 'c'" : plan.uses('bitsLayout', 0.3) && "layout: 'bits'",
    plan.uses('origin', 0.3) && 'origin: true',
    random.chance(0.1) && !fields.some(({ initial }) => initial) && 'construct: false',
  );
  return [
    ...(given ? [`Struct(${given})`] : []),
    ...(magic || plan.uses('magic', 0.2) ? [`Magic('${magic || 'M'}')`] : []),
  ];
}

/** An empty `magic` asks for a first field that checks its value. */
export function randomClass(plan: Plan, magic?: string): Kind {
  const { random } = plan;
  const owner: Owner = { name: plan.name('Model'), fields: [], outer: plan.owner };
  const { name, fields } = owner;
  plan.owner = owner;
  const kind: Kind = {
    code: name,
    isClass: true,
    make() {
      const self = new plan.classes[name]();
      for (const field of fields) self[field.name] = field.make(self);
      return random.chance(0.1) ? create(plan.classes[name], { ...self }) : self;
    },
    same: (written, read) =>
      read instanceof plan.classes[name] &&
      [read.constructor, Object].includes(written?.constructor) &&
      fields.every(
        ({ name, same, present }) => (present && !present(read)) || same(written[name], read[name]),
      ),
  };
  plan.kinds.set(name, kind);
  if (magic === '') {
    const tag = random.int(0, 3);
    const check = random.pick([
      `Assert((n) => n === ${tag})`,
      `Enum([${tag}, 7])`,
      `Magic(${tag})`,
    ]);
    const part = computed([check, random.pick(['U8', 'U16'])], tag)(plan);
    fields.push({ ...part, name: plan.name('f') });
  }
  // It is always first, so that any callback further in may look at it.
  if (plan.uses('context', 0.5) || plan.uses('function', 0.3))
    fields.push({ ...smallNumber(plan, 'U8'), name: 'head' });
  // Callbacks further in know it by this name, and see its earlier elements.
  if (plan.budget-- > 0 && plan.uses('earlier', 0.4)) {
    const item = unsure(owner, () => randomClass(plan));
    const list = listOf(plan, item, () => random.int(0, 3));
    fields.push({
      ...list,
      name: 'list',
      decorators: ['LengthPrefixed(8)', `Field(${item.code})`],
    });
  }
  do addField(plan, owner);
  while (plan.budget-- > 0 && random.chance(0.75));
  plan.owner = owner.outer;

  if (plan.uses('checksum', 0.15)) {
    const [from, to] = [fields[0].name, random.pick(fields).name];
    const at = random.int(+(from === 'head'), fields.length);
    const coversItself = at > 0 && at <= fields.findIndex(({ name }) => name === to);
    const range = options(
      `from: '${from}'`,
      `to: '${to}'`,
      coversItself && random.chance(0.5) && 'fill: 32',
    );
    const decorators = [`Checksum('adler32', ${range})`, 'U32'];
    const sum = {
      ...computed(decorators, 0, undefined)(plan),
      name: plan.name('f'),
      derived: true,
    };
    fields.splice(at, 0, sum);
  }

  const methods: string[] = [];
  const judged = fields.find(({ small }) => small);
  if (judged && plan.uses('validate', 0.5))
    methods.push(`validate() { return this.${judged.name} !== 3; }`);
  const inherited = plan.uses('inheritance', 0.4) ? random.int(1, fields.length) : 0;
  const base = inherited ? plan.name('Base') : undefined;
  const redeclared = base && random.chance(0.3) ? [fields[random.int(0, inherited - 1)]] : [];
  const inBase = (field) =>
    redeclared.includes(field) ? { ...field, decorators: ['F64'] } : field;
  if (base)
    plan.declare({
      name: base,
      fields: fields.slice(0, inherited).map(inBase),
      decorators: [],
      methods: [],
    });
  const decorators = classDecorators(plan, fields, magic);
  plan.declare({
    name,
    base,
    fields: [...fields.slice(inherited), ...redeclared],
    decorators,
    methods,
  });
  return kind;
}
