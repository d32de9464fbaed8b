import type { BinaryReader } from 'bytetag';

/** @internal Fails with the offset at which the value began. */
export function failAt(
  reader: BinaryReader,
  start: number,
  ...error: Parameters<BinaryReader['fail']>
): never {
  return reader.seek(start).fail(...error);
}

/** @internal Renders a value that was not expected, without any of its text. */
export function kindOf(value: unknown): string {
  if (typeof value === 'bigint') return `${value}n`;
  if (/string|symbol|function/.test(typeof value)) return `a ${typeof value}`;
  if (typeof value !== 'object' || !value) return `${value}`;
  const name = (Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? 'Object';
  return name === 'Object' ? 'a plain object' : `an instance of ${name}`;
}
