import type { Expression, Node, Operator } from '../expression/syntax';
import type { Check } from '../load/description';
import { fail } from '../problem';
import { typeOfElement } from '../resolve/value-type';
import { stringLiteral, wholeBytes } from '../translate/code';
import { translateCondition } from '../translate/expression';
import type { Scope } from '../translate/scope';
import type { Callbacks } from './callbacks';
import { decorator } from './values';

const ITEM: Node = { kind: 'name', name: '_' };
const COMPARISONS = {
  eq: ['==', 'must be'],
  min: ['>=', 'must be at least'],
  max: ['<=', 'must be at most'],
} as const;

function binary(operator: Operator, left: Node, right: Node): Node {
  return { kind: 'binary', operator, left, right };
}

function either(nodes: Node[]): Node {
  const half = nodes.length >> 1;
  return half ? binary('or', either(nodes.slice(0, half)), either(nodes.slice(half))) : nodes[0];
}

/** A check as a condition on `_`, and what to say if it fails. */
function conditionOf(check: Exclude<Check, { kind: 'in-enum' }>): [Expression, string] {
  if (check.kind === 'any-of') {
    const node = either(check.options.map((option) => binary('==', ITEM, option.node)));
    const source = check.options.map((option) => option.source).join(', ');
    return [{ ...check.options[0], node, source }, `must be one of ${source}`];
  }
  const { expression } = check;
  if (check.kind === 'expr') return [expression, `must satisfy ${expression.source}`];
  const [operator, words] = COMPARISONS[check.kind];
  return [
    { ...expression, node: binary(operator, ITEM, expression.node) },
    `${words} ${expression.source}`,
  ];
}

/** The decorators for `valid`, and for `contents` that is repeated. */
export function checksOf(callbacks: Callbacks): string[] {
  const { checks, contents, repeat, at } = callbacks.member;
  if (!contents || !repeat) return checks.map((check) => printCheck(callbacks, check));
  const items = contents.map((byte): Node => ({ kind: 'int', value: BigInt(byte), radix: 16 }));
  const expression: Expression = {
    node: { kind: 'list', items },
    source: `[${contents.join(', ')}]`,
    at,
  };
  return [{ kind: 'eq', expression } as const, ...checks].map((check) =>
    printCheck(callbacks, check),
  );
}

function printCheck(callbacks: Callbacks, check: Check): string {
  const { member, module } = callbacks;
  if (check.kind !== 'in-enum') {
    const [condition, message] = conditionOf(check);
    return assertion(callbacks, (scope) => translateCondition(scope, condition), message);
  }
  const type = typeOfElement(member);
  if (type.kind !== 'enum') fail(member.at, 'in-enum needs an enum');
  const test = `Object.values<unknown>(${module.nameOf(type.spec)}).includes(value)`;
  return assertion(callbacks, () => test, `must be a constant of ${type.spec.id}`);
}

function assertion(callbacks: Callbacks, test: (scope: Scope) => string, message: string): string {
  const { member, analysis } = callbacks;
  const type = typeOfElement(member);
  const position = (scope: Scope): string => {
    const size = member.repeat ? undefined : analysis.sizes.ofAttribute(member);
    if (size === undefined)
      scope.fail('in valid, _io.pos and _io.eof are supported only for a field of fixed size');
    return `${scope.context}.position + ${wholeBytes(size)}`;
  };
  const site = {
    item: { text: 'value', type: { ...type, optional: false } },
    index: 'index',
    position,
  };
  const body = (scope: Scope): string => {
    const text = `${type.optional ? 'value === undefined || ' : ''}${test(scope)}`;
    return member.repeat
      ? `values.every((value${scope.usesIndex ? ', index' : ''}) => ${text})`
      : text;
  };
  const arrow = callbacks.arrow(site, body, member.repeat ? 'values' : 'value');
  return decorator(callbacks, 'Assert', arrow, stringLiteral(message.replace(/\s+/g, ' ').trim()));
}
