import { BitSet } from 'bytetag';
import { countOrRest, digitsArguments, randomCount, smallFunction, varintForm } from './amounts';
import { call, type Kind, options, type Owner, type Plan } from './plan';

const equal = (written, read) => written === read;

export function sameList(written, read, same = Object.is): boolean {
  if (typeof written !== 'object' || typeof read?.length !== 'number') return false;
  return written?.length === read.length && [...read].every((item, i) => same(written[i], item));
}

export function integer(plan: Plan, bits = plan.random.pick([8, 8, 16, 24, 32])): Kind {
  const { random } = plan;
  const signed = random.chance(0.3);
  const name = (signed ? 'i' : 'u') + bits;
  const endian = bits > 8 && plan.uses('endian', 0.3) ? random.pick(['big', 'little']) : '';
  return {
    code: `codec.${name}${endian && `${endian[0]}e`}`,
    twin: [name.toUpperCase() + (endian && `({ endian: '${endian}' })`)],
    make: () => (bits > 53 ? BigInt : Number)(random.integer(bits, signed)),
    same: equal,
  };
}

function sizedInteger({ random }: Plan): Kind {
  const [bytes, signed] = [random.pick([3, 5, 6, 7, 8, 11, 16, 32]), random.chance(0.5)];
  const given = options(
    `bytes: ${bytes}, signed: ${signed}`,
    random.chance(0.3) && "endian: 'big'",
  );
  return {
    code: `codec.int(${given})`,
    twin: [`Int(${given})`],
    make: () => (bytes > 6 ? BigInt : Number)(random.integer(8 * bytes, signed)),
    same: equal,
  };
}

function float(plan: Plan): Kind {
  const { random } = plan;
  const bits = random.pick([16, 32, 64]);
  const byHand = `codec.custom({ read: (r) => r.f${bits}(), write: (w, n) => void w.f${bits}(n) })`;
  const near = (written, read) => Math.abs(written - read) <= Math.abs(written) / 2048 + 2 ** -25;
  return {
    ...(plan.uses('custom', 0.3)
      ? { code: byHand }
      : { code: `codec.f${bits}`, twin: [`F${bits}`] }),
    make: () => random.pick([0, -0, 1.5, 0.1, NaN, -Infinity, 1e-7, 65504, random.word() / 1e5]),
    same: (written, read) =>
      typeof written === 'number' &&
      (Object.is(bits === 32 ? Math.fround(written) : written, read) ||
        (bits === 16 && near(written, read))),
  };
}

function varint(plan: Plan): Kind {
  const { random } = plan;
  const bits = random.pick([8, 14, 16, 28, 29, 31, 32, 32, 33, 35, 53, 64]);
  const [name, signed, form] = varintForm(plan);
  const as = bits > 53 || random.chance(0.15) ? 'bigint' : 'number';
  const given = options(`bits: ${bits}, as: '${as}'`, form);
  return {
    code: call(`codec.${name.toLowerCase()}`, given),
    twin: [call(name, given)],
    make: () => (as === 'bigint' ? BigInt : Number)(random.integer(bits, signed)),
    same: equal,
  };
}

function digits(plan: Plan): Kind {
  const { random } = plan;
  const big = random.chance(0.2);
  const given = digitsArguments(plan, big);
  return {
    code: `codec.digits(${given})`,
    twin: [`Digits(${given})`],
    make: () => (big ? BigInt : Number)(random.integer(random.pick([3, 8, big ? 64 : 20]), false)),
    same: equal,
  };
}

