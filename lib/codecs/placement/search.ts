import type { WriteProgram, Written } from '../../compile/write-program';
import { plural } from '../../io/errors';
import { type Input, startsWith } from '../../io/input';
import { checkCount, checkOptions } from '../../io/options';
import { Attempt, checkMismatch } from '../containers/attempt';
import { freezeFrom, readsAt } from '../containers/claims';
import { type Coder, Wrapper } from '../core/coder';
import { type Binder, type Layer, layer } from '../core/factory';
import { keepText, keptText } from '../core/hidden-text';
import { JUMPS, OVERLAYS, PACKED } from '../core/traits';
import { signatureBytes } from '../values/signature';
import type { Draft } from '../writing/draft';
import { readAt } from './jump';
import { mayBeInBits } from './options';
import { PLACER } from './placer';
import { NO_OFFSET } from './table/offset-slots';
import { TableProgram } from './table/program';
import { NO_RULES } from './table/site';
import { expectOverlay, Target } from './target';

/** A position that is found by searching backwards from the end. */
export interface SignatureSearch {
  /** The bytes that the value starts with. The last place at which the value then reads is taken. */
  search: string | Uint8Array | readonly number[];
  /** The furthest from the end that it may start. Default: anywhere. */
  max?: number;
}

/** The hidden count of the signatures behind the value's own, at which it did not read. */
const PASSED = 'passed';

/** How many bytes are looked through at a time. */
const STRETCH = 2 ** 16;

/** A value that starts with a signature near the end, as the last record of a ZIP archive does. */
class SearchCoder extends Wrapper {
  override readonly surrounds = true;
  override placer = PLACER;
  private readonly signature: Uint8Array;
  private readonly max: number;
  private readonly kind: string;

  constructor(binder: Binder, inner: Coder, options: SignatureSearch) {
    super(inner);
    checkOptions(options, 'search max');
    this.signature = signatureBytes(options.search);
    checkCount("the signature's length", this.signature.length, 1);
    this.max = options.max === undefined ? Infinity : checkCount('max', options.max, 1);
    this.kind = binder.unique('place');
    this.traits |= JUMPS | OVERLAYS | (mayBeInBits(binder) ? PACKED : 0);
  }

  read(input: Input): unknown {
    const { home, position: from } = input;
    if (home.end === Infinity) input.starve(Infinity);
    let failure: unknown;
    let passed = 0;
    for (const position of this.candidates(input)) {
      const attempt = new Attempt(input);
      try {
        const value = readAt(input, this.inner, { position, from, kind: this.kind });
        if (passed) keepText(input, PASSED, passed);
        home.reach = home.end;
        home.ownsRest = true;
        return value;
      } catch (error) {
        checkMismatch(input, error);
        failure ??= error;
        attempt.fail();
        passed++;
      }
    }
    if (failure) throw (input.shared.failure = failure);
    const stretch = plural(Math.min(this.max, home.end - input.origin));
    return input.fail('BAD_MAGIC', `the signature is nowhere in the last ${stretch}`, home.end);
  }

  /** The absolute offsets of the signature, from the last to the first. */
  private *candidates(input: Input): Generator<number> {
    const { signature } = this;
    const { end } = input.home;
    const least = Math.max(input.origin, end - this.max);
    const cursor = input.fork();
    cursor.setEnd(end);
    for (let past = end - signature.length + 1; past > least; past -= STRETCH) {
      const start = Math.max(past - STRETCH, least);
      cursor.seek(start);
      const bytes = cursor.borrow(past - start + signature.length - 1);
      for (let i = past - start; i--;) if (startsWith(bytes, i, signature)) yield start + i;
    }
  }

  write(draft: Draft, value: unknown): unknown {
    expectOverlay(draft);
    const next = (position: number): number => position;
    const demands = {
      last: true,
      searched: true,
      step: this.inner.grid,
      next,
      reaches: (): boolean => true,
    };
    const target = new Target(draft, this.inner, value, this.kind, demands);
    let passed = Number(keptText(draft, PASSED) ?? 0);
    const [bookmark, { origin }] = [draft.bookmark(), draft];
    (draft.home.after ??= []).push(() => {
      const { position } = target.piece;
      const bytes = draft.bytes.subarray(position - draft.base, draft.pos);
      freezeFrom(draft, position);
      // An edit may have made the value read at a signature where it did not.
      const isHarmless = (distance: number): boolean =>
        passed-- > 0 && !bookmark.resume(() => readsAt(draft, this.inner, position + distance));
      const problem =
        position < origin ? 'it lies before its origin' : this.problemWith(bytes, isHarmless);
      if (problem)
        target.complain(`it would not be found again, as ${problem}`, position, 'BAD_VALUE');
    });
    return target.corrected;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const { inner, kind } = this;
    if (!(code instanceof TableProgram && code.inField && code.takes(inner, false)))
      return super.emitWrite(code, value);
    const isFound = (bytes: Uint8Array): boolean => !this.problemWith(bytes);
    return code.emitTarget(inner, value, kind, NO_OFFSET, { ...NO_RULES, last: true, isFound });
  }

  /** `bytes` run from the value's start to the end. `isHarmless` is asked about each later signature. */
  private problemWith(
    bytes: Uint8Array,
    isHarmless?: (distance: number) => boolean,
  ): string | undefined {
    const { signature, max } = this;
    if (!startsWith(bytes, 0, signature)) return 'it does not start with the signature';
    if (bytes.length > max) return `it starts more than ${plural(max)} before the end`;
    for (let i = 1; i < bytes.length; i++) {
      if (startsWith(bytes, i, signature) && !isHarmless?.(i))
        return `the signature occurs again ${plural(i)} later`;
    }
    return undefined;
  }

  override end(): number {
    return NaN;
  }
}

/** @internal */
export function searchLayer(options: SignatureSearch): Layer {
  return layer((inner, binder) => new SearchCoder(binder, inner, options));
}
