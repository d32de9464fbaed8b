import type { Place } from '../problem';

export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '<<' | '>>' | '&' | '|' | '^';
export type Operator = Comparison | Arithmetic | 'and' | 'or';

/** A type as `a::b` or `u4[]` names it. */
export interface TypeName {
  path: string[];
  array: boolean;
}

/** A node of an expression's tree. */
export type Node =
  | { kind: 'int'; value: bigint; radix: number }
  | { kind: 'float'; value: number }
  | { kind: 'bool'; value: boolean }
  | { kind: 'str'; value: string }
  | { kind: 'format'; parts: Node[] }
  | { kind: 'list'; items: Node[] }
  | { kind: 'name'; name: string }
  | { kind: 'enum'; path: string[]; label: string }
  | { kind: 'sizeof'; type: TypeName; bits: boolean }
  | { kind: 'member'; of: Node; name: string; args: Node[] }
  | { kind: 'index'; of: Node; index: Node }
  | { kind: 'cast'; of: Node; type: TypeName }
  | { kind: 'unary'; operator: '-' | '~' | 'not'; of: Node }
  | { kind: 'binary'; operator: Operator; left: Node; right: Node }
  | { kind: 'choice'; test: Node; yes: Node; no: Node };

export type NodeOf<Kind> = Extract<Node, { kind: Kind }>;

/** An expression, with its text and its line for messages. */
export interface Expression {
  node: Node;
  source: string;
  at: Place;
}

/** A use of a type or a processor, such as `a::b(1, 2)` or `xor(key)`. */
export interface Call {
  path: string[];
  args: Expression[];
  at: Place;
}

/** A text that is the same for expressions that are. */
export function keyOf(node: Node): string {
  return JSON.stringify(node, (_, value: unknown) =>
    typeof value === 'bigint' ? `${value}` : value,
  );
}

export function isName(node: Node, name: string): boolean {
  return node.kind === 'name' && node.name === name;
}

/** Whether a node is `_io.size`, `_io.pos` or the like. */
export function isOfOwnStream(node: Node, name: string): boolean {
  return node.kind === 'member' && node.name === name && isName(node.of, '_io');
}
