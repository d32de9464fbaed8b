import { type Expression, isName } from '../expression/syntax';
import type { Attribute } from '../load/description';
import type { Analysis } from '../translate/analysis';
import { intLiteral } from '../translate/code';
import { expectInt, expectNumber } from '../translate/conversions';
import { translate } from '../translate/expression';
import { invert } from '../translate/inversion';
import { NOWHERE, Scope, type Site } from '../translate/scope';
import { fixedValue } from '../translate/sizes';
import type { Module } from './module';

/** A size, a count or an offset, as a decorator or a codec takes it. */
export interface Amount {
  value: string;
  scale: { unit?: string; includes?: string };
}

type Body = (scope: Scope) => string;

/** Prints the functions and amounts of one attribute. */
export class Callbacks {
  /** The amounts that the writer can only check. */
  readonly checked = new Set<string>();
  /** Whether they go into codecs, which cannot infer the class as decorators do. */
  typed = false;

  constructor(
    readonly analysis: Analysis,
    readonly module: Module,
    readonly member: Attribute,
  ) {}

  /** Where an expression runs that comes before the attribute is looked for. */
  get beforeSeeking(): Partial<Site> {
    return { position: this.member.role === 'positioned' ? 'kept' : 'here' };
  }

  /** Where an expression runs that is evaluated for each element. */
  get perElement(): Partial<Site> {
    return { perElement: !!this.member.repeat };
  }

  scope(site: Partial<Site>): Scope {
    const { member } = this;
    const position = member.io ? 'kept' : (site.position ?? 'here');
    return new Scope(this.analysis, this.module, {
      owner: member.owner,
      member,
      ...site,
      position,
    });
  }

  /** An arrow function with the parameters that its body uses, after `first`. */
  arrow(site: Partial<Site>, body: Body, first?: string): string {
    const scope = this.scope(site);
    const text = body(scope);
    return arrow(
      scope,
      text,
      this.typed ? this.module.nameOf(this.member.owner) : undefined,
      first,
    );
  }

  /** The same, for an argument of a helper. */
  typedArrow(site: Partial<Site>, body: Body): string {
    const scope = this.scope(site);
    return arrow(scope, body(scope), this.module.nameOf(this.member.owner));
  }

  /** The value of an amount, if it is given and always the same. */
  fixed(amount: Attribute['size']): bigint | undefined {
    if (!amount || amount === 'eos') return undefined;
    const value = fixedValue(this.analysis, this.member, amount);
    return value !== undefined && value >= 0n && value < 2n ** 48n ? value : undefined;
  }

  mayBeNegative(expression: Expression): boolean {
    const { type } = translate(new Scope(this.analysis, NOWHERE, this.scope({}).site), expression);
    return type.kind === 'int' && type.min < 0n;
  }

  derives(expression: Expression): boolean {
    return !!invert(this.analysis, this.member, expression);
  }

  number(scope: Scope, expression: Expression): string {
    return expectNumber(scope, translate(scope, expression));
  }

  amount(what: 'size' | 'count' | 'offset', expression: Expression, site: Partial<Site>): Amount {
    const fixed = this.fixed(expression);
    if (fixed !== undefined) {
      const { node } = expression;
      return { value: intLiteral(fixed, node.kind === 'int' ? node.radix : 10).text, scale: {} };
    }
    const inverse = invert(this.analysis, this.member, expression);
    if (!inverse || (what === 'offset' && (inverse.less.length || !placesFreely(this.member)))) {
      this.checked.add(what);
      return {
        value: this.arrow(site, (inner) => {
          const code = translate(inner, expression);
          const { text } = expectInt(inner, code);
          // Kaitai's JavaScript parsers take an absent size or count for zero.
          return code.type.optional && what !== 'offset' ? `${code.text} ?? 0` : text;
        }),
        scale: {},
      };
    }
    const { path, unit, includes, less } = inverse;
    const sum: Body = (inner) =>
      [
        ...less.map((node) => this.number(inner, { ...expression, node })),
        ...(includes ? [includes] : []),
      ].join(' + ');
    return {
      value: `'${path.join('.')}'`,
      scale: {
        unit: unit === 1n ? undefined : `${unit}`,
        includes: less.length ? this.arrow(site, sum) : includes ? `${includes}` : undefined,
      },
    };
  }
}

/** Whether the writer may choose a place in an instance's stream. Another field has that of any other. */
function placesFreely({ io }: Attribute): boolean {
  const node = io?.node;
  return !node || (node.kind === 'member' && node.name === '_io' && isName(node.of, '_root'));
}

export function arrow(scope: Scope, body: string, selfType?: string, first?: string): string {
  const self = scope.usesSelf ? `self${selfType ? `: ${selfType}` : ''}` : '_';
  const parameters = scope.usesContext ? [self, 'context'] : scope.usesSelf ? [self] : [];
  if (first)
    parameters.unshift(new RegExp(`(?<![\\w.])${first}\\b`).test(body) ? first : `_${first}`);
  return `(${parameters.join(', ')}) => (${body})`;
}
