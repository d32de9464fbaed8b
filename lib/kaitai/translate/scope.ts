import type { Expression } from '../expression/syntax';
import type { Attribute, EnumSpec, Member, TypeSpec } from '../load/description';
import { badExpression, type Place } from '../problem';
import type { ValueType } from '../resolve/value-type';
import type { Code } from './code';
import type { HelperName } from './helpers';

/** The file that code goes into. Asking it for a name also imports or declares that name. */
export interface Target {
  helper(name: HelperName): string;
  nameOf(declaration: TypeSpec | EnumSpec): string;
  typeText(type: ValueType): string;
  encoding(name: string, at: Place): string;
  warn(at: Place, cause: string): void;
}

/** What an instance keeps about its surroundings, for expressions that ask later. */
export type Link = '_parent' | '_root' | '_io' | '_end';

/** For a translation whose type is all that matters. */
export const NOWHERE: Target = {
  helper: () => '',
  nameOf: () => '',
  typeText: () => '',
  encoding: () => '',
  warn() {},
};

/** What a translation may ask about the descriptions, and what it notes about them. */
export interface Facts {
  /** The instances that use `_io.pos`. */
  readonly keepsPosition: Set<Member>;
  /** Those that use `_io.eof`. */
  readonly keepsEnd: Set<Member>;
  /** The members that use the size of their own stream, or of an ancestor's. */
  readonly measures: Map<Member, 'own' | 'outer'>;
  /** Sizes in bits, each undefined if the data decides it. */
  readonly sizes: {
    ofType(type: TypeSpec): bigint | undefined;
    ofAttribute(attribute: Attribute): bigint | undefined;
  };
  linksOf(type: TypeSpec): Set<Link>;
  /** The members that a member's expressions name. */
  usedBy(member: Member): Set<Member>;
  typeOf(member: Member): ValueType;
  /** The type of `_parent`: whatever holds the type, or what those holders name in their place. */
  parentOf(type: TypeSpec): ValueType;
}

/** Where an expression runs. */
export interface Site {
  owner: TypeSpec;
  member?: Member;
  /** Set in a getter, which has `this` and no context. */
  getter?: boolean;
  /**
   * What `_io.pos` means. `'here'` is the context's position, in the instance's own window, and
   * `'kept'` the position that the instance keeps. A function gives it as an absolute offset.
   */
  position: 'here' | 'kept' | ((scope: Scope) => string);
  /** `_`, the value that is being checked. */
  item?: Code;
  /** `_index`, if it is not the context's. */
  index?: string;
  /** Set while the elements of the member are being read. */
  perElement?: boolean;
}

/** One function of generated code. It notes which of its parameters are used. */
export class Scope {
  usesSelf = false;
  usesContext = false;
  usesIndex = false;
  /** The comparisons whose outcome TypeScript knows at this point, and so narrows types by. */
  settled: { subject: string; other: string; equal: boolean }[] = [];
  /** The expression that is being translated. */
  expression!: Expression;

  constructor(
    readonly analysis: Facts,
    readonly target: Target,
    readonly site: Site,
  ) {}

  get self(): string {
    this.usesSelf = true;
    return this.site.getter ? 'this' : 'self';
  }

  get context(): string {
    this.usesContext = true;
    return 'context';
  }

  fail(cause: string): never {
    const { at, source } = this.expression;
    badExpression(at, source, cause);
  }
}
