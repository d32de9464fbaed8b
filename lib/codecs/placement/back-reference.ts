import { GIVE_UP } from '../../compile/program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { DecodeError } from '../../io/errors';
import { type Fields, Frame } from '../../io/frame';
import { Input } from '../../io/input';
import { integerAt } from '../../io/integer';
import { badArgument, checkCount, checkOptions } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { type Coder, Wrapper } from '../core/coder';
import { sameData } from '../core/compare';
import { type Binder, CoderFactory } from '../core/factory';
import { keepText, keptText } from '../core/hidden-text';
import { force } from '../core/lazy';
import { ASKS_UP, JUMPS, LOOKS, PACKED } from '../core/traits';
import { bindInteger } from '../operands/count';
import { ALL_CODE, type Draft, giveUpKept } from '../writing/draft';
import { type Copies, copiesOf } from './copies';
import { emitOnce } from './emitted-jump';
import { readAt } from './jump';

/** Options of `codec.backReference`. */
export interface BackReferenceOptions {
  /** The high bits that are all set in a reference, and never in a value's first bytes. */
  mark: number;
}

/** A reference that fails may break the next, and so on. After these passes, all are written in full. */
const MOST_HOPEFUL_PASSES = 8;

/** A value in full, or the marked offset of an earlier copy. Its bytes are no piece of their own. */
class BackReferenceCoder extends Wrapper {
  private readonly mark: number;
  /** The least offset that would run into the mark. */
  private readonly limit: number;
  private readonly size: number;
  private readonly kind: string;

  constructor(
    binder: Binder,
    private readonly offset: Coder,
    value: Coder,
    options: BackReferenceOptions,
  ) {
    super(value);
    checkOptions(options, 'mark');
    this.size = offset.end(0) / 8;
    if (offset.traits || offset.shape.kind !== 'number' || !(this.size <= 6))
      badArgument('a reference must be a plain number of fixed width, up to 6 bytes');
    this.mark = checkCount('mark', options?.mark, 1, 256 ** this.size - 1);
    this.limit = 256 ** this.size - this.mark;
    if (Math.log2(this.limit) % 1)
      badArgument('mark must be the highest bits of the number, as 0xc000 is');
    this.kind = binder.unique('reference');
    this.traits = (this.traits & ~PACKED) | JUMPS;
    // A copy is read on write, and must see derived fields as they will be saved.
    if (this.namesField) this.traits |= LOOKS;
  }

  /** The offset that the next bytes name, if they are a reference. */
  private peek(input: Input): number | undefined {
    if (!input.has(this.size)) return undefined;
    const { integer } = this.offset;
    const stored =
      integer && input.pos + this.size <= input.lim
        ? integerAt(input.bytes, input.pos, integer, input.le)
        : (this.offset.read(input.fork()) as number);
    return stored >= this.mark ? stored - this.mark : undefined;
  }

  read(input: Input): unknown {
    input.closeBits();
    const { position: from, origin } = input;
    const offset = this.peek(input);
    if (offset === undefined) {
      const value = this.inner.read(input);
      input.closeBits();
      return value;
    }
    const position = origin + offset;
    if (position >= from)
      input.fail('BAD_OFFSET', `the reference leads to byte ${position}, not to an earlier one`);
    input.trace('(offset)', this.offset);
    keepText(input, this.kind, offset);
    // Each copy must end before its reference, so that references cannot form a cycle.
    const earlier = input.fork();
    earlier.home = { start: origin, end: from, reach: 0, keeper: undefined };
    return readAt(earlier, this.inner, { position, from, kind: this.kind, isCopy: true });
  }

  /** A value that was read as a reference stays one while an earlier copy of it is left. */
  write(draft: Draft, value: unknown): unknown {
    draft.closeBits();
    const { origin, position, pos } = draft;
    const copies = copiesOf(draft);
    const kept = keptText(draft, this.kind);
    const { inReference } = copies;
    draft.placed++;
    if (kept ?? inReference) {
      const copy = this.findCopy(draft, copies, kept ? origin + Number(kept) : NaN, value);
      if (copy !== undefined) return void this.offset.write(draft, this.mark + copy - origin);
    }
    copies.inReference ||= !!kept;
    const written = this.inner.write(draft, value);
    draft.closeBits();
    copies.inReference = inReference;
    if (draft.pos - pos > this.size) copies.add(value, position);
    if (this.looksLikeReference(draft, pos))
      draft.complain('BAD_VALUE', 'its first bytes could read back as a reference', position);
    return written;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (!code.owner || this.inner.traits & PACKED) return super.emitWrite(code, value);
    const [copies, written] = [emitOnce(code, copiesOf), code.let()];
    code.block(`if(${code.kept(this.kind)}||${copies}.inReference)`, () =>
      code.emit(`${written}=${super.emitWrite(code, value)};`),
    );
    code.block('else', () => {
      const start = code.let('p');
      code.emit('io.placed++;');
      code.emit(`${written}=${this.inner.emitWrite(code, value)};`);
      code.flush();
      code.emit(`if(p-${start}>${this.size})${copies}.add(${value},io.base+${start});`);
      code.emit(`io.pos=p;io.le=${code.le};`);
      code.giveUpIf(`${code.constant(this)}.looksLikeReference(io,${start})`);
    });
    return written;
  }

