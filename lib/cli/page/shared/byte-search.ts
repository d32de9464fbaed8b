/** One way to spell what is sought: for each byte, the two values that it may have, or any. */
type Pattern = ([number, number] | undefined)[];

/** A text in UTF-8 and Latin-1, and in the two orders of UTF-16. */
interface Spellings {
  narrow: Pattern[];
  little?: Pattern;
  big?: Pattern;
}

function hexPattern(query: string): Pattern | undefined {
  const digits = query.replace(/\b0x|\\x|[\s,:]/gi, '');
  if (!/^([\da-f]{2}|\?\?)+$/i.test(digits) || !/[^?]/.test(digits)) return undefined;
  const pairs: string[] = digits.match(/../g)!;
  return pairs.map((pair) =>
    pair === '??' ? undefined : [parseInt(pair, 16), parseInt(pair, 16)],
  );
}

/** ASCII letters match in either case. */
function spellingsOf(query: string): Spellings {
  const exact = (byte: number): [number, number] => [byte, byte];
  const anyCase = (code: number): [number, number] =>
    (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a ? [code, code ^ 0x20] : exact(code);
  const units = query.split('').map((unit) => unit.charCodeAt(0));
  const wide = units.map((unit) => [
    unit < 0x80 ? anyCase(unit) : exact(unit & 0xff),
    exact(unit >> 8),
  ]);
  const narrow = [Array.from(new TextEncoder().encode(query), anyCase)];
  const isLatin = units.every((unit) => unit <= 0xff);
  if (isLatin) narrow.push(units.map(anyCase));
  // One such letter is found by its own byte already.
  if (isLatin && units.length === 1) return { narrow };
  return { narrow, little: wide.flat(), big: wide.flatMap(([low, high]) => [high, low]) };
}

function matches(bytes: Uint8Array, at: number, pattern: Pattern): boolean {
  if (at + pattern.length > bytes.length) return false;
  for (let i = 0; i < pattern.length; i++) {
    const either = pattern[i];
    if (either && bytes[at + i] !== either[0] && bytes[at + i] !== either[1]) return false;
  }
  return true;
}

/** @internal Visits each place where the query stands as text or as hex. Hits do not overlap. */
export function searchBytes(
  bytes: Uint8Array,
  query: string,
  as: { text: boolean; hex: boolean },
  visit: (from: number, to: number) => void,
): void {
  const {
    narrow = [],
    little,
    big,
  }: Partial<Spellings> = as.text && query ? spellingsOf(query) : {};
  const patterns = [as.hex ? hexPattern(query) : undefined, ...narrow, little, big].filter(
    (each) => !!each,
  );
  // For each of a pattern's first two bytes, the patterns that each value allows, as bits.
  const [first, second] = [0, 1].map((i) =>
    new Uint8Array(256).map((_, byte) =>
      patterns.reduce((bits, pattern, n) => bits | (+(pattern[i]?.includes(byte) ?? true) << n), 0),
    ),
  );
  const last = bytes.length - 1;
  for (let at = 0; at <= last; at++) {
    if (!(first[bytes[at]] & (at < last ? second[bytes[at + 1]] : 0xff))) continue;
    const start = at;
    const found = patterns.find((pattern) => matches(bytes, start, pattern));
    if (!found) continue;
    // Between zero bytes, UTF-16 reads in both orders. Then the one at an even offset is likelier.
    if (at % 2 && found === big && matches(bytes, at + 1, little!)) continue;
    visit(at, at + found.length);
    at += found.length - 1;
  }
}
