import type { Expression } from '../expression/syntax';
import { type Attribute, sequenceOf, type TypeSpec } from '../load/description';
import { alternativesOf, type Content } from '../resolve/content';
import { wholeBytes } from './code';
import { translate } from './expression';
import { type Facts, NOWHERE, Scope } from './scope';

/** The value of an integer expression, if that is always the same. */
export function fixedValue(
  analysis: Facts,
  member: Attribute,
  expression: Expression,
): bigint | undefined {
  const site = {
    owner: member.owner,
    member,
    position: 'here',
    perElement: !!member.repeat,
  } as const;
  const { type } = translate(new Scope(analysis, NOWHERE, site), expression);
  return type.kind === 'int' && type.min === type.max && !type.optional ? type.min : undefined;
}

/** Works out sizes in bits, for `sizeof`. Each is undefined if the data decides it. */
export class Sizes {
  private readonly pending = new Set<Attribute>();

  constructor(private readonly analysis: Facts) {}

  ofType(type: TypeSpec): bigint | undefined {
    let total = 0n;
    for (const attribute of sequenceOf(type)) {
      const size = this.ofAttribute(attribute);
      if (size === undefined || attribute.if) return undefined;
      const packed = alternativesOf(attribute).some(({ kind }) => kind === 'bits');
      total = (packed ? total : 8n * wholeBytes(total)) + size;
    }
    return total;
  }

  ofAttribute(attribute: Attribute): bigint | undefined {
    const { repeat } = attribute;
    if (this.pending.has(attribute)) return undefined;
    this.pending.add(attribute);
    try {
      const size = this.ofElement(attribute);
      if (size === undefined || !repeat) return size;
      const count =
        repeat.kind === 'expr'
          ? fixedValue(this.analysis, attribute, repeat.expression)
          : undefined;
      return count === undefined ? undefined : count * size;
    } finally {
      this.pending.delete(attribute);
    }
  }

  private ofElement(attribute: Attribute): bigint | undefined {
    const { size, contents, terminator } = attribute;
    if (contents) return BigInt(8 * contents.length);
    if (size === 'eos' || (terminator && !size)) return undefined;
    if (size) {
      const bytes = fixedValue(this.analysis, attribute, size);
      return bytes === undefined ? undefined : 8n * bytes;
    }
    const contentsOfCases = alternativesOf(attribute).filter(({ kind }) => kind !== 'nothing');
    const [first, ...rest] = contentsOfCases.map((each) => this.ofContent(each));
    return rest.every((other) => other === first) ? first : undefined;
  }

  private ofContent(content: Content): bigint | undefined {
    if ('bits' in content) return BigInt(content.bits);
    return content.kind === 'struct' ? this.ofType(content.type) : undefined;
  }
}
