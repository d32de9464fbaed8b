/** @internal An integer of up to four bytes. `le` is undefined where the byte order is inherited. */
export interface Integer {
  size: number;
  signed: boolean;
  le: boolean | undefined;
}

/** @internal Undefined for any other number. */
export function integerOf(
  { kind, size }: { kind: string; size: number },
  le: boolean | undefined,
): Integer | undefined {
  return kind !== 'f' && size <= 4 ? { size, signed: kind === 'i', le } : undefined;
}

/** @internal Reads one whose bytes are known to be there. */
export function integerAt(bytes: Uint8Array, at: number, integer: Integer, le: boolean): number {
  const { size } = integer;
  const step = (integer.le ?? le) ? -1 : 1;
  if (step < 0) at += size - 1;
  // Unlike a loop, this leaves no trace where an engine knows the size.
  let word = bytes[at];
  if (size > 1) word = (word << 8) | bytes[(at += step)];
  if (size > 2) word = (word << 8) | bytes[(at += step)];
  if (size > 3) word = (word << 8) | bytes[at + step];
  const spare = 32 - 8 * size;
  return integer.signed ? (word << spare) >> spare : word >>> 0;
}

/** @internal Writes one where there is room for it. Returns false for a value that it cannot hold. */
export function putInteger(
  bytes: Uint8Array,
  at: number,
  { size, signed, le: own }: Integer,
  le: boolean,
  value: unknown,
): boolean {
  if (typeof value !== 'number') return false;
  const spare = 32 - 8 * size;
  if ((signed ? (value << spare) >> spare : (value << spare) >>> spare) !== value) return false;
  const step = (own ?? le) ? 1 : -1;
  if (step < 0) at += size - 1;
  bytes[at] = value;
  if (size > 1) bytes[(at += step)] = value >> 8;
  if (size > 2) bytes[(at += step)] = value >> 16;
  if (size > 3) bytes[at + step] = value >> 24;
  return true;
}
