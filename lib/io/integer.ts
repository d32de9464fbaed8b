/** @internal An integer of up to four bytes. `le` is undefined where the byte order is inherited. */
export interface Integer {
  size: number;
  signed: boolean;
  le: boolean | undefined;
}

/** @internal Reads one whose bytes are known to be there. */
export function integerAt(bytes: Uint8Array, at: number, integer: Integer, le: boolean): number {
  const { size } = integer;
  let word = bytes[at];
  if (size > 1) {
    const step = (integer.le ?? le) ? -1 : 1;
    if (step < 0) word = bytes[(at += size - 1)];
    for (let i = 1; i < size; i++) word = (word << 8) | bytes[(at += step)];
  }
  const spare = 32 - 8 * size;
  return integer.signed ? (word << spare) >> spare : word >>> 0;
}
