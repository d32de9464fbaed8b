import { keyOf, type Node, type NodeOf } from '../expression/syntax';
import type { Code } from './code';
import type { Scope } from './scope';

// After `a === 1`, TypeScript refuses `a !== 2` as pointless. Kaitai Struct allows it.

function factsOf(node: Node, holds: boolean): Scope['settled'] {
  if (node.kind === 'unary' && node.operator === 'not') return factsOf(node.of, !holds);
  if (node.kind !== 'binary') return [{ subject: keyOf(node), other: '', equal: true }];
  const { operator, left, right } = node;
  if (operator === 'and' || operator === 'or')
    return [...factsOf(left, holds), ...factsOf(right, holds)];
  if (operator !== '==' && operator !== '!=') return [];
  const [a, b, equal] = [keyOf(left), keyOf(right), (operator === '==') === holds];
  return [
    { subject: a, other: b, equal },
    { subject: b, other: a, equal },
  ];
}

/** Translates what runs only where a test has had this outcome. */
export function assuming<Result>(
  scope: Scope,
  test: Node,
  holds: boolean,
  translate: () => Result,
): Result {
  const { settled } = scope;
  scope.settled = [...settled, ...factsOf(test, holds)];
  const result = translate();
  scope.settled = settled;
  return result;
}

/** Gives the sides of a comparison their whole types back, where TypeScript has narrowed them. */
export function widenIfNarrowed(
  scope: Scope,
  { operator, left, right }: NodeOf<'binary'>,
  a: Code,
  b: Code,
): [Code, Code] {
  if (operator !== '==' && operator !== '!=') return [a, b];
  return [widen(scope, a, left, right), widen(scope, b, right, left)];
}

function widen(scope: Scope, code: Code, node: Node, against: Node): Code {
  if (code.constant !== undefined) return code;
  const [subject, other] = [keyOf(node), keyOf(against)];
  const narrowed =
    node.kind === 'choice' ||
    scope.settled.some((fact) => fact.subject === subject && (fact.equal || fact.other === other));
  return narrowed
    ? { ...code, text: `(${code.text} as ${scope.target.typeText(code.type)})` }
    : code;
}
