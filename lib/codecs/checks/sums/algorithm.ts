import { copyBytes } from '../../../io/bytes';
import type { Input } from '../../../io/input';
import { sameValue, showContent } from '../../core/compare';
import { keepDisagreement } from '../disagreement';
import { builtInSum, type ChecksumName } from './built-in';
import type { CrcParameters } from './crc';

/** A built-in checksum, a CRC's parameters, or a function from the covered bytes to the value. */
export type ChecksumAlgorithm<Self = never> =
  | ChecksumName
  | CrcParameters
  | ((bytes: Uint8Array, self: Self) => number | bigint | string | Uint8Array);

/** @internal `ChecksumOptions`, whatever the class. */
export interface SumOptions {
  from?: string;
  to?: string;
  fill?: number;
  targets?: boolean;
  decoded?: boolean;
  whole?: boolean;
  verify?: boolean | ((self: never) => boolean);
}

/** @internal Sums the bytes between two indexes. */
export type Summer = (bytes: Uint8Array, start: number, end: number, self: unknown) => unknown;

/** @internal */
export function summerOf(algorithm: ChecksumAlgorithm): Summer {
  if (typeof algorithm !== 'function') return builtInSum(algorithm).sum;
  // A user's function may keep or change what it is given.
  return (bytes, start, end, self) =>
    algorithm(copyBytes(bytes, start, end - start), self as never);
}

/** @internal Fails for a wrong checksum at an offset, or if told not to verify, notes it. */
export function checkSum(
  input: Input,
  stored: unknown,
  sum: unknown,
  at: number,
  verify: SumOptions['verify'] = true,
): void {
  if (sameValue(sum, stored)) return;
  const self = (): never => input.frame.owner.reveal() as never;
  const refuses =
    input.verify && (typeof verify === 'function' ? input.call(() => verify(self())) : verify);
  if (!refuses) return keepDisagreement(input, sum);
  const [found, computed] = [stored, sum].map((value) =>
    /number|bigint/.test(typeof value) && (value as number) >= 0
      ? `0x${(value as number).toString(16)}`
      : showContent(value),
  );
  input.fail('CHECKSUM', `the checksum is ${found}, but the bytes give ${computed}`, at);
}
