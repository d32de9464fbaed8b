import { misfits } from '../../compile/write-program';
import type { Coder, Wrapper } from '../core/coder';
import { type Count, largestOf, PrefixCount } from '../operands/count';
import { NumberCoder } from '../values/number';
import { VarintCoder } from '../values/varint';

function emitInRange(coder: Coder, value: string, bits: number, min: number, max: number): string {
  if (coder.shape.kind === 'bigint')
    return `BigInt.as${min ? 'Int' : 'Uint'}N(${bits},${value})===${value}`;
  return `Number.isInteger(${value})&&${value}>=${min}&&${value}<=${max}`;
}

function emitShortEnough(coder: Coder, value: string): string | undefined {
  const { kind } = coder.shape;
  const counted = kind === 'map' ? (coder as Wrapper).inner : coder;
  const { count, exact } = counted as { count?: Count; exact?: boolean };
  // In the encodings that are built in, text has no fewer bytes than code units.
  if (!count || !(exact || /bytes|array|map/i.test(kind))) return undefined;
  const isBounded =
    count instanceof PrefixCount && count.coder.integer && typeof count.scale.includes === 'number';
  const most = isBounded ? largestOf(count) : count.fixed;
  return most >= 0 ? `${value}.${kind === 'map' ? 'size' : 'length'}<=${most}` : undefined;
}

/** @internal A condition that fails only if a union's case is sure to refuse a value of its kind. */
export function emitMayHold(coder: Coder, value: string): string {
  const { integer } = coder;
  if (integer) return `!(${misfits(value, 8 * integer.size, integer.signed)})`;
  if (coder instanceof VarintCoder) {
    const { bits, min, max } = coder.format;
    return emitInRange(coder, value, bits, min, max);
  }
  if (!(coder instanceof NumberCoder)) return emitShortEnough(coder, value) ?? 'true';
  const { kind, size, min, max } = coder.format;
  if (kind !== 'f') return emitInRange(coder, value, 8 * size, min, max);
  return `!(Math.abs(${value})>${max}&&isFinite(${value}))`;
}

/** @internal Whether a union's case is an integer that is sure to refuse a number. */
export function isOutOfRange(coder: Coder, value: unknown): boolean {
  const isInteger =
    coder instanceof VarintCoder || (coder instanceof NumberCoder && coder.format.kind !== 'f');
  if (!isInteger || typeof value !== 'number') return false;
  return !Number.isInteger(value) || value < coder.format.min || value > coder.format.max;
}
