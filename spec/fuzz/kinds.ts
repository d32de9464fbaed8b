import { countOrRest, namedField, randomCount, smallFunction } from './amounts';
import { randomClass } from './classes';
import { integer, leaf, sameList } from './leaves';
import { delimited, terminated, whileTest } from './marks';
import { processed, referring, withArgs } from './wrappers';
import { call, type Kind, options, type Owner, perInstance, type Plan } from './plan';

/** Plans a value that may turn out not to be written. */
export function unsure<T>(owner: Owner | undefined, make: () => T): T {
  if (!owner || owner.unsure) return make();
  owner.unsure = true;
  const result = make();
  owner.unsure = false;
  return result;
}

/** The decorators of a kind, if more of the given names may join them. */
export function decoratorsOf({ code, twin }: Kind, clash = /^$/): string[] {
  return twin && !twin.some((decorator) => clash.test(decorator)) ? twin : [`Field(${code})`];
}

/** A length counts the bytes of these, and cannot repeat the others once more. */
export const UNREPEATABLE = /^(Length|Rest|Size|Str|Bytes|Until|While|Terminated)/;

export function listOf(plan: Plan, item: Kind, length: (self) => number) {
  return {
    make(self) {
      const wanted = length(self);
      const depth = wanted > 9 ? 3 : 0;
      plan.depth += depth;
      const items = plan.random.list(wanted, () => item.make(self));
      plan.depth -= depth;
      return items;
    },
    same: (written, read) => Array.isArray(read) && sameList(written, read, item.same),
  };
}

function array(plan: Plan, owner?: Owner): Kind {
  const count = countOrRest(plan, owner);
  const item = unsure(owner, () => randomKind(plan, owner));
  return {
    code: call('codec.array', item.code, options(count.entries)),
    twin: [count.decorator('Length'), ...decoratorsOf(item, UNREPEATABLE)],
    ...listOf(plan, item, count.wanted),
  };
}

/** An array that a mark or a test ends. */
function ended(plan: Plan, owner: Owner | undefined, ending: typeof terminated): Kind {
  const { random } = plan;
  const item = unsure(owner, () => randomKind(plan, owner));
  const [code, decorator] = ending(plan, item);
  return {
    code,
    twin: [
      decorator,
      ...decoratorsOf(item, /^(Length|Rest|Size|Str|Bytes|Until|While|Terminated|Field|BitSet)/),
    ],
    ...listOf(plan, item, () => (random.chance(0.6) ? 2 : random.int(0, 3))),
  };
}

function map(plan: Plan, owner?: Owner): Kind {
  const count = randomCount(plan, owner);
  const item = unsure(owner, () => randomKind(plan, owner));
  const { make } = listOf(plan, item, count.wanted);
  const sameEntry = (a, b) => a[0] === b[0] && item.same(a[1], b[1]);
  return {
    code: call('codec.map', 'codec.u8', item.code, options(count.entries)),
    make: (self) => new Map(make(self).map((value, i) => [i ^ 1, value])),
    same: (written, read) =>
      written instanceof Map && read instanceof Map && sameList([...written], [...read], sameEntry),
  };
}

export function orEmpty(plan: Plan, inner: Kind, empty: null | undefined) {
  return {
    make: (self) => (plan.random.chance(0.3) ? empty : inner.make(self)),
    same: (written, read) => (written == null && read == null) || inner.same(written, read),
  };
}

function optional(plan: Plan, owner?: Owner): Kind {
  const inner = unsure(owner, () => randomKind(plan, owner));
  const empty = plan.random.pick([null, undefined]);
  const name = empty === null ? 'codec.nullable' : 'codec.optional';
  return { code: call(name, inner.code), ...orEmpty(plan, inner, empty) };
}

/** Sentinels that are wider or narrower than most values, or have several spellings. */
const MARKERS = [
  'sentinel: 1, storedAs: codec.u8',
  'sentinel: 0, storedAs: codec.u16',
  'sentinel: -1, storedAs: codec.i32',
  'sentinel: true, storedAs: codec.bool',
  'sentinel: 3, storedAs: codec.bits(2)',
  'sentinel: 0, storedAs: codec.varint({ canonical: true })',
];

