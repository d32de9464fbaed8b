import { ASCII } from '../../io/encodings';
import type { Input } from '../../io/input';
import { type Coder, Wrapper } from '../core/coder';
import { type Binder, type Layer, layer } from '../core/factory';
import { JUMPS, OVERLAYS, PACKED } from '../core/traits';
import { type Amount, BoundAmount, type ScaleOptions } from '../operands/amount';
import type { FieldRef } from '../operands/field-ref';
import type { Draft } from '../writing/draft';
import { readAt } from './jump';
import { APPENDED, AT_FIXED_PLACE, FROM_THE_END, Target } from './target';

/** @internal A value at a given offset. It takes no bytes where it is declared. */
export class AtCoder extends Wrapper {
  override readonly surrounds = true;
  private readonly kind: string;
  /** The pass in which each instance's offset was last derived, and from where. */
  private readonly derivedFor = new WeakMap<object, [pass: object, frame: object]>();

  constructor(
    binder: Binder,
    inner: Coder,
    private readonly offset: BoundAmount,
  ) {
    super(inner, offset);
    this.kind = binder.unique('place');
    // It takes no bytes here, so a run of bits goes on around it.
    this.traits |= PACKED | JUMPS | OVERLAYS;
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

  write(draft: Draft, value: unknown): unknown {
    // Only hand-written code can bring it into a value unforeseen.
    if (!draft.free) draft.outdated = 'the padding';
    draft.freeMap();
    const { derived } = this.offset;
    if (derived) this.claim(draft);
    const at = draft.position;
    const kept = draft.kept(this.kind);
    const [old, oldEnd] = kept ? ASCII.decode(kept, true)!.split('-').map(Number) : [NaN, NaN];
    const offset = derived && !countsFromEnd(draft, derived) ? NaN : this.offset.expected(draft, 0);
    const target = new Target(draft, this.inner, value);
    const place = (last: boolean): void => {
      if (offset < 0) return this.writeFromEnd(draft, target, -offset, old);
      if (!derived) return void this.overlay(draft, target, draft.origin + offset, true);
      const { origin } = draft;
      const stays =
        old >= 0 &&
        this.overlay(draft, target, origin + old, false, last ? Infinity : origin + oldEnd);
      // A value that has grown waits for the others, so as not to take an unedited one's place.
      if (!stays && kept && !last) return target.postpone(FROM_THE_END, () => place(true));
      const { unit, includes } = this.offset.scale;
      const over = (draft.position - origin + (typeof includes === 'number' ? includes : 0)) % unit;
      if (!stays && over > 0) draft.pad(unit - over, 0);
      this.offset.write(draft, stays ? old : draft.position - origin, at);
      if (!stays) this.overlay(draft, target, draft.position, true);
    };
    // The furthest from the end goes first, since it makes room for the others.
    const rank = offset < 0 ? FROM_THE_END - 1 / offset : derived ? APPENDED : AT_FIXED_PLACE;
    target.postpone(rank, () => place(false));
    return target.corrected;
  }

  /** An instance holds one offset, which could not be true of two places. */
  private claim(draft: Draft): void {
    const { owner } = draft.frame;
    const [pass, frame] = this.derivedFor.get(owner.given!) ?? [];
    if (pass === draft.shared && frame !== owner) {
      const reason = `one instance is written twice, and would need two values of ${this.offset.derived!.name}`;
      draft.complain('CONFLICT', reason);
    }
    this.derivedFor.set(owner.given!, [draft.shared, owner]);
  }

  private writeFromEnd(draft: Draft, target: Target, distance: number, old: number): void {
    const { window } = draft;
    if (window.end > draft.position) draft.pad(window.end - draft.position, 0);
    const { position } = draft;
    const start = position - distance;
    const open = draft.sealed < 0 && Number.isNaN(window.end);
    const stays = open && start - draft.origin === old && this.overlay(draft, target, start, false);
    if (stays && draft.position > position)
      draft.fail('BAD_LENGTH', 'the value runs past the end', start);
    if (open && !stays) draft.pad(distance, 0);
    window.end = draft.position;
    draft.seal();
    if (!stays) this.overlay(draft, target, window.end - distance, true);
  }

  /** Lays the value over what is there. Bytes other than padding must agree with it. */
  private overlay(
    draft: Draft,
    target: Target,
    position: number,
    must: boolean,
    mostEnd = Infinity,
  ): boolean {
    if (position < draft.window.start) draft.fail('BAD_OFFSET', 'the offset lies before the data');
    if (position === draft.position && mostEnd === Infinity) {
      // Nothing lies there yet.
      target.write();
      return true;
    }
    const undo = draft.checkpoint();
    const scratch = draft.pos;
    let spare!: Uint8Array;
    const piece = draft.detached(position, () => {
      target.write();
      spare = draft.freeMap().slice(scratch, draft.pos);
    });
    if (position + piece.length > mostEnd) {
      undo();
      return false;
    }
    const first = position - draft.base;
    draft.pad(Math.max(first + piece.length - draft.pos, 0), 0);
    draft.pin(first - 16, first + piece.length);
    const free = draft.freeMap();
    const { bytes } = draft;
    for (let i = 0; i < piece.length; i++) {
      if (spare[i] || free[first + i] || bytes[first + i] === piece[i]) continue;
      if (must) draft.fail('CONFLICT', 'another field puts a different byte here', position + i);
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

/** A negative offset stays, unless its field cannot hold it. */
function countsFromEnd(draft: Draft, field: FieldRef): boolean {
  const stored = field.peek(draft);
  return Number(stored) < 0 && field.derivedIn(draft)?.slot?.accepts(stored) !== false;
}

/** @internal */
export function atLayer(offset: Amount, options?: ScaleOptions): Layer {
  return layer((inner, binder) => {
    const bound = new BoundAmount(binder, offset, options, { derives: true, least: -Infinity });
    return new AtCoder(binder, inner, bound);
  });
}
