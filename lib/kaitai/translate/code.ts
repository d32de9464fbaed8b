import { intAmong, type IntType, type ValueType } from '../resolve/value-type';

/** A TypeScript expression that binds as tightly as a name. The formatter drops spare brackets. */
export interface Code<Type = ValueType> {
  text: string;
  type: Type & { optional?: boolean };
  /** Set for a literal or a named constant. */
  constant?: bigint | number | boolean | string | Uint8Array;
}

export type Int = Code<IntType>;

export function isInt(code: Code): code is Int {
  return code.type.kind === 'int';
}

export function boolean(text: string): Code {
  return { text, type: { kind: 'bool' } };
}

export function booleanLiteral(constant: boolean): Code {
  return { ...boolean(`${constant}`), constant };
}

export function intLiteral(value: bigint, radix = 10): Int {
  const type = intAmong(value);
  const prefix = { 2: '0b', 8: '0o', 16: '0x' }[radix] ?? '';
  const digits = (value < 0n ? -value : value).toString(radix);
  const size = prefix + digits + (type.held === 'bigint' ? 'n' : '');
  return { text: value < 0n ? `(-${size})` : size, type, constant: value };
}

/** Characters that would end a line, or hide or reorder what stands beside them. */
export const INVISIBLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

export function escapeCharacter(char: string): string {
  return `\\u{${char.codePointAt(0)!.toString(16)}}`;
}

export function stringLiteral(text: string): string {
  return JSON.stringify(text).replace(INVISIBLE, escapeCharacter);
}

export function byteLiteral(byte: number): string {
  return `0x${byte.toString(16).padStart(2, '0')}`;
}

export function byteList(bytes: Iterable<number>): string {
  return `[${Array.from(bytes, byteLiteral).join(', ')}]`;
}

export function bytesLiteral(constant: Uint8Array): Code {
  return { text: `(new Uint8Array(${byteList(constant)}))`, type: { kind: 'bytes' }, constant };
}

/** Kaitai Struct uses a value that may be absent like any other. */
export function present(code: Code): Code {
  if (!code.type.optional) return code;
  return { text: code.text.replace(/!?$/, '!'), type: { ...code.type, optional: false } };
}

export function wholeBytes(bits: bigint): bigint {
  return (bits + 7n) / 8n;
}
