/** Why an operation failed. Codes are stable; messages may improve. */
export type ErrorCode =
  | 'END_OF_INPUT'
  | 'TRAILING_BYTES'
  | 'BAD_MAGIC'
  | 'BAD_TEXT'
  | 'BAD_LENGTH'
  | 'BAD_OFFSET'
  | 'BAD_VALUE'
  | 'OUT_OF_RANGE'
  | 'UNKNOWN_TAG'
  | 'CHECKSUM'
  | 'ASSERTION'
  | 'CALLBACK'
  | 'CONFLICT'
  | 'LIMIT'
  | 'BAD_MODEL'
  | 'BAD_ARGUMENT';

/** Where an error happened, and what led to it. */
export interface ErrorDetails {
  /** The trail of fields, such as `Png.chunks[3].data`. */
  path?: string;
  /** The absolute byte offset. */
  offset?: number;
  /** What a callback threw. */
  cause?: unknown;
}

function locate(reason: string, path: string, offset: number | undefined): string {
  const at = offset === undefined ? '' : `at byte ${offset} (0x${offset.toString(16)})`;
  const trail = path.length > 200 ? `${path.slice(0, 80)}…${path.slice(-80)}` : path;
  const place = `${trail} ${at}`.trim();
  return place ? `${place}: ${reason}` : reason;
}

/** The base of every error that bytetag throws for bad bytes, bad values or a bad model. */
export class BinaryError extends Error {
  /** The kind of failure. */
  readonly code: ErrorCode;
  /** The message without its path and offset. */
  readonly reason: string;
  /** The trail of fields, such as `Png.chunks[3].data`. Empty outside any model. */
  readonly path: string;
  /** The absolute byte offset, where bytes are involved. */
  readonly offset: number | undefined;

  constructor(code: ErrorCode, reason: string, details: ErrorDetails = {}) {
    const { path = '', offset, cause } = details;
    super(locate(reason, path, offset), cause === undefined ? undefined : { cause });
    this.code = code;
    this.reason = reason;
    this.path = path;
    this.offset = offset;
  }
}

/** The bytes are short, overlong or malformed. */
export class DecodeError extends BinaryError {}

/** The value cannot be written so that it reads back the same. */
export class EncodeError extends BinaryError {}

/** The model is declared wrongly. The message names the fix. */
export class SchemaError extends BinaryError {}

// Literal names survive minification, and on the prototype they are in place for the stack trace.
BinaryError.prototype.name = 'BinaryError';
DecodeError.prototype.name = 'DecodeError';
EncodeError.prototype.name = 'EncodeError';
SchemaError.prototype.name = 'SchemaError';

/** @internal Renders any value for a message: short, and with no control characters. */
export function show(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value).replace(
      /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g,
      (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  }
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return `the function ${value.name}`.trim();
  if (typeof value !== 'object' || value === null) return String(value);
  const name = (Object.getPrototypeOf(value) as object | null)?.constructor?.name;
  return name && name !== 'Object' ? `an instance of ${name}` : 'a plain object';
}

/** @internal A count with its unit: "1 byte", "2 bytes". */
export function plural(count: number, unit = 'byte'): string {
  return `${count} ${unit}${count === 1 ? '' : 's'}`;
}
