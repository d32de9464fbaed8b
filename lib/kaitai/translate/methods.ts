import { argumentCount } from '../problem';
import { describe, intAmong, type ValueType } from '../resolve/value-type';
import { type Code, type Int, present } from './code';
import { asFloat, elementType, expectNumber, isNumeric } from './conversions';
import type { Scope } from './scope';

const STR: ValueType = { kind: 'str' };
export const COUNT = intAmong(0n, 2n ** 32n);
/** For integers that come from text or floats. It leaves room for sums that are still numbers. */
export const PARSED = intAmong(-(2n ** 52n), 2n ** 52n);

interface Method {
  /** The least and the most arguments. */
  takes?: [number, number];
  apply(of: Code, args: Code[], scope: Scope): Code;
}

function extreme(helper: 'smallest' | 'largest'): Method {
  return {
    apply({ text, type }, _, scope) {
      const element = elementType(type);
      if (!isNumeric(element) && element.kind !== 'str') {
        scope.fail(`min and max do not apply to ${describe(element)}`);
      }
      return { text: `${scope.target.helper(helper)}(${text})`, type: element };
    },
  };
}

const LENGTH: Method = { apply: ({ text }) => ({ text: `${text}.length`, type: COUNT }) };
const TO_TEXT: Method = { apply: ({ text }) => ({ text: `String(${text})`, type: STR }) };

const ARRAY_METHODS: Record<string, Method> = {
  size: LENGTH,
  length: LENGTH,
  first: { apply: ({ text, type }) => ({ text: `${text}[0]!`, type: elementType(type) }) },
  last: { apply: ({ text, type }) => ({ text: `${text}.at(-1)!`, type: elementType(type) }) },
  min: extreme('smallest'),
  max: extreme('largest'),
};

const METHODS: Partial<Record<ValueType['kind'], Record<string, Method>>> = {
  int: { to_s: TO_TEXT, to_i: { apply: (int) => int } },
  float: { to_i: { apply: (of) => ({ text: `Math.trunc(${asFloat(of)})`, type: PARSED }) } },
  bool: { to_i: { apply: ({ text }) => ({ text: `Number(${text})`, type: intAmong(0n, 1n) }) } },
  enum: { to_i: { apply: enumToInt } },
  array: ARRAY_METHODS,
  bytes: {
    ...ARRAY_METHODS,
    to_s: {
      takes: [1, 1],
      apply({ text }, [{ constant }], scope: Scope) {
        const { target, expression } = scope;
        if (typeof constant !== 'string')
          scope.fail('to_s takes the name of an encoding, in quotes');
        const encoding = target.encoding(constant, expression.at);
        return { text: `${target.helper('decodeText')}(${text}, ${encoding})`, type: STR };
      },
    },
  },
  str: {
    length: LENGTH,
    reverse: { apply: ({ text }) => ({ text: `[...${text}].reverse().join('')`, type: STR }) },
    substring: {
      takes: [2, 2],
      apply: ({ text }, args, scope) => ({
        text: `${text}.substring(${args.map((arg) => expectNumber(scope, arg)).join(', ')})`,
        type: STR,
      }),
    },
    to_i: {
      takes: [0, 1],
      apply({ text }, radix, scope) {
        const args = [text, ...radix.map((arg) => expectNumber(scope, arg))];
        return { text: `${scope.target.helper('parseInteger')}(${args.join(', ')})`, type: PARSED };
      },
    },
  },
};

function enumToInt({ text, type, constant }: Code): Int {
  const { int } = type as Extract<ValueType, { kind: 'enum' }>;
  return {
    text: `(${text} as number${int.held === 'number' ? '' : ' | bigint'})`,
    type: int,
    constant,
  };
}

/** A built-in method or property, such as `length` or `to_i`. */
export function callMethod(scope: Scope, of: Code, name: string, args: Code[]): Code {
  const methods =
    METHODS[of.type.kind === 'union' && isNumeric(of.type) ? 'float' : of.type.kind] ?? {};
  if (!Object.hasOwn(methods, name)) {
    const vague = /^(any|object|union)$/.test(of.type.kind);
    scope.fail(`${describe(of.type)} has no ${name}${vague ? '; cast it with .as<type>' : ''}`);
  }
  const { takes: [least, most] = [0, 0], apply } = methods[name];
  if (args.length < least || args.length > most) {
    scope.fail(`${name} cannot take ${argumentCount(args.length)}`);
  }
  return apply(present(of), args, scope);
}