function sentinel(plan: Plan, owner?: Owner): Kind {
  if (plan.random.chance(0.5)) {
    const inner = unsure(owner, () => randomKind(plan, owner));
    const marker = plan.random.pick(MARKERS);
    if (marker.includes('bool')) plan.inexact.add('bool');
    return { code: `codec.nullable(${inner.code}, { ${marker} })`, ...orEmpty(plan, inner, null) };
  }
  const inner = integer(plan);
  return { code: `codec.nullable(${inner.code}, { sentinel: 1 })`, ...orEmpty(plan, inner, null) };
}

function cases(plan: Plan, owner?: Owner) {
  const { random } = plan;
  const classes = random.chance(0.5);
  const kinds = random.list(random.int(1, 3), () =>
    classes || random.chance(0.3)
      ? randomClass(plan)
      : unsure(owner, () => randomKind(plan, owner)),
  );
  if (random.chance(0.1)) kinds.push(random.pick(kinds));
  // Generated code calls a large union, and does not inline it.
  if (random.chance(0.02)) kinds.push(...Array(32).fill(integer(plan)));
  if (random.chance(0.1))
    kinds.push({ code: 'codec.constant(null)', make: () => null, same: (a, b) => a == b });
  plan.mixesCases ||= kinds.some(({ isClass }) => !isClass);
  return {
    kinds,
    code: options(kinds.map(({ code }, key) => `${key}: ${code}`)),
    same: (written, read) => kinds.some((kind) => kind.same(written, read)),
  };
}

function tagged(plan: Plan, owner?: Owner): Kind {
  const { random } = plan;
  const { kinds, code, same } = cases(plan, owner);
  const tags = ['u8', 'u8', 'u16', 'u64', 'str()', 'varint({ canonical: true })'];
  const tag = plan.uses('bits', 0.2) ? 'bits(6)' : random.pick(tags);
  const given = options(random.chance(0.2) && `prefer: [${random.int(0, kinds.length - 1)}]`);
  return {
    code: call('codec.tagged', `codec.${tag}`, code, given),
    twin: [call('Tagged', `codec.${tag}`, code, given)],
    make: (self) => random.pick(kinds).make(self),
    same,
  };
}

function oneOf(plan: Plan, owner?: Owner): Kind {
  const { random } = plan;
  // Most classes get a magic, or the first would claim nearly everything.
  const kinds = random.list(random.int(1, 3), () =>
    random.chance(0.75)
      ? randomClass(
          plan,
          random.chance(0.8) ? random.pick(['A', 'B', 'AB', '', '', '']) : undefined,
        )
      : unsure(owner, () => randomKind(plan, owner)),
  );
  plan.mixesCases = true;
  const types = kinds.map(({ code }) => code);
  return {
    code: call('codec.oneOf', ...types),
    twin: [call('OneOf', ...types)],
    make: (self) => random.pick(kinds).make(self),
    same: (written, read) => kinds.some((kind) => kind.same(written, read)),
  };
}

export function switched(plan: Plan, owner: Owner): Kind {
  const { random } = plan;
  let [selector, choose] = smallFunction(plan, owner);
  if (plan.uses('remaining', 0.2)) selector = '(s, c) => Math.min(c.remaining, 2)';
  const [path, field] = plan.uses('function', 0.3) ? [] : namedField(plan, owner);
  const { kinds, code, same } = cases(plan, owner);
  const fallback = (!path || random.chance(0.3)) && unsure(owner, () => leaf(plan, owner));
  if (path && field) {
    const distinct = new Set(kinds.filter(({ isClass }) => isClass)).size === kinds.length;
    field.derived = !owner.unsure && distinct && !fallback;
    selector = `'${path}'`;
    choose = perInstance((self) => {
      const key = random.int(0, kinds.length - (fallback ? 0 : 1));
      const holder = path.includes('.') ? self[path.split('.')[0]] : self;
      if (random.chance(0.8)) holder[field.name] = field.small ? key : BigInt(key);
      return key;
    });
  }
  const given = [selector, code, options(fallback && `default: ${fallback.code}`)];
  return {
    code: call('codec.switch', ...given),
    twin: [call('Switch', ...given)],
    make: (self) => (kinds[choose(self)] ?? fallback).make(self),
    same: (written, read) => same(written, read) || (fallback && fallback.same(written, read)),
  };
}

export function sizeOption(plan: Plan): string | false {
  if (plan.uses('bitWindow', 0.5)) return 'bits: true';
  if (!plan.uses('clamp', 0.4)) return false;
  plan.inexact.add('clamp');
  return 'clamp: true';
}

