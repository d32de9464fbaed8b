import { emitFill } from '../../compile/filler';
import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { LATIN1 } from '../../io/encodings';
import { show } from '../../io/errors';
import { type Input, startsWith } from '../../io/input';
import { badArgument } from '../../io/options';
import { afterBytes, Coder, emitForced, Filter } from '../core/coder';
import { sameValue, showContent } from '../core/compare';
import { CoderFactory, itemLayer, type Layer } from '../core/factory';
import { force } from '../core/lazy';
import type { Shape } from '../core/shape';
import { DECIDES, LOOKS, LOOKS_UP } from '../core/traits';
import { type Signature, signatureBytes } from '../values/signature';
import { Draft } from '../writing/draft';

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
    this.traits = DECIDES;
  }

  read(input: Input): unknown {
    const { bytes, text } = this;
    const found = input.borrow(bytes.length);
    if (startsWith(found, 0, bytes)) return text ?? bytes.slice();
    const seen = text === undefined ? found : LATIN1.decode(found, false);
    const reason = `expected ${showContent(text ?? bytes)}, found ${showContent(seen)}`;
    input.fail('BAD_MAGIC', reason, input.position - bytes.length);
  }

  write(draft: Draft, value: unknown): unknown {
    draft.put(this.bytes);
    return sameValue(value, this.text ?? this.bytes)
      ? undefined
      : (this.text ?? this.bytes.slice());
  }

  override emitRead(code: ReadProgram): string {
    const { bytes, text } = this;
    const at = code.fixed(bytes.length);
    bytes.forEach((byte, i) => code.refuseIf(`b[${at}+${i}]!==${byte}`));
    return code.constant(text ?? bytes) + (text === undefined ? '.slice()' : '');
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const { bytes, text } = this;
    bytes.forEach((byte) => emitFill(code, '1', byte));
    return value === 'undefined' ? undefined : emitUnlessSame(code, value, text ?? bytes.slice());
  }

  override end(start: number): number {
    return afterBytes(start, this.bytes.length);
  }
}

/** @internal A value that is always the same, stored as `inner` stores it. */
export class MagicCoder extends Filter {
  constructor(
    inner: Coder,
    readonly value: unknown,
  ) {
    super(inner);
    this.traits |= DECIDES;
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

  write(draft: Draft, value: unknown): unknown {
    this.inner.write(draft, this.value);
    return sameValue(value, this.value) ? undefined : this.value;
  }

  override emitRead(code: ReadProgram): string {
    const found = emitForced(code, this.inner);
    code.refuseIf(emitDiffers(code, found, this.value));
    return found;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    this.inner.emitWrite(code, code.constant(this.value));
    return emitUnlessSame(code, value, this.value);
  }
}

function emitDiffers(code: Program, value: string, magic: unknown): string {
  const constant = code.constant(magic);
  return `${value}!==${constant}&&!${code.constant(sameValue)}(${value},${constant})`;
}

function emitUnlessSame(code: Program, value: string, magic: unknown): string {
  return code.let(`${emitDiffers(code, value, magic)}?${code.constant(magic)}:undefined`);
}

function bindMagic(magic: Signature | number | bigint, inner: Coder): Coder {
  if (inner instanceof SignatureCoder) return inner;
  const numeric = typeof magic === 'number' || typeof magic === 'bigint';
  const { kind } = inner.shape;
  const widened =
    kind === 'bigint' && Number.isSafeInteger(magic) ? BigInt(magic as number) : magic;
  const value = kind === 'bytes' && !numeric ? signatureBytes(magic) : widened;
  try {
    if (!inner.derives.length && !(inner.traits & (LOOKS | LOOKS_UP)))
      inner.write(new Draft(16), value);
  } catch {
    badArgument(`the magic ${show(magic)} does not fit the field`);
  }
  return new MagicCoder(inner, value);
}

/** @internal What `@Magic` makes of a property, or puts before a class's fields. */
export function magicLayer(magic: Signature | number | bigint): Layer {
  const value = new CoderFactory((binder) => {
    if (typeof magic !== 'number' && typeof magic !== 'bigint') return new SignatureCoder(magic);
    badArgument(
      binder.name
        ? 'a number in @Magic goes with an integer decorator, such as @U32'
        : 'a number has no width; put this @Magic on a property with an integer decorator',
    );
  });
  return { ...itemLayer((inner) => bindMagic(magic, inner)), value };
}
