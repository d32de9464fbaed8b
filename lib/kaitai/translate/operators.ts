import type { Arithmetic, Comparison } from '../expression/syntax';
import { describe, optionsOf } from '../resolve/value-type';
import { boolean, booleanLiteral, type Code, isInt, present } from './code';
import { asFloat, isNumeric, isObject } from './conversions';
import { arithmetic, asBigInt } from './integers';
import type { Scope } from './scope';

export function calculate(scope: Scope, operator: Arithmetic, left: Code, right: Code): Code {
  const [a, b] = [present(left), present(right)];
  if (isInt(a) && isInt(b)) return arithmetic(scope.target, operator, a, b);
  if (operator === '+' && a.type.kind === 'str' && b.type.kind === 'str') {
    return { text: `(${a.text} + ${b.text})`, type: a.type };
  }
  if (!isNumeric(a.type) || !isNumeric(b.type) || !'+-*/%'.includes(operator)) {
    refuse(scope, operator, a, b);
  }
  const [x, y] = [asFloat(a), asFloat(b)];
  const text =
    operator === '%' ? `${scope.target.helper('modulo')}(${x}, ${y})` : `(${x} ${operator} ${y})`;
  return { text, type: { kind: 'float' } };
}

export function compare(scope: Scope, operator: Comparison, left: Code, right: Code): Code {
  const equality = operator === '==' || operator === '!=';
  const [a, b] =
    equality && left.type.kind !== 'bytes' ? [left, right] : [present(left), present(right)];
  const symbol = equality ? `${operator}=` : operator;
  if (!comparable(a, b, equality)) refuse(scope, operator, a, b);
  if (a.type.kind === 'bytes') {
    return boolean(`(${scope.target.helper('compareBytes')}(${a.text}, ${b.text}) ${symbol} 0)`);
  }
  // TypeScript refuses to compare two literals that differ.
  if (
    equality &&
    a.constant !== undefined &&
    b.constant !== undefined &&
    a.type.kind === b.type.kind
  ) {
    return booleanLiteral((a.constant === b.constant) === (operator === '=='));
  }
  const [x, y] = equality ? sameForm(a, b) : [a.text, b.text];
  return boolean(`(${x} ${symbol} ${y})`);
}

function comparable({ type: a }: Code, { type: b }: Code, equality: boolean): boolean {
  if (isNumeric(a) && isNumeric(b)) return true;
  if (a.kind === 'enum' && b.kind === 'enum') return a.spec === b.spec;
  if (a.kind === 'str' || a.kind === 'bytes') return a.kind === b.kind;
  const objects = [a, b].flatMap(optionsOf).every(isObject);
  return equality && (objects || (a.kind === 'bool' && b.kind === 'bool'));
}

/** `===` tells 1 from 1n. */
function sameForm(a: Code, b: Code): string[] {
  if (!isNumeric(a.type)) return [a.text, b.text];
  if (!isInt(a) || !isInt(b)) return [asFloat(a), asFloat(b)];
  if (a.type.held === 'number' && b.type.held === 'number') return [a.text, b.text];
  return [a, b].map((int) => asBigInt(present(int) as typeof int));
}

function refuse(scope: Scope, operator: string, a: Code, b: Code): never {
  scope.fail(`${operator} does not apply to ${describe(a.type)} and ${describe(b.type)}`);
}
