import { asBytes, type ByteSource } from '../../io/bytes';
import { LATIN1 } from '../../io/encodings';
import { show } from '../../io/errors';
import { badArgument } from '../../io/options';

/** A run of constant bytes: Latin-1 text, bytes, or a list of byte values. */
export type Signature = string | ByteSource | readonly number[];

/** @internal */
export function signatureBytes(signature: Signature): Uint8Array {
  if (typeof signature === 'string') {
    return LATIN1.encode(signature) ?? badArgument(`${show(signature)} is not Latin-1; give bytes`);
  }
  if (!Array.isArray(signature)) return Uint8Array.from(asBytes(signature as ByteSource));
  const bytes = Uint8Array.from(signature);
  return bytes.every((byte, i) => byte === signature[i])
    ? bytes
    : badArgument('a byte is 0 to 255');
}