export function bitField(plan: Plan, owner?: Owner): Kind {
  const { random } = plan;
  if (random.chance(0.2))
    return { code: 'codec.flag', twin: ['Flag'], make: () => random.chance(0.5), same: equal };
  if (plan.uses('function', 0.1)) {
    const code = `codec.bits(${smallFunction(plan, owner)[0].replace(/=> (.*)/, '=> ($1) + 1')})`;
    return { code, make: () => random.int(0, 1), same: equal };
  }
  if (owner && plan.uses('named', 0.05)) {
    const name = plan.name('w');
    owner.fields.push({ name, decorators: ['U8'], make: () => random.int(1, 9), same: equal });
    return { code: `codec.bits('${name}')`, make: () => random.int(0, 1), same: equal };
  }
  const bits = random.chance(0.7) ? random.int(1, 12) : random.int(13, 64);
  const signed = random.chance(0.3);
  const order = random.chance(0.1) && `bitOrder: '${random.pick(['msb', 'lsb'])}'`;
  const given = options(signed && 'signed: true', order);
  return {
    code: call('codec.bits', bits, given),
    twin: [call('Bits', bits, given)],
    make: () => (bits > 53 ? BigInt : Number)(random.integer(bits, signed)),
    same: equal,
  };
}

function fixed({ random }: Plan): Kind {
  const [whole, fraction, signed] = [
    random.pick([3, 7, 8]),
    random.pick([4, 8]),
    random.chance(0.5),
  ];
  const given = `{ whole: ${whole}, fraction: ${fraction}, signed: ${signed} }`;
  return {
    code: `codec.fixed(${given})`,
    twin: [`Fixed(${given})`],
    make: () => random.int(signed ? -700 : 0, 700) / 100,
    same: (written, read) =>
      typeof written === 'number' && Math.abs(written - read) <= 2 ** -(fraction + 1),
  };
}

function timestamp({ random }: Plan): Kind {
  const given = random.pick([
    'codec.u32',
    "codec.i64, { unit: 'ns' }",
    "codec.u32, { unit: 'ms' }",
  ]);
  return {
    code: `codec.timestamp(${given})`,
    twin: [`Timestamp(${given})`],
    make: () => new Date(1000 * random.int(0, 4e6)),
    same: (written, read) => written instanceof Date && read instanceof Date && +written === +read,
  };
}

/** Characters, and how many bytes each takes. */
const ALPHABETS = {
  'utf-8': { a: 1, Z: 1, ' ': 1, é: 2, '\ufeff': 3, '€': 3, '😀': 4 },
  ascii: { a: 1, Z: 1, ' ': 1, '~': 1 },
  latin1: { a: 1, ' ': 1, é: 1, Ã: 1, '©': 1 },
  'windows-1252': { a: 1, '€': 1 },
  shift_jis: { a: 1, 音: 2 },
  'utf-16': { a: 2, Ā: 2, '€': 2, '😀': 4 },
  'utf-16be': { a: 2, ' ': 2, '\ufeff': 2, '😀': 4 },
};

function text(plan: Plan, owner?: Owner): Kind {
  const { random } = plan;
  const encoding = plan.uses('encoding', 0.7) ? random.pick(Object.keys(ALPHABETS)) : 'utf-8';
  const count = random.chance(0.7) ? countOrRest(plan, owner) : undefined;
  const entries = [
    encoding !== 'utf-8' && `encoding: '${encoding}'`,
    random.chance(0.15) && `terminator: ${random.pick([0, 10, "'\\r\\n'"])}`,
    random.chance(0.15) && `pad: ${random.pick([0, "' '"])}`,
    plan.uses('encoding', 0.1) && "invalid: 'replace'",
  ];
  const alphabet = Object.entries<number>(ALPHABETS[encoding]);
  const counted = count?.entries.length ? count.entries : count && 'rest: true';
  return {
    code: call('codec.str', options(entries, counted)),
    twin: [...(count ? [count.decorator('Length')] : []), call('Str', options(entries))],
    make(self) {
      let value = '';
      let room = count?.wanted(self) ?? random.pick([0, 1, 3, 7, 40]);
      if (random.chance(0.15)) room--;
      for (let tries = 4 * room; tries > 0; tries--) {
        const [character, size] = random.pick(alphabet);
        if (size <= room) [value, room] = [value + character, room - size];
      }
      return value;
    },
    same: equal,
  };
}

