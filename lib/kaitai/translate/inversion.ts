import { type Expression, keyOf, type Node } from '../expression/syntax';
import {
  type Attribute,
  type Member,
  memberNamed,
  type Parameter,
  parametersOf,
} from '../load/description';
import { alternativesOf, usesOf } from '../resolve/content';
import type { Analysis } from './analysis';
import { enclosingHolder, type Holder, ownHolder, pathTo, rootHolder } from './holders';
import { fixedValue } from './sizes';

/** An amount as `field * unit - includes - less`, from which the writer can derive the field. */
export interface Inverse {
  field: Attribute;
  /** The property names that lead to the field. */
  path: string[];
  unit: bigint;
  includes: bigint;
  less: Node[];
}

/** Finds the field that an amount of `member` follows from, if there is one. */
export function invert(
  analysis: Analysis,
  member: Attribute,
  expression: Expression,
): Inverse | undefined {
  const inverse = new Inverter(analysis, member, expression).invert(
    expression.node,
    ownHolder(member),
  );
  const limit = 2n ** 32n;
  return inverse && inverse.unit < limit && inverse.includes ** 2n < limit ** 2n
    ? inverse
    : undefined;
}

class Inverter {
  constructor(
    private readonly analysis: Analysis,
    private readonly member: Attribute,
    private readonly expression: Expression,
  ) {}

  invert(node: Node, from: Holder): Inverse | undefined {
    if (node.kind === 'cast') return this.invert(node.of, from);
    if (node.kind === 'name' || node.kind === 'member') {
      const holder = node.kind === 'name' ? from : this.holder(node.of, from);
      return holder && this.invertMember(memberNamed(holder.type, node.name), holder);
    }
    if (node.kind !== 'binary') return undefined;
    const { operator, left, right } = node;
    const [a, b] = [left, right].map((side) => this.constant(side, from));
    const swapped = a !== undefined && (operator === '+' || operator === '*');
    const inner = this.invert(swapped ? right : left, from);
    const constant = swapped ? a : b;
    if (!inner) return undefined;
    const { unit, includes, less, field } = inner;
    if (constant === undefined) {
      const apart = operator === '-' && !from.path.length && !this.mentions(right, field);
      return apart ? { ...inner, less: [...less, right] } : undefined;
    }
    if (operator === '+') return { ...inner, includes: includes - constant };
    if (operator === '-') return { ...inner, includes: includes + constant };
    const factor =
      operator === '*' ? constant : operator === '<<' && constant < 32n ? 1n << constant : 0n;
    if (factor <= 0n || less.length) return undefined;
    return { ...inner, unit: unit * factor, includes: includes * factor };
  }

  private invertMember(named: Member | undefined, holder: Holder): Inverse | undefined {
    // Where an instance is absent, it gives no amount at all.
    if (named?.role === 'computed') return this.invert(named.value.node, holder);
    if (named?.role === 'parameter') return this.invertArgument(named, holder);
    if (named?.role !== 'sequential' || this.analysis.typeOf(named).kind !== 'int')
      return undefined;
    const path = this.reach(named, holder);
    return path && { field: named, path, unit: 1n, includes: 0n, less: [] };
  }

  /** A parameter stands for its argument, if every use of the type gives the same one. */
  private invertArgument(parameter: Parameter, holder: Holder): Inverse | undefined {
    const outer = enclosingHolder(holder);
    if (!outer) return undefined;
    const index = parametersOf(holder.type).indexOf(parameter);
    const [first, ...others] = outer
      .reading!.flatMap(alternativesOf)
      .flatMap((each) =>
        each.kind === 'struct' && each.type === holder.type ? each.args[index] : [],
      );
    const same = others.every(({ node }) => keyOf(node) === keyOf(first.node));
    return same ? this.invert(first.node, outer) : undefined;
  }

  private holder(node: Node, from: Holder): Holder | undefined {
    if (node.kind === 'cast') return this.holder(node.of, from);
    if (node.kind !== 'name' && node.kind !== 'member') return undefined;
    const outer = node.kind === 'name' ? from : this.holder(node.of, from);
    if (!outer) return undefined;
    if (node.name === '_parent') {
      const named = usesOf(outer.type).some(({ parent }) => parent);
      return named ? undefined : enclosingHolder(outer);
    }
    if (node.name === '_root') {
      const same = outer.type.description === this.member.owner.description;
      return same ? rootHolder(this.member) : undefined;
    }
    const named = memberNamed(outer.type, node.name);
    if (named?.role === 'computed') return this.holder(named.value.node, outer);
    if (named?.role !== 'sequential') return undefined;
    const type = this.analysis.typeOf(named);
    const path = type.kind === 'struct' && this.reach(named, outer);
    return path ? { type: type.type, path, between: [] } : undefined;
  }

  private reach(field: Attribute, holder: Holder): string[] | undefined {
    const path = pathTo(field, holder);
    // This keeps a positioned instance behind the field.
    if (path) for (const each of holder.reading ?? []) this.analysis.usedBy(each).add(field);
    return path;
  }

  private constant(node: Node, { type, reading }: Holder): bigint | undefined {
    const member = reading?.[0] ?? { ...this.member, owner: type };
    return fixedValue(this.analysis, member, { ...this.expression, node });
  }

  /** Whether an expression may depend on a field, as in `len - len % 4`. */
  private mentions(node: Node, field: Member): boolean {
    const probe = { ...this.member };
    fixedValue(this.analysis, probe, { ...this.expression, node });
    const used = new Set(this.analysis.usedBy(probe));
    for (const each of used) {
      if (each.role === 'computed') for (const next of this.analysis.usedBy(each)) used.add(next);
    }
    return used.has(field);
  }
}
