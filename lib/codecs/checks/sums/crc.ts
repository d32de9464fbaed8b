import { show } from '../../../io/errors';
import { badArgument, checkChoice, checkCount, checkOptions } from '../../../io/options';

/** A CRC, in the terms of the catalogue of CRC RevEng. Values past 2^53 are bigints. */
export interface CrcParameters {
  /** The number of bits, from 1 to 64. */
  width: number;
  /** The polynomial, highest power first and without its top bit, as in `0x1021`. */
  poly: number | bigint;
  /** The register before the first byte, not reflected. Default: 0. */
  init?: number | bigint;
  /** Whether each byte is taken from its least significant bit. Default: false. */
  refin?: boolean;
  /** Whether the result is reflected. Default: as `refin`. */
  refout?: boolean;
  /** What the result is XORed with. Default: 0. */
  xorout?: number | bigint;
  /** The CRC of the text "123456789". If it is given, the other parameters must bear it out. */
  check?: number | bigint;
}

/** @internal Sums the bytes between two indexes. The result is a bigint above 32 bits. */
export type Sum = (bytes: Uint8Array, start: number, end: number) => number | bigint;

/** Reverses the order of the groups of `step` bits in a value of `width` bits. */
function reverse(value: bigint, width: number, step = 1): bigint {
  let result = 0n;
  for (let done = 0; done < width; done += step, value >>= BigInt(step))
    result = (result << BigInt(step)) | BigInt.asUintN(step, value);
  return result;
}

function swap(word: number): number {
  return (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);
}

function halves(value: bigint): [low: number, high: number] {
  return [Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n))];
}

/**
 * The register is held so that its lowest byte meets the next byte of data. For a reflected CRC
 * that is the usual way; any other has its bytes swapped. So one loop serves both kinds.
 */
function toRegister(value: bigint, width: number, refin: boolean): bigint {
  return refin ? reverse(value, width) : reverse(value << BigInt(64 - width), 64, 8);
}

/** The two halves of what a byte leaves in the register, when 0 to 7 more bytes follow it. */
function makeTables(poly: bigint, width: number, refin: boolean): [Int32Array, Int32Array] {
  const [low, high] = [new Int32Array(8 * 256), new Int32Array(8 * 256)];
  const top = 1n << BigInt(width);
  for (let bit = 0, remainder = poly; bit < 8; bit++) {
    const byte = refin ? 128 >> bit : 1 << bit;
    [low[byte], high[byte]] = halves(toRegister(remainder, width, refin));
    remainder <<= 1n;
    if (remainder & top) remainder ^= top | poly;
  }
  // A CRC is linear, so the single bits settle all other bytes.
  for (let byte = 3; byte < 256; byte++) {
    const lowest = byte & -byte;
    low[byte] = low[lowest] ^ low[byte ^ lowest];
    high[byte] = high[lowest] ^ high[byte ^ lowest];
  }
  for (let i = 0; i < 7 * 256; i++) {
    low[i + 256] = ((low[i] >>> 8) | (high[i] << 24)) ^ low[low[i] & 255];
    high[i + 256] = (high[i] >>> 8) ^ high[low[i] & 255];
  }
  return [low, high];
}

function wordAt(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

/** What four bytes leave in the register. `first` is the index of the last one's table. */
function slice(table: Int32Array, first: number, word: number): number {
  return (
    table[first + 768 + (word & 255)] ^
    table[first + 512 + ((word >>> 8) & 255)] ^
    table[first + 256 + ((word >>> 16) & 255)] ^
    table[first + (word >>> 24)]
  );
}

function narrowCrc(table: Int32Array, init: number, width: number, refin: boolean): Sum {
  return (bytes, at, end) => {
    let crc = init | 0;
    for (; at + 8 <= end; at += 8)
      crc = slice(table, 1024, crc ^ wordAt(bytes, at)) ^ slice(table, 0, wordAt(bytes, at + 4));
    for (; at < end; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 255];
    return refin ? crc >>> 0 : swap(crc) >>> (32 - width);
  };
}

function wideCrc([lows, highs]: Int32Array[], init: number[], width: number, refin: boolean): Sum {
  return (bytes, at, end) => {
    let low = init[0] | 0;
    let high = init[1] | 0;
    for (; at + 8 <= end; at += 8) {
      const first = low ^ wordAt(bytes, at);
      const second = high ^ wordAt(bytes, at + 4);
      low = slice(lows, 1024, first) ^ slice(lows, 0, second);
      high = slice(highs, 1024, first) ^ slice(highs, 0, second);
    }
    for (; at < end; at++) {
      const index = (low ^ bytes[at]) & 255;
      low = ((low >>> 8) | (high << 24)) ^ lows[index];
      high = (high >>> 8) ^ highs[index];
    }
    if (refin) return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
    return ((BigInt(swap(low) >>> 0) << 32n) | BigInt(swap(high) >>> 0)) >> BigInt(64 - width);
  };
}

/** @internal */
export function crcOf(parameters: CrcParameters): Sum {
  checkOptions(parameters, 'width poly init refin refout xorout check');
  const { width, refin = false, refout = refin } = parameters;
  checkCount('width', width, 1, 64);
  checkChoice('refin', refin, true, false);
  checkChoice('refout', refout, true, false);
  const given = (name: 'poly' | 'init' | 'xorout' | 'check', fallback?: number): bigint => {
    const value = parameters[name] ?? fallback;
    const exact = typeof value === 'bigint' || Number.isSafeInteger(value);
    if (exact && !(BigInt(value!) >> BigInt(width))) return BigInt(value!);
    const kind = width > 53 ? 'a bigint' : 'a whole number';
    return badArgument(`${name} must be ${kind} of up to ${width} bits, not ${show(value)}`);
  };
  const tables = makeTables(given('poly'), width, refin);
  const init = halves(toRegister(given('init', 0), width, refin));
  const xorout = given('xorout', 0);
  const mask = Number(xorout) | 0;
  const raw =
    width > 32 ? wideCrc(tables, init, width, refin) : narrowCrc(tables[0], init[0], width, refin);
  const sum: Sum = (bytes, start, end) => {
    let crc = raw(bytes, start, end);
    if (refin !== refout) crc = reverse(BigInt(crc), width);
    return width > 32 ? (crc as bigint) ^ xorout : (Number(crc) ^ mask) >>> 0;
  };
  if (parameters.check === undefined) return sum;
  const check = BigInt(
    sum(
      Uint8Array.from('123456789', (digit) => 48 + +digit),
      0,
      9,
    ),
  );
  if (check === given('check')) return sum;
  return badArgument(
    `these parameters give 0x${check.toString(16)} for "123456789", not the check`,
  );
}
