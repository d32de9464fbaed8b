import type { EnumSpec } from '../load/description';
import {
  BYTE,
  describe,
  enumType,
  optionsOf,
  unionOf,
  type ValueType,
} from '../resolve/value-type';
import { byteList, type Code, type Int, isInt, present } from './code';
import { asNumber, heldAs } from './integers';
import type { Scope } from './scope';

export function isNumeric(type: ValueType): boolean {
  return optionsOf(type).every(({ kind }) => kind === 'int' || kind === 'float');
}

export function expectKind(scope: Scope, code: Code, type: ValueType): Code {
  if (code.type.kind === type.kind) return present(code);
  scope.fail(`expected ${describe(type)}, found ${describe(code.type)}`);
}

export function expectInt(scope: Scope, code: Code): Int {
  const int = present(code);
  return isInt(int) ? int : scope.fail(`expected an integer, found ${describe(code.type)}`);
}

/** An integer as a `number`. */
export function expectNumber(scope: Scope, code: Code): string {
  return asNumber(expectInt(scope, code));
}

/** Any number as a `number`. */
export function asFloat(code: Code): string {
  const value = present(code);
  if (isInt(value)) return asNumber(value);
  return value.type.kind === 'float' ? value.text : `Number(${value.text})`;
}

export function toEnum({ target }: Scope, int: Int, spec: EnumSpec): Code {
  const type = enumType(spec, int.type);
  const value = int.type.held === 'number' ? int.text : `${target.helper('narrow')}(${int.text})`;
  return { text: `(${value} as ${target.typeText(type)})`, type };
}

/** The type of a choice between values. Integers get one form, and mix with floats. */
export function commonType(types: ValueType[]): ValueType {
  const type = unionOf(types);
  if (type.kind === 'int' && type.held === 'either') return { ...type, held: 'bigint' };
  return type.kind === 'union' && isNumeric(type)
    ? { kind: 'float', optional: type.optional }
    : type;
}

/** A value in the form of a type that it must fit, such as a parameter's. */
export function convert(scope: Scope, code: Code, to: ValueType): string {
  const { type, text } = code;
  if (to.kind === 'any' || to.kind === 'union') return text;
  if (to.kind === 'int' && isInt(code)) {
    return whenPresent(code, (value) => heldAs(value as Int, to.held));
  }
  if (to.kind === 'float' && isNumeric(type)) return whenPresent(code, asFloat);
  if (to.kind === 'enum' && isInt(code)) return toEnum(scope, expectInt(scope, code), to.spec).text;
  if (to.kind === 'bytes' && type.kind === 'array' && isNumeric(type.of)) {
    return `Uint8Array.from<number | bigint>(${present(code).text}, Number)`;
  }
  if (to.kind === 'array' && (type.kind === 'array' || type.kind === 'bytes')) {
    return whenPresent(code, (value) => convertElements(scope, value, to.of));
  }
  const fits = (each: ValueType): boolean =>
    each.kind === to.kind || (isObject(each) && isObject(to));
  if (type.kind === 'any' || optionsOf(type).some(fits)) return text;
  scope.fail(`expected ${describe(to)}, found ${describe(type)}`);
}

export function isObject({ kind }: ValueType): boolean {
  return kind === 'struct' || kind === 'opaque' || kind === 'object';
}

function whenPresent(code: Code, change: (value: Code) => string): string {
  const value = present(code);
  const changed = change(value);
  if (changed === value.text) return code.text;
  return code.type.optional ? `(${code.text} === undefined ? undefined : ${changed})` : changed;
}

function convertElements(scope: Scope, { text, type, constant }: Code, to: ValueType): string {
  if (constant instanceof Uint8Array && !constant.length) return '[]';
  const list =
    type.kind === 'array' ? text : constant ? byteList(constant as Uint8Array) : `[...${text}]`;
  const element = convert(scope, { text: 'each', type: elementType(type) }, to);
  return element === 'each' ? list : `${list}.map((each) => ${element})`;
}

export function elementType(type: ValueType): ValueType {
  return type.kind === 'array' ? type.of : BYTE;
}

/** `value.as<type>`. It tells what a value is, and never cuts an integer down. */
export function cast(scope: Scope, code: Code, to: ValueType): Code {
  const { target } = scope;
  const value = present(code);
  const { type } = value;
  if (to.kind === 'int' && type.kind === 'int') return value;
  if (type.kind === 'any' || type.kind === 'union' || (isObject(type) && isObject(to))) {
    const option = optionsOf(type).find((each) => each.kind === 'int');
    const result: ValueType = to.kind === 'int' ? (option ?? { ...to, held: 'either' }) : to;
    const known = unionOf([type, result]);
    const related = type.kind === 'object' || optionsOf(known).length === optionsOf(type).length;
    if (related && type.kind === 'struct' && to.kind === 'struct') return value;
    const detour = related ? '' : 'as unknown ';
    return { text: `(${code.text} ${detour}as ${target.typeText(result)})`, type: result };
  }
  const text = convert(scope, value, to);
  if (to.kind !== 'array')
    return { text, type: to, constant: text === value.text ? value.constant : undefined };
  const plain = isNumeric(to.of) && text !== '[]';
  return { text: plain ? text : `(${text} as ${target.typeText(to)})`, type: to };
}
