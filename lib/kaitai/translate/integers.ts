import type { Arithmetic } from '../expression/syntax';
import { ANY64, intAmong, type IntType } from '../resolve/value-type';
import { type Int, intLiteral } from './code';
import type { Target } from './scope';

// Results are exact. The bounds of the operands pick the plainest JavaScript that keeps them so:
// its 32-bit operators, arithmetic on numbers, or bigints.

const INT32 = intAmong(-(2n ** 31n), 2n ** 31n - 1n);
const UINT32 = intAmong(0n, 2n ** 32n - 1n);

export function asNumber({ text, type }: Int): string {
  return type.held === 'number' ? text : `Number(${text})`;
}

export function asBigInt({ text, type, constant }: Int): string {
  if (type.held === 'bigint') return text;
  const isLiteral = constant !== undefined && /^\(?-?\d/.test(text);
  return isLiteral ? text.replace(/\)?$/, 'n$&') : `BigInt(${text})`;
}

export function heldAs(int: Int, held: IntType['held']): string {
  return held === 'either' ? int.text : held === 'number' ? asNumber(int) : asBigInt(int);
}

export function arithmetic(target: Target, operator: Arithmetic, a: Int, b: Int): Int {
  const type = bounds(operator, a.type, b.type);
  if (a.constant !== undefined && b.constant !== undefined && type.min === type.max) {
    return intLiteral(type.min);
  }
  const fits = [a.type, b.type, type].every(({ held }) => held === 'number');
  const plain = fits && withNumbers(target, operator, a, b, type);
  if (plain) return { text: plain, type };
  const wide = withBigInts(target, operator, a, b);
  return { text: type.held === 'number' ? `Number(${wide})` : wide, type };
}

export function negate(target: Target, int: Int): Int {
  // `-x` would turn 0 into -0.
  return arithmetic(target, '-', intLiteral(0n), int);
}

export function complement(target: Target, int: Int): Int {
  const result = arithmetic(target, '-', intLiteral(-1n), int);
  const plain =
    result.constant === undefined && int.type.held === 'number' && within(int.type, INT32);
  return plain ? { ...result, text: `(~${int.text})` } : result;
}

function within({ min, max }: IntType, range: IntType): boolean {
  return min >= range.min && max <= range.max;
}

function withNumbers(
  target: Target,
  operator: Arithmetic,
  a: Int,
  b: Int,
  result: IntType,
): string | undefined {
  const plain = `(${a.text} ${operator} ${b.text})`;
  const shortShift = b.type.max < 32n;
  switch (operator) {
    case '+':
    case '-':
    case '*':
      return plain;
    case '/':
      return `Math.floor${plain}`;
    case '%':
      if (a.type.min >= 0n && b.type.min >= 0n) return plain;
      return `${target.helper('modulo')}(${a.text}, ${b.text})`;
    case '<<':
      return shortShift && within(result, INT32) ? plain : `(${a.text} * 2 ** ${b.text})`;
    case '>>':
      if (shortShift && within(a.type, INT32)) return plain;
      if (shortShift && within(a.type, UINT32)) return `(${a.text} >>> ${b.text})`;
      return b.type.max < 1024n ? `Math.floor(${a.text} / 2 ** ${b.text})` : undefined;
    default:
      if (within(result, INT32)) return plain;
      return within(result, UINT32) ? `(${plain} >>> 0)` : undefined;
  }
}

function withBigInts(target: Target, operator: Arithmetic, a: Int, b: Int): string {
  const [left, right] = [asBigInt(a), asBigInt(b)];
  const signed = a.type.min < 0n || b.type.min < 0n;
  if (operator === '/' && signed) return `${target.helper('bigDivide')}(${left}, ${right})`;
  if (operator === '%' && signed) return `${target.helper('bigModulo')}(${left}, ${right})`;
  if (operator === '<<' && !shifted(a.type, b.type)) {
    return `${target.helper('shiftLeft')}(${left}, ${right})`;
  }
  return `(${left} ${operator} ${right})`;
}

function corners(a: IntType, b: IntType, apply: (x: bigint, y: bigint) => bigint): IntType {
  return intAmong(...[a.min, a.max].flatMap((x) => [b.min, b.max].map((y) => apply(x, y))));
}

function shiftCount({ min, max }: IntType): IntType {
  return intAmong(...[min, max].map((count) => (count < 0n ? 0n : count > 4096n ? 4096n : count)));
}

/** The bounds of a left shift, unless it may lose bits beyond the 64th. */
function shifted(a: IntType, count: IntType): IntType | undefined {
  const result = corners(a, shiftCount(count), (x, y) => x << y);
  return within(result, ANY64) && count.max < 64n ? result : undefined;
}

function floorDivide(x: bigint, y: bigint): bigint {
  return x / y - (x % y && x < 0n !== y < 0n ? 1n : 0n);
}

function bounds(operator: Arithmetic, a: IntType, b: IntType): IntType {
  const exact = a.min === a.max && b.min === b.max;
  switch (operator) {
    case '+':
      return corners(a, b, (x, y) => x + y);
    case '-':
      return corners(a, b, (x, y) => x - y);
    case '*':
      return corners(a, b, (x, y) => x * y);
    case '/':
      if (b.min > 0n || b.max < 0n) return corners(a, b, floorDivide);
      return b.min < 0n
        ? intAmong(a.min, a.max, -a.min, -a.max, 1n)
        : intAmong(a.min, a.max, 0n, 1n);
    case '%':
      if (exact && b.min) return intAmong(a.min - b.min * floorDivide(a.min, b.min));
      return intAmong(
        b.min < 0n ? b.min + 1n : 0n,
        b.max > 0n ? b.max - 1n : 0n,
        b.max || b.min ? 0n : 1n,
      );
    case '<<':
      return shifted(a, b) ?? intAmong(a.min < 0n ? ANY64.min : 0n, ANY64.max);
    case '>>':
      return corners(a, shiftCount(b), (x, y) => x >> y);
    default:
      if (!exact) return bitwiseBounds(operator, a, b);
      return intAmong({ '&': a.min & b.min, '|': a.min | b.min, '^': a.min ^ b.min }[operator]);
  }
}

function bitwiseBounds(operator: Arithmetic, a: IntType, b: IntType): IntType {
  const masks = [a, b].filter(({ min }) => min >= 0n).map(({ max }) => max);
  if (operator === '&' && masks.length) return intAmong(0n, intAmong(...masks).min);
  const widest = intAmong(a.max, b.max, ~a.min, ~b.min).max;
  const limit = 1n << BigInt(widest.toString(2).length);
  return intAmong(masks.length === 2 ? 0n : -limit, limit - 1n);
}
