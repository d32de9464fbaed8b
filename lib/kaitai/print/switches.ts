import type { Expression } from '../expression/syntax';
import type { TypeSpec } from '../load/description';
import { type Code, stringLiteral } from '../translate/code';
import { translate } from '../translate/expression';
import { NOWHERE, Scope } from '../translate/scope';
import type { Module } from './module';

/** `on == key`, as one expression. */
function matches(on: Expression, key: Expression): Expression {
  return { ...key, node: { kind: 'binary', operator: '==', left: on.node, right: key.node } };
}

/** The result of the first case that matches, as a chain of conditions. */
export function firstMatch(
  scope: Scope,
  on: Expression,
  cases: [Expression, string][],
  otherwise: string,
): string {
  translate(scope, on);
  const tests = cases.map(
    ([key, result]) => `${translate(scope, matches(on, key)).text} ? ${result} : `,
  );
  return tests.join('') + otherwise;
}

/** The keys of a switch as those of an object literal, if each is a constant of its own. */
export function literalKeys(
  site: Scope,
  module: Module,
  on: Expression,
  keys: Expression[],
): string[] | undefined {
  const probe = new Scope(site.analysis, NOWHERE, site.site);
  translate(probe, on);
  for (const key of keys) translate(probe, matches(on, key));
  const texts = keys.map((key) => keyText(translate(probe, key)));
  if (texts.includes(undefined) || new Set(texts).size < texts.length) return undefined;
  return keys.map((key, index) => {
    const code = translate(probe, key);
    if (isNamedConstant(code, module, site.site.owner)) return `[${translate(site, key).text}]`;
    if (code.type.kind === 'int' && /^\w*[^n)]$/.test(code.text)) return code.text;
    // Written plainly, this key would set the prototype.
    return texts[index] === '__proto__' ? "['__proto__']" : stringLiteral(texts[index]!);
  });
}

function isNamedConstant({ type }: Code, module: Module, user: TypeSpec): boolean {
  return (
    type.kind === 'enum' && type.int.held === 'number' && module.isDefinedBefore(type.spec, user)
  );
}

function keyText({ constant }: Code): string | undefined {
  if (constant instanceof Uint8Array) return Buffer.from(constant).toString('hex');
  return constant === undefined ? undefined : `${constant}`;
}
