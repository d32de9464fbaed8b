import {
  type Attribute,
  type Computed,
  isAttribute,
  type Member,
  parametersOf,
  sequenceOf,
  type TypeSpec,
} from '../load/description';
import { takesParent, usesOf } from '../resolve/content';
import { byteOrderOf } from '../resolve/lookup';
import type { ValueType } from '../resolve/value-type';
import type { Analysis } from '../translate/analysis';
import { expectKind } from '../translate/conversions';
import { translate, translateComputed, translateCondition } from '../translate/expression';
import { endName, positionName, propertyName } from '../translate/names';
import { atEnd, endsOnBorder } from '../translate/open-bits';
import { Scope } from '../translate/scope';
import { arrangeInstances, neededToRead } from './arrangement';
import { decorate, takesByteOrder } from './attribute';
import { bitOrderOf, endsInsideByte } from './bit-runs';
import { arrow } from './callbacks';
import type { Module } from './module';
import { firstMatch } from './switches';
import { call, docComment, options } from './text';
import { needsTrailingBytes } from './trailing';
import { BIT_ORDERS, BYTE_ORDERS } from './values';

const POSITION = '(_, context) => context.position - context.window.start';
/** Beyond this many characters, each decorator gets a line of its own. */
const ONE_LINE = 96;

/**
 * One class. Its members are translated at once, and it is printed only when those of all classes
 * have been, since any of them may need it to keep its parent, its root or its stream.
 */
export class ClassPrinter {
  private readonly members = new Map<Member, string>();
  private readonly byteOrder: string[];
  private readonly methods: string[];
  /** Stands for the switch of `meta/endian`, to collect the instances that it uses. */
  private readonly byteOrderUser: Member;

  constructor(
    private readonly analysis: Analysis,
    private readonly module: Module,
    private readonly type: TypeSpec,
  ) {
    for (const member of type.members) this.members.set(member, this.printMember(member));
    this.byteOrderUser = {
      role: 'parameter',
      id: '_byteOrder',
      at: type.at,
      owner: type,
      references: [],
    };
    this.byteOrder = this.printByteOrder();
    this.methods = this.printToString();
  }

  print(exported: boolean): string {
    const { analysis, type } = this;
    const textOf = (member: Member): string => this.members.get(member)!;
    const sequence = sequenceOf(type);
    const printInstances = (instances: Member[], index: number): string[] => [
      ...instances
        .filter((each) => analysis.keepsPosition.has(each))
        .map((each) => this.capture(POSITION, positionName(each), 'number')),
      ...instances
        .filter((each) => analysis.keepsEnd.has(each))
        .map((each) =>
          this.capture(this.atEnd(sequence.slice(0, index)), endName(each), 'boolean'),
        ),
      ...instances.filter(isAttribute).map(textOf),
    ];
    const places = arrangeInstances(analysis, type);
    const early = neededToRead(analysis, this.byteOrderUser);
    const stored = places.flatMap((instances, index) => [
      ...printInstances(
        instances.filter((each) => !early.has(each)),
        index,
      ),
      ...sequence.slice(index, index + 1).map(textOf),
    ]);
    if (analysis.linksOf(type).has('_end')) stored.push(this.capture(POSITION, '_end', 'number'));
    if (needsTrailingBytes(analysis, type)) stored.push(this.printTrailing());
    const kept = [
      ...this.printLinks(),
      ...parametersOf(type).map(textOf),
      ...printInstances(
        places.flat().filter((each) => early.has(each)),
        0,
      ),
      ...this.byteOrder,
    ];
    const getters = type.members.filter(({ role }) => role === 'computed').map(textOf);
    const body = [joinFields(kept), joinFields(stored), ...getters, ...this.methods].filter(
      Boolean,
    );
    const head = `${exported ? 'export ' : ''}class ${this.module.nameOf(type)}`;
    return `${docComment(type)}${this.printStruct(kept.length + stored.length === 0)}${head} {\n${body.join('\n\n')}\n}`;
  }

  private printTrailing(): string {
    const [If, Rest, Bytes] = ['If', 'Rest', 'Bytes'].map((name) => this.module.library(name));
    return `/** What follows the last field of a file. The fields read as they do only if it is there. */
      @${If}((_, context) => !context.parent) @${Rest} @${Bytes} _trailing = new Uint8Array();`;
  }

  private atEnd(after: Attribute[]): string {
    const scope = new Scope(this.analysis, this.module, { owner: this.type, position: 'here' });
    const onBorder = endsOnBorder(after, () => scope.self);
    return arrow(
      scope,
      atEnd(() => `${scope.context}.remaining`, onBorder),
    );
  }