function bytes(plan: Plan, owner?: Owner): Kind {
  const count = countOrRest(plan, owner);
  return {
    code: call('codec.bytes', options(count.entries)),
    twin: [count.decorator('Length'), 'Bytes'],
    make: (self) => plan.random.bytes(count.wanted(self)),
    same: (written, read) => read instanceof Uint8Array && sameList(written, read),
  };
}

function typed(plan: Plan, owner?: Owner): Kind {
  const type = plan.random.pick([Int8Array, Uint16Array, Int32Array, Float32Array, Float64Array]);
  const count = randomCount(plan, owner);
  return {
    code: call('codec.typedArray', type.name, options(count.entries)),
    make: (self) => new type(plan.random.bytes(count.wanted(self))),
    same: (written, read) => read instanceof type && sameList(written, read),
  };
}

function bitSet(plan: Plan, owner?: Owner): Kind {
  const count = randomCount(plan, owner);
  return {
    code: call('bitSetCodec', options(count.entries)),
    make(self) {
      const set = new BitSet(count.wanted(self));
      for (let i = 0; i < set.length; i++) if (plan.random.chance(0.5)) set.set(i);
      return set;
    },
    same: (written, read) =>
      read instanceof BitSet && written instanceof BitSet && read.equals(written),
  };
}

function manual(plan: Plan): Kind {
  const name = plan.name('Own');
  const methods = ['readFrom(r) { this.x = r.u16(); }', 'writeTo(w) { w.u16(this.x); }'];
  plan.declare({ name, fields: [], decorators: [], methods: ['x = 0;', ...methods] });
  return {
    code: name,
    isClass: true,
    make: () => Object.assign(new plan.classes[name](), { x: plan.random.int(0, 999) }),
    same: (written, read) => read instanceof plan.classes[name] && written?.x === read.x,
  };
}

/** A value that holds no others. */
export function leaf(plan: Plan, owner?: Owner): Kind {
  const { random } = plan;
  const flag = () => random.chance(0.5);
  const narrowed = () => ({
    code: 'codec.i32',
    twin: [`${random.pick(['U', 'I'])}64({ as: 'number' })`],
    make: () => Number(random.integer(31, false)),
    same: equal,
  });
  return plan.oneOf<Kind>(
    {
      float: () => float(plan),
      wide: () => (flag() ? integer(plan, 64) : narrowed()),
      int: () => sizedInteger(plan),
      digits: () => digits(plan),
      varint: () => varint(plan),
      bits: () => bitField(plan, owner),
      fixed: () => fixed(plan),
      timestamp: () => timestamp(plan),
      text: () => text(plan, owner),
      encoding: () => text(plan, owner),
      bytes: () => bytes(plan, owner),
      typed: () => typed(plan, owner),
      bitSet: () => bitSet(plan, owner),
      manual: () => manual(plan),
      bool: () => {
        plan.inexact.add('bool');
        return { code: 'codec.bool', twin: ['Bool'], make: flag, same: equal };
      },
      flags: () => ({
        code: "flagsCodec(codec.u8, ['a', null, 'b'])",
        make: () => ({ a: flag(), b: flag() }),
        same: (written, read) => !!read && written?.a === read.a && written?.b === read.b,
      }),
      enum: () => ({
        code: 'codec.codePoint',
        twin: ["Enum(['a', 'é'])", 'Field(codec.codePoint)'],
        make: () => random.pick(['a', 'é']),
        same: equal,
      }),
      // One stored value in four is a NaN.
      convert: () => ({
        code: 'codec.convert(codec.u8, { read: (n) => (n < 192 ? n : NaN), write: (n) => (n !== n ? 255 : n >= 192 && n < 256 ? -1 : n) })',
        make: () => random.pick([NaN, random.int(0, 191)]),
        same: (written, read) => equal(written, read) || Object.is(written, read),
      }),
      custom: () => ({
        code: 'codec.custom({ read: (r) => r.u16(), write: (w, n) => void w.u16(n) })',
        make: () => random.int(0, 999),
        same: equal,
      }),
    },
    () => integer(plan),
  );
}
