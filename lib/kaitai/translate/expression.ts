import {
  type Arithmetic,
  type Comparison,
  type Expression,
  isName,
  isOfOwnStream,
  type Node,
  type NodeOf,
} from '../expression/syntax';
import { type Computed, sequenceOf } from '../load/description';
import { findEnum, numericType } from '../resolve/lookup';
import { describe, enumType, intAmong, typeNamed } from '../resolve/value-type';
import {
  boolean,
  booleanLiteral,
  bytesLiteral,
  type Code,
  intLiteral,
  isInt,
  present,
  stringLiteral,
} from './code';
import {
  asFloat,
  cast,
  commonType,
  convert,
  elementType,
  expectInt,
  expectKind,
  expectNumber,
  isNumeric,
  toEnum,
} from './conversions';
import { complement, negate } from './integers';
import {
  accessGrowingArray,
  accessMember,
  holdsStruct,
  resolveName,
  sizeLiteral,
  sizeOfAttribute,
} from './members';
import { callMethod } from './methods';
import { constantNames } from './names';
import { assuming, widenIfNarrowed } from './narrowing';
import { calculate, compare } from './operators';
import type { Scope } from './scope';
import { noteMeasure, ownStreamProperty, remaining, streamProperty } from './streams';

/** Turns a Kaitai expression into TypeScript, and finds its type. */
export function translate(scope: Scope, expression: Expression): Code {
  scope.expression = expression;
  return visit(scope, expression.node);
}

export function translateCondition(scope: Scope, expression: Expression): string {
  scope.expression = expression;
  return visitCondition(scope, expression.node);
}

/** The value of a computed instance, where its `if` holds. */
export function translateComputed(scope: Scope, member: Computed): Code {
  const translateValue = (): Code => translate(scope, member.value);
  const code = member.if ? assuming(scope, member.if.node, true, translateValue) : translateValue();
  if (!member.enum) return code;
  const spec = findEnum(member.owner, member.enum.path, member.enum.at);
  if (code.type.kind === 'enum' && code.type.spec === spec) return code;
  const int = code.type.kind === 'enum' ? callMethod(scope, code, 'to_i', []) : code;
  return toEnum(scope, expectInt(scope, int), spec);
}

function visit(scope: Scope, node: Node): Code {
  const { owner } = scope.site;
  const { at } = scope.expression;
  switch (node.kind) {
    case 'int':
      return intLiteral(node.value, node.radix);
    case 'float':
      return { text: `(${node.value})`, type: { kind: 'float' }, constant: node.value };
    case 'bool':
      return booleanLiteral(node.value);
    case 'str':
      return { text: stringLiteral(node.value), type: { kind: 'str' }, constant: node.value };
    case 'format':
      return visitFormat(scope, node);
    case 'list':
      return visitList(scope, node);
    case 'name':
      return resolveName(scope, node.name);
    case 'enum':
      return visitConstant(scope, node);
    case 'sizeof':
      return visitSizeof(scope, node);
    case 'member':
      return accessGrowingArray(scope, node) ?? visitMember(scope, node);
    case 'index':
      return accessGrowingArray(scope, node) ?? visitIndex(scope, node);
    case 'cast':
      return cast(scope, visit(scope, node.of), typeNamed(owner, node.type, at));
    case 'unary':
      return visitUnary(scope, node);
    case 'binary':
      return visitBinary(scope, node);
    case 'choice':
      return visitChoice(scope, node);
  }
}

function visitCondition(scope: Scope, node: Node): string {
  return expectKind(scope, visit(scope, node), { kind: 'bool' }).text;
}

function visitFormat(scope: Scope, { parts }: NodeOf<'format'>): Code {
  const texts = parts.map((part) => {
    const { text, type } = present(visit(scope, part));
    if (!isNumeric(type) && !/^(str|bool|enum)$/.test(type.kind)) {
      scope.fail(`${describe(type)} cannot be part of a text`);
    }
    return type.kind === 'str' ? text : `String(${text})`;
  });
  return { text: `(${texts.join(' + ') || "''"})`, type: { kind: 'str' } };
}

/** Literals from 0 to 255 and `u1` fields make bytes, and anything else an array. */
function visitList(scope: Scope, node: NodeOf<'list'>): Code {
  const items = node.items.map((item) => visit(scope, item));
  if (node.items.every((item) => item.kind === 'int' && item.value < 256n)) {
    return bytesLiteral(Uint8Array.from(items, ({ constant }) => Number(constant)));
  }
  const isByte = ({ type }: Code, index: number): boolean =>
    type.kind === 'int' &&
    type.max < 256n &&
    (node.items[index].kind === 'int' ||
      (/^(name|member|index)$/.test(node.items[index].kind) && !type.min && type.max === 255n));
  if (items.every(isByte)) {
    const texts = items.map((item) => present(item).text);
    return { text: `Uint8Array.of(${texts.join(', ')})`, type: { kind: 'bytes' } };
  }
  const of = commonType(items.map(({ type }) => type));
  const texts = items.map((item) => convert(scope, item, of));
  return { text: `[${texts.join(', ')}]`, type: { kind: 'array', of } };
}

function visitConstant(scope: Scope, { path, label }: NodeOf<'enum'>): Code {
  const spec = findEnum(scope.site.owner, path, scope.expression.at);
  const index = spec.constants.findIndex(({ id }) => id === label);
  if (index < 0) scope.fail(`the enum ${spec.id} has no ${label}`);
  const { value } = spec.constants[index];
  const text = `${scope.target.nameOf(spec)}.${constantNames(spec)[index]}`;
  return { text, type: enumType(spec, intAmong(value)), constant: value };
}

