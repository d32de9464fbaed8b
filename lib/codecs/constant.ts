import { asBytes, type ByteSource, isBytes, toHex } from '../io/bytes';
import { LATIN1 } from '../io/encodings';
import { show } from '../io/errors';
import { type Input, startsWith } from '../io/input';
import { badArgument } from '../io/options';
import type { Output } from '../io/output';
import { afterBytes, Coder, Wrapper } from './coder';
import { force } from './lazy';
import { sameValue } from './compare';
import type { Shape } from './shape';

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

/** @internal Describes a value: bytes by their content, and a long number in hex too. */
export function showContent(value: unknown): string {
  if (Number.isInteger(value) && (value as number) > 0xfff)
    return `${value} (0x${(value as number).toString(16)})`;
  return isBytes(value) ? toHex(value.subarray(0, 32), ' ') : show(value);
}

/** @internal Constant bytes. Their value is the text that they were given as, or else the bytes. */
export class SignatureCoder extends Coder {
  readonly shape: Shape;
  readonly bytes: Uint8Array;
  readonly text: string | undefined;

  constructor(signature: Signature) {
    super();
    this.bytes = signatureBytes(signature);
    this.text = typeof signature === 'string' ? signature : undefined;
    this.shape = { kind: this.text === undefined ? 'bytes' : 'string' };
  }

  read(input: Input): unknown {
    const { bytes, text } = this;
    const found = input.borrow(bytes.length);
    if (startsWith(found, 0, bytes)) return text ?? bytes.slice();
    const seen = text === undefined ? found : LATIN1.decode(found, false);
    const reason = `expected ${showContent(text ?? bytes)}, found ${showContent(seen)}`;
    input.fail('BAD_MAGIC', reason, input.position - bytes.length);
  }

  write(output: Output, value: unknown): unknown {
    output.put(this.bytes);
    return sameValue(value, this.text ?? this.bytes)
      ? undefined
      : (this.text ?? this.bytes.slice());
  }

  override end(start: number): number {
    return afterBytes(start, this.bytes.length);
  }
}

/** @internal A value that is always the same, stored as `inner` stores it. */
export class MagicCoder extends Wrapper {
  constructor(
    inner: Coder,
    readonly value: unknown,
  ) {
    super(inner);
  }

  read(input: Input): unknown {
    const start = input.here;
    const found = force(this.inner.read(input));
    if (sameValue(found, this.value)) return found;
    input.fail(
      'BAD_MAGIC',
      `expected ${showContent(this.value)}, found ${showContent(found)}`,
      start,
    );
  }

  write(output: Output, value: unknown): unknown {
    this.inner.write(output, this.value);
    return sameValue(value, this.value) ? undefined : this.value;
  }
}

/** @internal A value that takes no bytes. */
export class ConstantCoder extends Coder {
  readonly shape: Shape;

  constructor(readonly value: unknown) {
    super();
    this.shape = { kind: 'constant', value };
  }

  read(): unknown {
    return this.value;
  }

  write(output: Output, value: unknown): void {
    if (!Object.is(value, this.value)) output.refuse(show(this.value), value);
  }

  override end(start: number): number {
    return start;
  }
}
