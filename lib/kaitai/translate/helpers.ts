/** A declaration that is printed into the files that use it. */
export interface Helper {
  source: string;
  /** What it imports from bytetag. */
  library?: string[];
  helpers?: string[];
}

export const HELPERS = {
  Later: {
    source: `
      /** Keeps a class that is declared later out of decorator metadata. */
      type Later<T> = T;`,
  },
  argument: {
    library: ['type Context'],
    source: `
      /** Takes a parameter from the \`args\` of the enclosing field, or of the call. */
      function argument(name: string, index?: number) {
        return (_: unknown, context: Context): unknown => {
          const args: Record<string, unknown> = Object(context.args);
          const key = Array.isArray(context.args) ? (index ?? name) : name;
          if (!(key in args)) throw new Error(\`the parameter \${name} is missing from args\`);
          return args[key];
        };
      }`,
  },
  fail: {
    source: `
      function fail(reason: string): never {
        throw new Error(reason);
      }`,
  },
  modulo: {
    source: `
      /** The remainder with the sign of the divisor. */
      function modulo(a: number, b: number): number {
        const rest = a % b;
        return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest + 0;
      }`,
  },
  bigModulo: {
    source: `
      /** The remainder with the sign of the divisor. */
      function bigModulo(a: bigint, b: bigint): bigint {
        return ((a % b) + b) % b;
      }`,
  },
  bigDivide: {
    helpers: ['bigModulo'],
    source: `
      /** The quotient, rounded down. */
      function bigDivide(a: bigint, b: bigint): bigint {
        return (a - bigModulo(a, b)) / b;
      }`,
  },
  shiftLeft: {
    source: `
      /** Shifts within 64 bits. */
      function shiftLeft(value: bigint, count: bigint): bigint {
        const shifted = count < 64n ? value << count : 0n;
        return value < 0n ? BigInt.asIntN(64, shifted) : BigInt.asUintN(64, shifted);
      }`,
  },
  narrow: {
    source: `
      /** A number wherever one is exact, as the constants of enums are. */
      function narrow(value: number | bigint): number | bigint {
        return Number.isSafeInteger(Number(value)) ? Number(value) : value;
      }`,
  },
  wideEnum: {
    library: ['codec', 'type Codec'],
    helpers: ['narrow'],
    source: `
      function wideEnum(stored: Codec<bigint>): Codec<number | bigint> {
        return codec.convert(stored, { read: narrow, write: (value) => BigInt(value) });
      }`,
  },
  smallest: {
    source: `
      function smallest<T extends number | bigint | string>(items: Iterable<T>): T {
        return [...items].reduce((a, b) => (b < a ? b : a));
      }`,
  },
  largest: {
    source: `
      function largest<T extends number | bigint | string>(items: Iterable<T>): T {
        return [...items].reduce((a, b) => (b > a ? b : a));
      }`,
  },
  compareBytes: {
    source: `
      /** Below, at or above zero, as \`a\` sorts before, with or after \`b\`. */
      function compareBytes(a: Uint8Array, b: Uint8Array): number {
        const index = a.findIndex((byte, i) => byte !== b[i]);
        return index >= 0 && index < b.length ? a[index]! - b[index]! : a.length - b.length;
      }`,
  },
  parseInteger: {
    source: `
      /** The integer that a text starts with. */
      function parseInteger(text: string, radix = 10): number {
        const value = parseInt(text, radix);
        if (Number.isSafeInteger(value)) return value;
        throw new RangeError(\`\${JSON.stringify(text)} is no integer below 2^53\`);
      }`,
  },
  decodeText: {
    library: ['codec', 'decode', 'type TextEncoding'],
    source: `
      function decodeText(bytes: Uint8Array, encoding: string | TextEncoding): string {
        return decode(codec.str({ encoding, invalid: 'replace', rest: true }), bytes);
      }`,
  },
  unknownEncoding: {
    library: ['type TextEncoding'],
    source: `
      /** Fails at every use. Put an encoding that bytetag knows in its place. */
      function unknownEncoding(name: string): TextEncoding {
        const refuse = (): never => {
          throw new RangeError(\`unknown encoding \${JSON.stringify(name)}\`);
        };
        return { name, decode: refuse, encode: refuse };
      }`,
  },
  positionIn: {
    library: ['type ContextWindow'],
    source: `
      /** How far \`outer\` has been read, given the position in a window that it is or holds. */
      function positionIn(outer: ContextWindow, own: ContextWindow, position: number): number {
        const same = outer.start === own.start && outer.size === own.size;
        return same ? position : own.start + own.size - outer.start;
      }`,
  },
  xor: {
    library: ['type Context', 'type Processor'],
    source: `
      /** Combines the bytes with a key of one byte, or with a longer one over and over. */
      function xor<Self>(keyOf: (self: Self, context: Context) => number | Uint8Array): Processor<Self> {
        const apply = (bytes: Uint8Array, self: Self, context: Context): Uint8Array => {
          const key = keyOf(self, context);
          return bytes.map((byte, i) => byte ^ (typeof key === 'number' ? key : key[i % key.length]!));
        };
        return { decode: apply, encode: apply };
      }`,
  },
  rotateLeft: {
    library: ['type Context', 'type Processor'],
    source: `
      /** Rotates the bits of each byte. A negative count rotates them to the right. */
      function rotateLeft<Self>(countOf: (self: Self, context: Context) => number): Processor<Self> {
        const rotate = (bytes: Uint8Array, count: number): Uint8Array =>
          bytes.map((byte) => (byte << (count & 7)) | (byte >> (8 - (count & 7))));
        return {
          decode: (bytes, self, context) => rotate(bytes, countOf(self, context)),
          encode: (bytes, self, context) => rotate(bytes, -countOf(self, context)),
        };
      }`,
  },
  supplied: {
    library: ['type Context', 'type Processor'],
    source: `
      /** A processor that is made from the arguments of each use. */
      function supplied<Self>(make: (self: Self, context: Context) => Processor): Processor<Self> {
        return {
          decode: (bytes, self, context) => make(self, context).decode(bytes, self, context),
          encode: (bytes, self, context) => make(self, context).encode(bytes, self, context),
          keepsOriginal: true,
        };
      }`,
  },
  trimmed: {
    library: ['type Context', 'type Processor'],
    source: `
      /**
       * Cuts a field at its terminator, or else drops its padding. An edited value is filled up to
       * \`size\`; without one, the field is as long as the value needs.
       */
      function trimmed<Self>(options: {
        terminator?: number[];
        include?: boolean;
        pad?: number;
        size?: (self: Self, context: Context) => number;
      }): Processor<Self> {
        const { terminator = [], include, pad, size } = options;
        const step = terminator.length;
        const decode = (bytes: Uint8Array): Uint8Array => {
          for (let at = 0; step > 0 && at < bytes.length; at += step) {
            if (terminator.every((byte, i) => byte === bytes[at + i])) {
              return bytes.subarray(0, include ? at + step : at);
            }
          }
          let end = bytes.length;
          while (end > 0 && bytes[end - 1] === pad) end--;
          return bytes.subarray(0, end);
        };
        const encode = (bytes: Uint8Array, self: Self, context: Context): Uint8Array => {
          const ending = include ? [] : terminator;
          const length = size?.(self, context) ?? bytes.length + ending.length;
          if (bytes.length > length) throw new Error(\`\${bytes.length} bytes do not fit in \${length}\`);
          const stored = new Uint8Array(length).fill(pad ?? 0);
          stored.set(bytes);
          stored.set(ending.slice(0, length - bytes.length), bytes.length);
          if (decode(stored).length === bytes.length) return stored;
          throw new Error('the value would end elsewhere, because of the terminator or the padding');
        };
        return { decode, encode, keepsOriginal: true };
      }`,
  },
} satisfies Record<string, Helper>;

export type HelperName = keyof typeof HELPERS;
