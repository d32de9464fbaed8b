import { show } from '../../../io/errors';
import { badArgument } from '../../../io/options';
import { nearest } from '../../../io/spelling';
import { crcOf, type CrcParameters, type Sum } from './crc';
import { type CrcName, CRCS, parametersOf } from './crc-names';

/** A built-in checksum: a CRC, Adler-32, the low bits of the sum of the bytes, or their XOR. */
export type ChecksumName = CrcName | 'adler32' | `sum${8 | 16 | 32}` | 'xor8';

/** @internal */
export interface BuiltInSum {
  readonly bits: number;
  readonly sum: Sum;
}

/** So many bytes cannot carry Adler-32's sums past 31 bits. */
const ADLER_RUN = 3800;

function adler32(bytes: Uint8Array, at: number, end: number): number {
  let low = 1;
  let high = 0;
  while (at < end) {
    for (const stop = Math.min(at + ADLER_RUN, end); at < stop; at++) high += low += bytes[at];
    low %= 65521;
    high %= 65521;
  }
  return high * 65536 + low;
}

function byteSum(bits: number): Sum {
  return (bytes, at, end) => {
    let total = 0;
    for (; at < end; at++) total = (total + bytes[at]) | 0;
    return (total << (32 - bits)) >>> (32 - bits);
  };
}

function xor8(bytes: Uint8Array, at: number, end: number): number {
  let total = 0;
  for (; at < end; at++) total ^= bytes[at];
  return total;
}

const OTHERS = ['adler32', 'sum8', 'sum16', 'sum32', 'xor8'];

/** Fields that name one algorithm share its tables. */
const known = new Map<unknown, BuiltInSum>();

function named(name: string): BuiltInSum {
  const names = [...Object.keys(CRCS), ...OTHERS];
  if (!names.includes(name)) {
    // A bare 'crc16' stands for many, and a guess would be taken for the answer.
    const near = /^crc.?\d+$/.test(name) ? undefined : nearest(name, names);
    const advice = near
      ? `did you mean ${show(near)}?`
      : "give a name such as 'crc16-modbus', a CRC's parameters or a function";
    badArgument(`the algorithm ${show(name)} is unknown; ${advice}`);
  }
  const bits = +/\d+/.exec(name)![0];
  if (name.startsWith('crc')) return { bits, sum: crcOf(parametersOf(name as CrcName)) };
  return { bits, sum: name === 'adler32' ? adler32 : name === 'xor8' ? xor8 : byteSum(bits) };
}

/** @internal */
export function builtInSum(algorithm: ChecksumName | CrcParameters): BuiltInSum {
  if (typeof algorithm === 'object' && algorithm)
    return { bits: algorithm.width, sum: crcOf(algorithm) };
  if (!known.has(algorithm)) known.set(algorithm, named(String(algorithm)));
  return known.get(algorithm)!;
}
