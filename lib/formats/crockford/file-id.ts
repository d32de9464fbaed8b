import { sha256 } from '@noble/hashes/sha2';
import { BinaryError, type ByteSource, DecodeError } from 'bytetag';
import { type Base32Options, fromBase32, toBase32 } from './base32';
import { viewOf } from './bytes';

const HASH_SIZE = 8;
const SIZE = HASH_SIZE + 8;

/** Names a file by the first 8 bytes of its SHA-256 and a 64-bit number. */
export class FileId {
  /** The first 8 bytes of the file's SHA-256. */
  readonly hash: Uint8Array;
  /** An unsigned 64-bit number of the caller's choice, such as a row in a database. */
  readonly number: bigint;

  /** Makes an identifier from its parts. The 8 bytes of `hash` are copied. */
  constructor(hash: ByteSource, number: number | bigint) {
    this.hash = viewOf(hash).slice();
    if (this.hash.length !== HASH_SIZE) {
      const reason = `hash must be ${HASH_SIZE} bytes long, got ${this.hash.length}`;
      throw new BinaryError('BAD_ARGUMENT', reason);
    }
    const exact = typeof number === 'bigint' || Number.isSafeInteger(number);
    if (!exact || number < 0 || number >= 2n ** 64n) {
      const reason = `number must be a safe integer or a bigint, from 0 to 2^64 - 1, got ${number}`;
      throw new BinaryError('BAD_ARGUMENT', reason);
    }
    this.number = BigInt(number);
  }

  /** Makes the identifier of a file's content. */
  static of(data: ByteSource, number: number | bigint): FileId {
    return new FileId(sha256(viewOf(data)).subarray(0, HASH_SIZE), number);
  }

  /** Reads the 16 bytes that `toBytes` gives. */
  static fromBytes(source: ByteSource): FileId {
    const bytes = viewOf(source);
    if (bytes.length !== SIZE) {
      throw new DecodeError(
        'BAD_LENGTH',
        `a file identifier is ${SIZE} bytes, got ${bytes.length}`,
      );
    }
    const number = new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(HASH_SIZE);
    return new FileId(bytes.subarray(0, HASH_SIZE), number);
  }

  /** Parses the text that `toString` gives, forgiving what `fromBase32` forgives. */
  static fromString(text: string): FileId {
    const bytes = fromBase32(text);
    if (bytes.length !== SIZE) {
      const digits = Math.ceil((bytes.length * 8) / 5);
      throw new DecodeError('BAD_TEXT', `a file identifier has 26 digits, got ${digits}`);
    }
    return FileId.fromBytes(bytes);
  }

  /** Whether `data` has this hash. Eight bytes catch accidents, not a determined forger. */
  matches(data: ByteSource): boolean {
    return this.equals(FileId.of(data, this.number));
  }

  /** Whether both identifiers have the same hash and number. */
  equals(other: FileId): boolean {
    return this.number === other.number && this.hash.every((byte, i) => byte === other.hash[i]);
  }

  /** The 16 bytes: the hash, then the number, big-endian. */
  toBytes(): Uint8Array {
    const bytes = new Uint8Array(SIZE);
    bytes.set(this.hash);
    new DataView(bytes.buffer).setBigUint64(HASH_SIZE, this.number);
    return bytes;
  }

  /** The 26 Base 32 digits of `toBytes`. */
  toString(options?: Base32Options): string {
    return toBase32(this.toBytes(), options);
  }

  /** The text form, for `JSON.stringify`. */
  toJSON(): string {
    return this.toString();
  }
}
