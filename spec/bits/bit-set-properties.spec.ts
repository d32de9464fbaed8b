import fc from 'fast-check';
import { BitSet } from 'bytetag';

const RUNS = { seed: 5, numRuns: 400 };

// Long runs of one value reach the all-clear and all-set words that coin flips never make.
const booleans = fc.oneof(
  fc.array(fc.boolean(), { maxLength: 140, size: 'max' }),
  fc
    .array(fc.tuple(fc.boolean(), fc.oneof(fc.nat(70), fc.constant(32))), { maxLength: 5 })
    .map((runs) => runs.flatMap(([bit, count]) => Array<boolean>(count).fill(bit))),
);
const index = fc.nat(200);

function rangeIn(length: number, a: number, b: number): [number, number] {
  const [x, y] = [a % (length + 1), b % (length + 1)];
  return [Math.min(x, y), Math.max(x, y)];
}

function pad(model: boolean[], length: number): boolean[] {
  while (model.length < length) model.push(false);
  return model;
}

const ones = (model: boolean[]): number[] => model.flatMap((bit, i) => (bit ? [i] : []));
const text = (model: boolean[]): string => model.map(Number).join('');

const LOGIC = {
  and: (a: boolean, b: boolean) => a && b,
  or: (a: boolean, b: boolean) => a || b,
  xor: (a: boolean, b: boolean) => a !== b,
  andNot: (a: boolean, b: boolean) => a && !b,
  copyFrom: (a: boolean, b: boolean, inOther: boolean) => (inOther ? b : a),
};
const logic = fc.constantFrom(...(Object.keys(LOGIC) as (keyof typeof LOGIC)[]));

function combined(name: keyof typeof LOGIC, mine: boolean[], other: boolean[]): boolean[] {
  return pad([...mine], other.length).map((bit, i) =>
    LOGIC[name](bit, other[i] ?? false, i < other.length),
  );
}

interface Arguments {
  a: number;
  b: number;
  bit: boolean;
  other: boolean[];
  name: keyof typeof LOGIC;
}

/** Each applies one change to a set and to the array that it must keep matching. */
const CHANGES: Record<string, (set: BitSet, model: boolean[], args: Arguments) => void> = {
  set(set, model, { a, bit }) {
    set.set(a, bit);
    pad(model, a + 1)[a] = bit;
  },
  clear(set, model, { a }) {
    set.clear(a);
    if (a < model.length) model[a] = false;
  },
  toggle(set, model, { a }) {
    set.toggle(a);
    pad(model, a + 1)[a] = !model[a];
  },
  fill(set, model, { a, b, bit }) {
    set.fill(bit, ...rangeIn(model.length, a, b));
    model.fill(bit, ...rangeIn(model.length, a, b));
  },
  append(set, model, { bit, other }) {
    set.append(bit).append(BitSet.from(other));
    model.push(bit, ...other);
  },
  appendItself(set, model) {
    set.append(set);
    model.push(...model);
  },
  resize(set, model, { a }) {
    set.resize(a);
    pad(model, a).length = a;
  },
  trim(set, model) {
    set.trim();
    model.length = model.lastIndexOf(true) + 1;
  },
  logic(set, model, { name, other }) {
    set[name](BitSet.from(other));
    model.splice(0, Infinity, ...combined(name, model, other));
  },
  copyAt(set, model, { a, other }) {
    set.copyFrom(BitSet.from(other), a);
    pad(model, a).splice(a, other.length, ...other);
  },
  notInView(set, model, { a, b }) {
    const [from, to] = rangeIn(model.length, a, b);
    set.subarray(from, to).not();
    for (let i = from; i < to; i++) model[i] = !model[i];
  },
};

test('any series of changes matches an array of booleans', () => {
  const change = fc.tuple(
    fc.constantFrom(...Object.keys(CHANGES)),
    fc.record({ a: index, b: index, bit: fc.boolean(), other: booleans, name: logic }),
  );
  const property = fc.property(booleans, fc.array(change), (start, changes) => {
    const model = [...start];
    const set = BitSet.from(start);
    for (const [kind, args] of changes) {
      CHANGES[kind](set, model, args);
      expect(set.toString()).toBe(text(model));
    }
    // Stray bits past the end would show here.
    expect(set).toEqual(BitSet.from(model));
  });
  fc.assert(property, RUNS);
});

test('logic and copying between overlapping views act on the bits as they were', () => {
  const property = fc.property(booleans, logic, index, index, index, (model, name, a, b, c) => {
    const [from, to] = rangeIn(model.length, a, b);
    const source = c % (model.length - (to - from) + 1);
    const set = BitSet.from(model);
    set.subarray(from, to)[name](set.subarray(source, source + to - from));
    const middle = combined(name, model.slice(from, to), model.slice(source, source + to - from));
    expect([...set]).toEqual([...model.slice(0, from), ...middle, ...model.slice(to)]);
  });
  fc.assert(property, RUNS);
});

/** A set or a view at any offset, with its booleans. */
const subject = fc.tuple(booleans, index, index, fc.boolean()).map(([model, a, b, whole]) => {
  const range = rangeIn(model.length, a, b);
  const set = BitSet.from(model);
  return whole ? { set, model } : { set: set.subarray(...range), model: model.slice(...range) };
});

test('queries match an array of booleans', () => {
  const property = fc.property(
    subject,
    index,
    fc.array(index, { maxLength: 3 }),
    ({ set, model }, at, positions) => {
      expect(set.length).toBe(model.length);
      expect(set.get(at)).toBe(model[at] ?? false);
      expect(set.count()).toBe(ones(model).length);
      expect(set.rank(at)).toBe(ones(model.slice(0, at)).length);
      expect(set.nextSet(at)).toBe(model.indexOf(true, at));
      expect(set.nextClear(at)).toBe(model.indexOf(false, at));
      expect([...set.positions()]).toEqual(ones(model));
      expect(set.hasAll(positions)).toBe(positions.every((i) => model[i]));
      expect(set.hasAny(positions)).toBe(positions.some((i) => model[i]));
      expect(set.equals(BitSet.from(model))).toBe(true);
      expect(set.equals(set.clone().toggle(at))).toBe(false);
      expect(set.equals(set.clone().append(false))).toBe(false);
    },
  );
  fc.assert(property, RUNS);
});

test('every form holds the same bits, and reads back', () => {
  const order = fc.constantFrom('msb', 'lsb');
  const property = fc.property(subject, order, ({ set, model }, bitOrder) => {
    const { length } = model;
    const bytes = new Uint8Array(Math.ceil(length / 8));
    for (const i of ones(model))
      bytes[i >> 3] |= bitOrder === 'msb' ? 128 >> (i % 8) : 1 << (i % 8);
    expect(set.toBytes({ bitOrder })).toEqual(bytes);
    const expected = BitSet.from(model);
    expect(BitSet.fromBytes(bytes, { bitOrder, length })).toEqual(expected);
    expect(BitSet.fromHex(set.toHex({ bitOrder }), { bitOrder, length })).toEqual(expected);
    expect(BitSet.fromString(set.toString())).toEqual(expected);
    expect(BitSet.fromString(set.toString('_x'))).toEqual(expected);
    expect(BitSet.fromWords(set.toWords(), length)).toEqual(expected);
    expect(BitSet.fromWords(set.toWords(64), length)).toEqual(expected);
    expect(BitSet.fromPositions(set.positions(), length)).toEqual(expected);
  });
  fc.assert(property, RUNS);
});
