import { BinaryError, type Codec, codec, type Type } from 'bytetag';
import { failAt, kindOf } from '../errors';
import {
  atMost,
  type IntegerOptions,
  type IntegerOptionsAs,
  type IntegerValue,
  leb128,
  type MaxOptions,
} from '../integers';
import { record } from '../record';

export type { IntegerOptions, IntegerValue, MaxOptions };

/** One exception in the chain that a server reports. */
export interface ServerException {
  /** The name of its Java class. */
  className: string | null;
  /** Its message. */
  message: string | null;
}

/** The body of an error response. */
export interface ErrorResponse {
  /** The chain of exceptions, in the order sent. */
  exceptions: ServerException[];
  /** The exception as Java serialized it. */
  serialized: Uint8Array | null;
}

/** The server writes -1 for null, but takes any negative length for it. */
const lengthOrNull = codec.convert(codec.i32be, {
  read: (length) => Math.max(length, -1),
  write: (length) => length,
});

function orNull<T>(type: Codec<T>): Codec<T | null> {
  return codec.nullable(type, { sentinel: -1, storedAs: lengthOrNull });
}

/**
 * UTF-8 text after a 32-bit length, where a negative one is `null`.
 * @example decode(str(), fromHex('00000002 6869')); // => 'hi'
 */
export function str(options?: MaxOptions): Codec<string | null> {
  return orNull(codec.str({ prefix: atMost(codec.i32be, options) }));
}

/**
 * Bytes after a 32-bit length, where a negative one is `null`.
 * @example decode(bytes(), fromHex('ffffffff')); // => null
 */
export function bytes(options?: MaxOptions): Codec<Uint8Array | null> {
  return orNull(codec.bytes({ prefix: atMost(codec.i32be, options) }));
}

/**
 * An integer inside a record: 64 bits, as zigzag LEB128.
 * @example decode(zigzag(), fromHex('03')); // => -2
 */
export function zigzag<const O extends IntegerOptions = object>(
  options?: IntegerOptionsAs<O>,
): Codec<IntegerValue<O>> {
  return leb128<O>('zigzag', 64, options);
}

/**
 * UTF-8 text inside a record, after a zigzag length.
 * @example decode(zigzagStr(), fromHex('04 6869')); // => 'hi'
 */
export function zigzagStr(options?: MaxOptions): Codec<string> {
  return codec.str({ prefix: atMost(zigzag(), options) });
}

/**
 * Bytes inside a record, after a zigzag length.
 * @example decode(zigzagBytes(), fromHex('02 ff')); // => Uint8Array.of(255)
 */
export function zigzagBytes(options?: MaxOptions): Codec<Uint8Array> {
  return codec.bytes({ prefix: atMost(zigzag(), options) });
}

function checkExceptions(list: unknown): ServerException[] {
  const isText = (value: unknown): boolean => value === null || typeof value === 'string';
  if (!Array.isArray(list)) {
    throw new BinaryError('BAD_VALUE', `expected an array, got ${kindOf(list)}`);
  }
  return list.map((item: Partial<ServerException> | null, index) => {
    const { className, message, ...others } = item ?? {};
    if (isText(className) && isText(message) && !Object.keys(others).length) {
      return { className: className ?? null, message: message ?? null };
    }
    const reason = `exception ${index} must have just a className and a message, as text or null`;
    throw new BinaryError('BAD_VALUE', reason);
  });
}

/** Each exception follows the byte 1, and the byte 0 ends them. */
function exceptions(text: Codec<string | null>): Codec<ServerException[]> {
  return codec.custom<ServerException[]>({
    read(reader) {
      const field = (name: string): string | null => reader.within(name, () => reader.read(text));
      const exception = (): ServerException => ({
        className: field('className'),
        message: field('message'),
      });
      const list: ServerException[] = [];
      for (let more; (more = reader.u8());) {
        if (more > 1) failAt(reader, reader.position - 1, `expected the byte 0 or 1, got ${more}`);
        list.push(reader.within(list.length, exception));
      }
      return list;
    },
    write(writer, list) {
      if (!Array.isArray(list)) writer.fail(`expected an array, got ${kindOf(list)}`);
      for (const [index, item] of list.entries()) {
        writer.u8(1).within(index, () => {
          if (!item || typeof item !== 'object') {
            writer.fail(`expected an exception, got ${kindOf(item)}`);
          }
          for (const name of ['className', 'message'] as const) {
            writer.within(name, () => writer.write(item[name], { type: text }));
          }
        });
      }
      writer.u8(0);
    },
    toPlain: checkExceptions,
    fromPlain: checkExceptions,
  });
}

/**
 * What follows the status byte and the session of an error. `max` limits each string and the bytes.
 * @example decode(errorResponse(), fromHex('00 ffffffff')).exceptions; // => []
 */
export function errorResponse(options?: MaxOptions): Type<ErrorResponse> {
  return record<ErrorResponse>('ErrorResponse', {
    exceptions: exceptions(str(options)),
    serialized: bytes(options),
  });
}