  private printStruct(empty: boolean): string {
    const { type } = this;
    const order = byteOrderOf(type);
    const ordered =
      typeof order === 'string' && type.members.filter(isAttribute).some(takesByteOrder);
    const settings = options({
      endian: ordered ? BYTE_ORDERS[order] : undefined,
      bitOrder: bitOrderOf(type) === 'le' ? BIT_ORDERS.le : undefined,
      layout: endsInsideByte(type) ? "'bits'" : undefined,
    });
    return settings || empty
      ? `@${this.module.library('Struct')}${settings ? `(${settings})` : ''}\n`
      : '';
  }

  private printMember(member: Member): string {
    const { analysis, module } = this;
    if (member.role === 'computed') return this.printGetter(member);
    const name = propertyName(member);
    const type = analysis.typeOf(member);
    if (member.role === 'parameter') {
      // A description that takes this one for an opaque type knows no names.
      const index = this.type.outer ? undefined : `${parametersOf(this.type).indexOf(member)}`;
      return (
        docComment(member) +
        this.capture(
          call(module.helper('argument'), `'${name}'`, index),
          name,
          this.annotation(type),
        )
      );
    }
    const { comments, decorators } = decorate(analysis, module, member);
    const absent = type.optional || type.kind === 'nothing';
    const property = `${name}${absent ? '?' : '!'}: ${this.annotation({ ...type, optional: false })};`;
    return comments + joinDecorated([...decorators, property]);
  }

  private annotation(type: ValueType): string {
    const { module } = this;
    const text = module.typeText(type);
    const later =
      type.kind === 'opaque' ||
      (type.kind === 'struct' && !module.isDefinedBefore(type.type, this.type));
    return later ? `${module.helper('Later')}<${text}>` : text;
  }

  private printGetter(member: Computed): string {
    const { analysis, module, type } = this;
    const scope = new Scope(analysis, module, {
      owner: type,
      member,
      getter: true,
      position: 'kept',
    });
    const returned = module.typeText(analysis.typeOf(member));
    const { text } = translateComputed(scope, member);
    const value = member.if
      ? `${translateCondition(scope, member.if)} ? ${text} : undefined`
      : text;
    return `${docComment(member)}get ${propertyName(member)}(): ${returned} {\nreturn ${value};\n}`;
  }

  private printToString(): string[] {
    const { analysis, module, type } = this;
    if (!type.asText) return [];
    const scope = new Scope(analysis, module, { owner: type, getter: true, position: 'kept' });
    const { text } = expectKind(scope, translate(scope, type.asText), { kind: 'str' });
    return [`toString(): string {\nreturn ${text};\n}`];
  }

  private printByteOrder(): string[] {
    const { analysis, module, type } = this;
    if (typeof type.endian !== 'object') return [];
    const { on, cases, fallback } = type.endian;
    const scope = new Scope(analysis, module, {
      owner: type,
      member: this.byteOrderUser,
      position: 'here',
    });
    const otherwise = fallback
      ? BYTE_ORDERS[fallback]
      : `${module.helper('fail')}('no case gives the byte order')`;
    const body = firstMatch(
      scope,
      on,
      cases.map(([key, order]) => [key, BYTE_ORDERS[order]]),
      otherwise,
    );
    return [this.capture(arrow(scope, body), '_byteOrder', module.library('type ByteOrder'))];
  }

  private printLinks(): string[] {
    const { analysis, module, type } = this;
    const links = analysis.linksOf(type);
    const lines = [];
    if (links.has('_parent')) {
      const source = takesParent(type)
        ? `${module.helper('argument')}('_parent')`
        : '(_, context) => context.parent';
      lines.push(this.capture(source, '_parent', this.annotation(analysis.parentOf(type))));
    }
    if (links.has('_root')) {
      const { root } = type.description;
      const name = module.nameOf(root);
      const outermost = usesOf(root).length
        ? `context.root instanceof ${name} ? context.root : `
        : '';
      const source = `(_, context) => ${outermost}context.ancestor(${name})`;
      lines.push(this.capture(source, '_root', this.annotation({ kind: 'struct', type: root })));
    }
    if (links.has('_io'))
      lines.push(
        this.capture('(_, context) => context.window', '_io', module.typeText({ kind: 'stream' })),
      );
    return lines;
  }

  private capture(source: string, name: string, annotation: string): string {
    return joinDecorated([
      `@${this.module.library('Capture')}(${source})`,
      `readonly ${name}!: ${annotation};`,
    ]);
  }
}

/** A property after its decorators. */
function joinDecorated(parts: string[]): string {
  return parts.join(parts.join(' ').length > ONE_LINE ? '\n' : ' ');
}

/** Fields of one line stand together, and a blank line sets off any other. */
function joinFields(fields: string[]): string {
  const isTall = (index: number): boolean => !!fields[index]?.includes('\n');
  return fields
    .map((field, index) => (index && (isTall(index) || isTall(index - 1)) ? `\n${field}` : field))
    .join('\n');
}
