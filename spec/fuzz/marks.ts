// Ends that the data marks.
import { call, type Kind, options, type Plan } from './plan';

/** Marks that random values hold now and then, and some that overlap themselves. */
const MARKS = ['0', '[1]', '[255]', '[254, 253]', '[0, 0]', "'\\r\\n'", '[1, 0, 1]'];

function markOptions({ random }: Plan) {
  return [random.chance(0.15) && 'consume: false', random.chance(0.3) && 'required: false'];
}

/** The arguments of `@Delimited`. */
export function delimiter(plan: Plan): [string, string] {
  const { random } = plan;
  const given = options(
    markOptions(plan),
    random.chance(0.25) && `max: ${random.pick([2, 4, 40])}`,
    random.chance(0.1) && 'include: true',
    random.chance(0.1) && 'unit: 2',
  );
  return [random.pick(MARKS), given];
}

export function delimited(plan: Plan, { code, make, same }: Kind): Kind {
  return { code: call('codec.delimited', code, ...delimiter(plan)), make, same };
}

/** The code of an array that a mark ends, as a codec and as a decorator. */
export function terminated(plan: Plan, item: Kind): [string, string] {
  const given = [plan.random.pick(MARKS), options(markOptions(plan))];
  return [call('codec.terminated', item.code, ...given), call('Terminated', ...given)];
}

/** The same for a test before each element. */
export function whileTest(plan: Plan, item: Kind): [string, string] {
  const tests = ['c.index < 2', 'c.index < 2 && (c.previous == null) === !c.index'];
  if (plan.uses('remaining')) tests.push('c.remaining > 0');
  if (plan.uses('peek'))
    tests.push('c.remaining > 0 && c.peek(codec.u8) !== 2', 'c.peek(codec.u8) > 3');
  const test = `(s, c) => ${plan.random.pick(tests)}`;
  return [call('codec.while', item.code, test), call('While', test)];
}

/** An expression that looks at the bytes ahead, and gives a whole number. */
export function peeked({ random }: Plan): string {
  return random.pick([
    'c.peek(codec.u8)',
    'c.peek(codec.u16)',
    '(c.remaining && c.peek(codec.u8))',
    'c.peek(codec.bits(3))',
    'c.peek(codec.bytes({ length: 2 }))[1]',
  ]);
}