function sized(plan: Plan, owner?: Owner): Kind {
  // The size comes second, so that no callback inside can depend on it.
  const { code, make, same } = randomKind(plan, owner);
  const { entries } = randomCount(plan, owner, true);
  return { code: call('codec.sized', code, options(entries, sizeOption(plan))), make, same };
}

const OFFSETS = ['u8', 'u16', 'i16', 'varint({ canonical: true })'];
const RARE_OFFSETS = [
  ...['u24', 'u32be', 'u64', 'i64be', 'digits(5)', 'zigzag({ canonical: true })'],
  ...['int({ bytes: 5 })', 'int({ bytes: 6, signed: true })', 'int({ bytes: 9 })'],
  'varint({ keepWidth: true })',
  'convert(codec.u16, { read: (n) => n ^ 1, write: (n) => n ^ 1 })',
];

function pointer(plan: Plan, owner?: Owner): Kind {
  const { random } = plan;
  const target = unsure(owner, () => randomKind(plan, owner));
  const nullable = random.chance(0.3);
  const given = options(
    nullable && 'nullable: true',
    random.chance(0.2) && 'relative: true',
    random.chance(0.15) && 'align: 4',
    random.chance(0.1) && 'unit: 2',
    random.chance(0.1) && 'base: 3',
    plan.uses('lazy', 0.5) && 'lazy: true',
  );
  const offset = `codec.${random.pick(random.chance(0.7) ? OFFSETS : RARE_OFFSETS)}`;
  const { make, same } = nullable ? orEmpty(plan, target, null) : target;
  const [code, twin] = ['codec.pointer', 'Pointer'].map((n) => call(n, offset, target.code, given));
  return { code, twin: [twin], make, same };
}

function boxed(plan: Plan, owner?: Owner): Kind {
  const inner = randomKind(plan, owner);
  return {
    code: `codec.convert(${inner.code}, { read: (v) => ({ v }), write: (box) => box.v })`,
    make: (self) => ({ v: inner.make(self) }),
    same: (written, read) => !!read && inner.same(written?.v, read.v),
  };
}

/** Its keys are its own or shared, so that unions meet structs that they can and cannot tell apart. */
function struct(plan: Plan): Kind {
  const { random } = plan;
  const [first, second] = [leaf(plan), leaf(plan)];
  const key = random.pick(['a', 'b']);
  const skipped = plan.uses('skip', 0.4) ? `[Skip(1), ${second.code}]` : second.code;
  return {
    code: `codec.struct({ ${key}: ${first.code}, z: ${skipped} })`,
    make: (self) => ({ [key]: first.make(self), z: second.make(self) }),
    same: (written, read) =>
      !!read &&
      key in Object(read) &&
      first.same(written?.[key], read[key]) &&
      second.same(written?.z, read.z),
  };
}

/** Any type: a leaf, a class, or a wrapper around more. */
export function randomKind(plan: Plan, owner?: Owner): Kind {
  if (plan.budget-- <= 0 || plan.random.chance(0.4)) return leaf(plan, owner);
  return plan.oneOf<Kind>(
    {
      class: () => randomClass(plan),
      inheritance: () => randomClass(plan),
      struct: () => struct(plan),
      array: () => array(plan, owner),
      rest: () => array(plan, owner),
      terminated: () => ended(plan, owner, terminated),
      while: () => ended(plan, owner, whileTest),
      delimited: () => delimited(plan, randomKind(plan, owner)),
      oneOf: () => oneOf(plan, owner),
      map: () => map(plan, owner),
      optional: () => optional(plan, owner),
      sentinel: () => sentinel(plan, owner),
      tagged: () => tagged(plan, owner),
      window: () => sized(plan, owner),
      pointer: () => pointer(plan, owner),
      switch: () => (owner ? switched(plan, owner) : leaf(plan)),
      process: () => processed(plan, randomKind(plan, owner)),
      args: () => withArgs(plan, owner, randomKind(plan, owner)),
      reference: () => referring(plan, randomKind(plan, owner)),
      convert: () => boxed(plan, owner),
      endian: () => {
        const { code, make, same } = randomKind(plan, owner);
        return { code: `codec.endian('big', ${code})`, make, same };
      },
    },
    () => leaf(plan, owner),
  );
}
