import { ASCII } from '../io/encodings';
import type { Input } from '../io/input';
import type { Output } from '../io/output';
import type { Quantity } from './amount';
import { type Coder, type Scope, Wrapper } from './coder';
import { APPENDED, AT_FIXED_PLACE, FROM_THE_END } from './extent';
import { readAt } from './jump';
import { correctedEarlier } from './pointer';

/** @internal A value at a given offset. It takes no bytes where it is declared. */
export class AtCoder extends Wrapper {
  private readonly kind: string;

  constructor(
    scope: Scope,
    inner: Coder,
    private readonly offset: Quantity,
  ) {
    super(inner);
    this.kind = scope.unique('place');
    scope.jumps = true;
    scope.derives ||= !!offset.derived;
  }

  read(input: Input): unknown {
    const { home, origin } = input;
    const offset = this.offset.read(input);
    if (offset < 0 && home.end === Infinity) input.starve(Infinity);
    const position = offset + (offset < 0 ? home.end : origin);
    const { reach } = home;
    home.reach = 0;
    const value = readAt(input, position, this.inner, input.position);
    const end = home.reach;
    home.reach = offset < 0 ? home.end : Math.max(reach, end);
    // The writer would choose the place itself. Knowing the old one, it can leave things be.
    if (offset < 0 || this.offset.derived)
      input.keep(this.kind, ASCII.encode(`${position - origin}-${end - origin}`)!);
    return value;
  }

  write(output: Output, value: unknown): unknown {
    const plan = output.planned();
    if (!plan.free) output.redo('the padding');
    output.freeMap();
    output.placed++;
    const { derived } = this.offset;
    // Its place is not known yet, but it will not be zero, which a condition may take for absent.
    if (plan.trial && derived && !derived.ask(output))
      derived.derive(output, derived.typed(output, 1));
    const at = output.position;
    const kept = output.kept(this.kind);
    const [old, oldEnd] = kept ? ASCII.decode(kept, true)!.split('-').map(Number) : [NaN, NaN];
    // A negative offset stays, unless it is so wrong that this pass is passing over errors.
    const stale = derived && (output.lenient || !(Number(derived.ask(output)) < 0));
    const offset = stale ? NaN : this.offset.expected(output, 0);
    const place = output.later((last: boolean) => {
      if (offset < 0) return this.writeFromEnd(output, value, -offset, old);
      if (!derived) return void this.overlay(output, value, output.origin + offset, true);
      const { origin, home } = output;
      const stays =
        old >= 0 &&
        this.overlay(output, value, origin + old, false, last ? Infinity : origin + oldEnd);
      // A value that has grown waits for the others, so as not to take an unedited one's place.
      if (!stays && kept && !last)
        return void plan.jobs.push({ home, rank: FROM_THE_END, run: () => place(true) });
      const { unit, includes } = this.offset.scale;
      const over =
        (output.position - output.origin + (typeof includes === 'number' ? includes : 0)) % unit;
      if (!stays && over > 0) output.pad(unit - over, 0);
      this.offset.write(output, stays ? old : output.position - output.origin, at);
      if (!stays) this.overlay(output, value, output.position, true);
    });
    const run = (): void => place(false);
    // The furthest from the end goes first, since it makes room for the others.
    const fixedRank = derived ? APPENDED : AT_FIXED_PLACE;
    plan.jobs.push({
      home: output.home,
      rank: offset < 0 ? FROM_THE_END - 1 / offset : fixedRank,
      run,
    });
    return correctedEarlier(output, value);
  }

  private writeFromEnd(output: Output, value: unknown, distance: number, old: number): void {
    const { window } = output;
    if (window.end > output.position) output.pad(window.end - output.position, 0);
    const { position } = output;
    const start = position - distance;
    const open = output.sealed < 0 && Number.isNaN(window.end);
    const stays =
      open && start - output.origin === old && this.overlay(output, value, start, false);
    if (stays && output.position > position)
      output.fail('BAD_LENGTH', 'the value runs past the end', start);
    if (open && !stays) output.pad(distance, 0);
    window.end = output.position;
    output.seal();
    if (!stays) this.overlay(output, value, window.end - distance, true);
  }

  /** Lays the value over what is there. Bytes other than padding must agree with it. */
  private overlay(
    output: Output,
    value: unknown,
    position: number,
    must: boolean,
    mostEnd = Infinity,
  ): boolean {
    if (position < output.window.start)
      output.fail('BAD_OFFSET', 'the offset lies before the data');
    if (position === output.position && mostEnd === Infinity) {
      // Nothing lies there yet.
      this.inner.write(output, value);
      output.closeBits();
      return true;
    }
    const undo = output.checkpoint();
    const scratch = output.pos;
    let spare!: Uint8Array;
    const piece = output.detached(position, () => {
      this.inner.write(output, value);
      spare = output.freeMap().slice(scratch, output.pos);
    });
    if (position + piece.length > mostEnd) {
      undo();
      return false;
    }
    const first = position - output.base;
    output.pad(Math.max(first + piece.length - output.pos, 0), 0);
    const free = output.freeMap();
    const { bytes } = output;
    for (let i = 0; i < piece.length; i++) {
      if (spare[i] || free[first + i] || bytes[first + i] === piece[i]) continue;
      if (must) output.fail('CONFLICT', 'another field puts a different byte here', position + i);
      undo();
      return false;
    }
    for (let i = 0; i < piece.length; i++) {
      if (!free[first + i]) continue;
      bytes[first + i] = piece[i];
      free[first + i] = spare[i];
    }
    return true;
  }

  override end(): number {
    return NaN;
  }
}