function visitSizeof(scope: Scope, { type, bits }: NodeOf<'sizeof'>): Code {
  const named = typeNamed(scope.site.owner, type, scope.expression.at);
  if (named.kind === 'struct')
    return sizeLiteral(scope, scope.analysis.sizes.ofType(named.type), bits);
  const numeric = type.array ? undefined : numericType(type.path);
  return sizeLiteral(scope, numeric && BigInt(numeric.bits), bits);
}

function visitMember(scope: Scope, { of, name, args }: NodeOf<'member'>): Code {
  if (name === '_sizeof') return visitSizeOfValue(scope, of);
  if (isName(of, '_io')) return ownStreamProperty(scope, name);
  if (of.kind === 'choice' && [of.yes, of.no].some(namesStream)) {
    // Where a stream stands depends on how it is reached.
    const [yes, no] = [of.yes, of.no].map((each): Node => ({
      kind: 'member',
      of: each,
      name,
      args,
    }));
    return visitChoice(scope, { ...of, yes, no });
  }
  if (of.kind === 'member' && of.name === '_io') {
    const holder = present(visit(scope, of.of));
    const stream = memberOf(scope, holder, '_io', []);
    if (name === 'size' && isAncestor(of.of)) noteMeasure(scope, 'outer');
    return streamProperty(scope, stream, name, isAncestor(of.of) ? undefined : holder);
  }
  return memberOf(
    scope,
    visit(scope, of),
    name,
    args.map((arg) => visit(scope, arg)),
  );
}

function memberOf(scope: Scope, of: Code, name: string, args: Code[]): Code {
  if (of.type.kind === 'stream') return streamProperty(scope, present(of), name);
  return holdsStruct(of) && !args.length
    ? accessMember(scope, of, name)
    : callMethod(scope, of, name, args);
}

function namesStream(node: Node): boolean {
  if (node.kind === 'choice') return [node.yes, node.no].some(namesStream);
  return (node.kind === 'name' || node.kind === 'member') && node.name === '_io';
}

function isAncestor(node: Node): boolean {
  if (node.kind === 'cast') return isAncestor(node.of);
  return (node.kind === 'name' || node.kind === 'member') && /^_(parent|root)$/.test(node.name);
}

function visitSizeOfValue(scope: Scope, of: Node): Code {
  const own = { kind: 'struct', type: scope.site.owner } as const;
  const size =
    (of.kind === 'name' && sizeOfAttribute(scope, own, of.name)) ||
    (of.kind === 'member' && sizeOfAttribute(scope, visit(scope, of.of).type, of.name));
  if (size) return size;
  const { type } = visit(scope, of);
  return sizeLiteral(
    scope,
    type.kind === 'struct' ? scope.analysis.sizes.ofType(type.type) : undefined,
  );
}

function visitIndex(scope: Scope, node: NodeOf<'index'>): Code {
  const { text, type } = present(visit(scope, node.of));
  if (type.kind !== 'array' && type.kind !== 'bytes')
    scope.fail(`${describe(type)} has no elements`);
  const index = expectNumber(scope, visit(scope, node.index));
  return { text: `${text}[${index}]!`, type: elementType(type) };
}

function visitUnary(scope: Scope, { operator, of }: NodeOf<'unary'>): Code {
  if (operator === 'not') return boolean(`(!${visitCondition(scope, of)})`);
  const value = present(visit(scope, of));
  if (operator === '-' && isNumeric(value.type) && !isInt(value)) {
    const constant = typeof value.constant === 'number' ? -value.constant : undefined;
    return { text: `(-${asFloat(value)})`, type: { kind: 'float' }, constant };
  }
  return (operator === '-' ? negate : complement)(scope.target, expectInt(scope, value));
}

function visitBinary(scope: Scope, node: NodeOf<'binary'>): Code {
  const { operator, left, right } = node;
  if (operator === 'and' || operator === 'or') {
    const first = visitCondition(scope, left);
    const second = assuming(scope, left, operator === 'and', () => visitCondition(scope, right));
    return boolean(`(${first} ${operator === 'and' ? '&&' : '||'} ${second})`);
  }
  if (operator === '-' && isOfOwnStream(left, 'size') && isOfOwnStream(right, 'pos')) {
    // Fields that follow are there to take what this one leaves.
    const { member, owner } = scope.site;
    if (member === sequenceOf(owner).at(-1)) noteMeasure(scope, 'own');
    return remaining(scope);
  }
  const [a, b] = [visit(scope, left), visit(scope, right)];
  if (!/^([=!<>]=|<|>)$/.test(operator)) return calculate(scope, operator as Arithmetic, a, b);
  return compare(scope, operator as Comparison, ...widenIfNarrowed(scope, node, a, b));
}

function visitChoice(scope: Scope, { test, yes, no }: NodeOf<'choice'>): Code {
  const condition = visitCondition(scope, test);
  const branches = [yes, no].map((branch, index) =>
    assuming(scope, test, !index, () => visit(scope, branch)),
  );
  const type = commonType(branches.map((branch) => branch.type));
  const [first, second] = branches.map((branch) => convert(scope, branch, type));
  return { text: `(${condition} ? ${first} : ${second})`, type };
}