  /** The absolute offset of a copy that a reference can name. The one at `old` comes first. */
  private findCopy(draft: Draft, copies: Copies, old: number, value: unknown): number | undefined {
    const { home, origin, position } = draft;
    const isNear = (at: number): boolean => at - origin < this.limit;
    if (home.arrangement?.isFlushing)
      return this.hopeFor(draft, [old, copies.find(value)].filter(isNear), value);
    const suits = (at: number): boolean => isNear(at) && this.judge(draft, at, position, value);
    return suits(old) ? old : [copies.find(value)].find(suits);
  }

  /** As `liesAt`. Generated code's reserved bytes cannot be pinned, so the answer must hold in the end too. */
  private judge(draft: Draft, position: number, end: number, value: unknown): boolean {
    const ask = (): boolean => this.liesAt(draft, position, end, value);
    const answer = ask();
    if (draft.code !== ALL_CODE) return answer;
    const bookmark = draft.bookmark();
    (draft.home.after ??= []).push(() => {
      if (bookmark.resume(ask) !== answer) throw GIVE_UP;
    });
    return answer;
  }

  /** Whether what has been written from an index on could be taken for a reference. */
  looksLikeReference(draft: Draft, pos: number): boolean {
    const { integer } = this.offset;
    draft.settle(pos, pos + this.size);
    if (integer && pos + this.size <= draft.pos)
      return integerAt(draft.bytes, pos, integer, draft.le) >= this.mark;
    // A reader takes what a short value lacks from the bytes that follow, which may be any.
    const first = new Uint8Array(this.size).fill(0xff);
    first.set(draft.bytes.subarray(pos, Math.min(pos + this.size, draft.pos)));
    return this.peek(this.over(draft, first, 0)) !== undefined;
  }

  /** In a target, the bytes before it are not yet where they will be. So each pass tries one place. */
  private hopeFor(draft: Draft, places: number[], value: unknown): number | undefined {
    const { frame, home, position } = draft;
    const name = frame.nextName();
    const tried = frame.recall<number>(name) ?? 0;
    if (tried >= places.length || draft.pass > MOST_HOPEFUL_PASSES) return undefined;
    const bookmark = draft.bookmark();
    (home.after ??= []).push(() => {
      if (!bookmark.resume(() => this.liesAt(draft, places[tried], position, value)))
        giveUpKept(draft, frame, name, tried + 1);
    });
    return places[tried];
  }

  /** Whether the bytes that have been written between two absolute offsets start with the value. */
  private liesAt(draft: Draft, position: number, end: number, value: unknown): boolean {
    const { origin, base } = draft;
    if (!(position >= origin && position < end)) return false;
    const input = this.over(draft, draft.bytes.subarray(origin - base, end - base), origin);
    const read = (): unknown => (input.seek(position), force(this.read(input)));
    try {
      const found = read();
      // A reserved field gets its bytes only when it is pinned.
      return sameData(draft.pin(position - base, input.position - base) ? read() : found, value);
    } catch (error) {
      // Other bytes have come to lie there.
      if (error instanceof DecodeError) return false;
      throw error;
    }
  }

  /** What a copy is read into, since the instance and its hidden bytes must stay as they are. */
  private standInFor({ frame: { owner } }: Draft): Fields | undefined {
    const self = this.traits & LOOKS ? owner.reveal() : owner.self;
    if (!self) return undefined;
    // An heir is more like it, but an instance that has become a prototype is slow from then on.
    return this.traits & (LOOKS | ASKS_UP)
      ? (Object.create(self) as Fields)
      : new Proxy({}, { get: (_, key: string) => self[key] });
  }

  private over(draft: Draft, bytes: Uint8Array, start: number): Input {
    const input = new Input(new Frame(draft.frame.owner.parent, this.standInFor(draft)));
    input.le = draft.le;
    input.args = draft.args;
    input.limits = draft.limits;
    input.peeker = draft.peeker;
    input.handle = draft.reader;
    input.origin = start;
    input.home = input.window = { start, end: start + bytes.length, reach: 0, keeper: undefined };
    input.shared.size = bytes.length;
    return input.over(bytes, start);
  }

  override end(): number {
    return NaN;
  }
}

/** @internal */
export function backReferenceCodec<T>(
  offset: Codec<number>,
  type: Type<T>,
  options: BackReferenceOptions,
): Codec<T> {
  return new CoderFactory(
    (binder) =>
      new BackReferenceCoder(binder, bindInteger(binder, offset), binder.bind(type), options),
  );
}
