import { createHash } from 'node:crypto';
import {
  Assert,
  Bytes,
  codec,
  encode,
  Field,
  I32,
  I64,
  Length,
  Timestamp,
  toHex,
  U32,
} from 'bytetag';
import { varBytes, varList } from 'bytetag/formats/bitcoin';

/** No block of this layout is larger, so neither is any count or script in it. */
const LIMIT = { max: 1_000_000 };

function doubleSha256(...parts: Uint8Array[]): Uint8Array {
  const once = createHash('sha256');
  for (const part of parts) once.update(part);
  return new Uint8Array(createHash('sha256').update(once.digest()).digest());
}

/** A hash as block explorers show it: in hex, the last byte first. */
export function showHash(hash: Uint8Array): string {
  return toHex(Uint8Array.from(hash).reverse());
}

/** Spends an output of an earlier transaction. */
export class Input {
  @Length(32) @Bytes previousTransaction: Uint8Array = new Uint8Array(32);
  @U32 previousIndex = 0xffffffff;
  @Field(varBytes(LIMIT)) script: Uint8Array = new Uint8Array();
  @U32 sequence = 0xffffffff;
}

/** An amount, and the script that says who may spend it. */
export class Output {
  @I64 satoshis = 0n;
  @Field(varBytes(LIMIT)) script: Uint8Array = new Uint8Array();
}

/** A transaction in the original layout, without segregated witnesses. */
export class Transaction {
  @I32 version = 1;
  @Assert((inputs) => inputs.length > 0, 'no inputs, which marks the witness layout')
  @Field(varList(Input, LIMIT))
  inputs: Input[] = [];
  @Field(varList(Output, LIMIT)) outputs: Output[] = [];
  @U32 lockTime = 0;

  /** The transaction's identifier. */
  hash(): Uint8Array {
    return doubleSha256(encode(this));
  }
}

/** The 80 bytes that miners hash. */
export class Header {
  @I32 version = 1;
  @Length(32) @Bytes previousBlock: Uint8Array = new Uint8Array(32);
  @Length(32) @Bytes merkleRoot: Uint8Array = new Uint8Array(32);
  @Timestamp(codec.u32) time = new Date(0);
  @U32 bits = 0;
  @U32 nonce = 0;

  /** The block's identifier. */
  hash(): Uint8Array {
    return doubleSha256(encode(this));
  }
}

/** A header and its transactions. */
export class Block {
  @Field(Header) header = new Header();
  @Field(varList(Transaction, LIMIT)) transactions: Transaction[] = [];

  /** What `header.merkleRoot` must be for these transactions. */
  computeMerkleRoot(): Uint8Array {
    let level = this.transactions.map((transaction) => transaction.hash());
    while (level.length > 1) {
      const next: Uint8Array[] = [];
      // An odd hash at the end is paired with itself.
      for (let i = 0; i < level.length; i += 2) {
        next.push(doubleSha256(level[i]!, level[i + 1] ?? level[i]!));
      }
      level = next;
    }
    return level[0] ?? new Uint8Array(32);
  }
}
