import type { Call, Expression, TypeName } from '../expression/syntax';
import type { Place } from '../problem';

export type Order = 'be' | 'le';

/** One `.ksy` file. */
export interface Description {
  file: string;
  title?: string;
  license?: string;
  /** Whether a type that is declared nowhere is the user's to supply. */
  opaqueTypes: boolean;
  root: TypeSpec;
  importNames: { name: string; at: Place }[];
  imports: Description[];
  warnings: string[];
}

export interface Documented {
  doc?: string;
  references: string[];
}

export interface Switch<Case> {
  on: Expression;
  cases: [key: Expression, value: Case][];
  fallback?: Case;
}

export interface TypeSpec extends Documented {
  kind: 'type';
  id: string;
  at: Place;
  description: Description;
  outer?: TypeSpec;
  endian?: Order | Switch<Order>;
  bitEndian?: Order;
  encoding?: string;
  asText?: Expression;
  /** Parameters, then the sequence, then instances. */
  members: Member[];
  types: Map<string, TypeSpec>;
  enums: Map<string, EnumSpec>;
}

export interface EnumSpec {
  kind: 'enum';
  id: string;
  description: Description;
  outer: TypeSpec;
  constants: (Documented & { id: string; value: bigint; radix: number })[];
}

interface MemberBase extends Documented {
  id: string;
  at: Place;
  owner: TypeSpec;
  enum?: Call;
  if?: Expression;
}

export interface Parameter extends MemberBase {
  role: 'parameter';
  type?: TypeName;
}

/** An instance that is computed. */
export interface Computed extends MemberBase {
  role: 'computed';
  value: Expression;
}

export type Repeat = { kind: 'eos' } | { kind: 'expr' | 'until'; expression: Expression };

export type Check =
  | { kind: 'eq' | 'min' | 'max' | 'expr'; expression: Expression }
  | { kind: 'any-of'; options: Expression[] }
  | { kind: 'in-enum' };

/** What is stored: a field of the sequence, or an instance at a position. */
export interface Attribute extends MemberBase {
  role: 'sequential' | 'positioned';
  type?: Call | Switch<Call>;
  contents?: number[];
  size?: Expression | 'eos';
  terminator?: number[];
  consume: boolean;
  include: boolean;
  eosError: boolean;
  padRight?: number;
  encoding?: string;
  process?: Call;
  repeat?: Repeat;
  checks: Check[];
  parent?: Expression;
  pos?: Expression;
  io?: Expression;
}

export type Member = Parameter | Computed | Attribute;

export function isAttribute(member: Member): member is Attribute {
  return member.role === 'sequential' || member.role === 'positioned';
}

export function sequenceOf(type: TypeSpec): Attribute[] {
  return type.members.filter((member): member is Attribute => member.role === 'sequential');
}

export function parametersOf(type: TypeSpec): Parameter[] {
  return type.members.filter((member) => member.role === 'parameter');
}

/** A type and all that are declared in it. */
export function typesIn(type: TypeSpec): TypeSpec[] {
  return [type, ...[...type.types.values()].flatMap(typesIn)];
}

/** A description and all that it imports, directly or not. */
export function withImports(description: Description): Description[] {
  const all = new Set([description]);
  for (const { imports } of all) for (const each of imports) all.add(each);
  return [...all];
}

export function memberNamed(type: TypeSpec, id: string): Member | undefined {
  return type.members.find((member) => member.id === id);
}

/** Whether a text is a name, as Kaitai Struct spells them. */
export function isId(text: string): boolean {
  return /^[a-z][a-z0-9_]*$/.test(text);
}
