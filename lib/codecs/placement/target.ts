import type { ByteWindow } from '../../io/cursor';
import type { ErrorCode } from '../../io/errors';
import { OUT_OF_LINE } from '../../io/frame';
import type { Coder } from '../core/coder';
import { sameData } from '../core/compare';
import type { Bookmark } from '../writing/bookmark';
import { Corrector, valueAt } from '../writing/copy';
import { writeOrReserve } from '../writing/derived-field';
import { type Draft, isFatal, type Job } from '../writing/draft';
import type { DraftFrame } from '../writing/draft-frame';
import { checkSeal, OpenWindow } from '../writing/open-window';
import { arrangementOf, type Waiting } from './arrangement';
import { type Place, unpackPlace } from './layout';
import { placementAt } from './options';
import { type Demands, isMovable, type Piece } from './piece';

/** @internal A value that is written out of line, after the fields in sequence. */
export class Target implements Job, Waiting {
  /** The value as it will read back, if an earlier pass found that to differ. */
  readonly corrected: unknown;
  readonly home: ByteWindow;
  readonly piece: Piece;
  readonly shifts: boolean;
  private readonly bookmark: Bookmark;
  /** The bytes that it must lie in, if not all of the home window. */
  window: ByteWindow | undefined = undefined;
  onRefusal: Job['onRefusal'] = undefined;
  private readonly name: string;
  private readonly origin: number;
  /** The target that holds its offset, in whichever window. */
  private readonly outer: Target | undefined;
  /** The value as this pass has found it to read back. */
  private written: unknown = undefined;
  /** The targets in it for which that is news. */
  private readonly changed: Target[] = [];

  /** `kind` names its place among the hidden bytes. `fill` gives its offset the absolute position. */
  constructor(
    private readonly draft: Draft,
    private readonly coder: Coder,
    private readonly value: unknown,
    kind: string,
    demands: Demands,
    private readonly fill?: (position: number) => void,
  ) {
    const { frame } = draft;
    this.outer = draft.job as Target | undefined;
    this.name = `${frame.key}>${frame.tickets}`;
    this.corrected = frame.recall(this.name);
    this.home = draft.home;
    this.origin = draft.origin;
    this.bookmark = draft.bookmark(OUT_OF_LINE, !!demands.lazy);
    this.home.ownsRest ||= !!demands.lazy;
    const was = keptPlace(draft, kind);
    const old = draft.fresh ? undefined : was;
    const placement = placementAt(frame);
    this.shifts = placement === 'shift';
    const originIn = this.findOrigin();
    this.piece = {
      at: demands.at,
      beforeEnd: demands.beforeEnd,
      last: demands.last,
      searched: demands.searched,
      fixed: !!old && (demands.fixed || placement === 'fixed'),
      based: demands.based,
      step: demands.step,
      next: demands.next,
      reaches: demands.reaches,
      index: 0,
      parent: undefined,
      originIn,
      follows: isMovable(demands) ? this.findLeader(demands, originIn) : undefined,
      was,
      old,
      position: 0,
      pos: 0,
      size: 0,
      sealed: false,
      refused: false,
      path: () => this.bookmark.resume(() => draft.path()),
    };
    const { piece } = this;
    frame.owner.contents?.expectTarget(draft.trail(), {
      get start() {
        return piece.position;
      },
      get end() {
        return piece.position + piece.size;
      },
    });
    draft.placed++;
    draft.jobs.push(this);
  }

  private findLeader({ relative }: Demands, originIn: Piece | undefined): Piece | undefined {
    const zeroIn = relative && this.outer?.home === this.home ? this.outer.piece : originIn;
    return zeroIn?.follows ?? (zeroIn?.last && !zeroIn.searched ? zeroIn : undefined);
  }

  private findOrigin(): Piece | undefined {
    const { outer } = this;
    if (outer?.home !== this.home) return undefined;
    return outer.origin === this.origin ? outer.piece.originIn : outer.piece;
  }

  write(): void {
    this.bookmark.resume(() => {
      const { draft, piece } = this;
      const { length } = draft.failures;
      draft.base = piece.position - draft.pos;
      this.fill?.(piece.position);
      piece.refused = draft.failures.length > length;
      // An offset of another width than was reserved has moved the cursor.
      piece.pos = draft.pos;
      draft.base = piece.position - draft.pos;
      const { job, failures } = draft;
      const before = failures.length;
      draft.job = this;
      try {
        if (this.window) this.writeWithin(this.window);
        else this.writeValue();
      } catch (error) {
        if (!isFatal(error)) this.refuse(error);
        throw error;
      } finally {
        draft.job = job;
      }
      if (failures.length > before) this.refuse(failures[before]);
    });
  }

  /** Tells the nearest union that has another case to try. */
  private refuse(error: unknown): void {
    for (let target = this as Target | undefined; target; target = target.outer)
      if (target.onRefusal) return target.onRefusal(error);
  }

  complain(reason: string, position = this.piece.position, code: ErrorCode = 'CONFLICT'): void {
    this.bookmark.resume(() => this.draft.complain(code, reason, position));
  }

  private writeWithin({ start, end }: ByteWindow): void {
    const { draft } = this;
    const window = new OpenWindow(draft);
    Object.assign(draft.window, { start, end, borrowed: true });
    this.writeValue();
    const { position, sealed } = draft;
    if (this.piece.position < start || position > end || (sealed >= 0 && position < end))
      draft.complain(
        'BAD_LENGTH',
        `the value does not suit its window, from byte ${start} to ${end}`,
      );
    window.close(end);
  }

  private writeValue(): void {
    const { draft } = this;
    this.written = writeOrReserve(draft, this.coder, this.value);
    draft.closeBits();
    checkSeal(draft);
  }

  /**
   * The fields after it have been written, and may have looked at it. News is handed outwards at
   * once, so that a chain of targets takes one more pass and not one each.
   */
  conclude(): void {
    const { draft } = this;
    const { frame } = this.bookmark;
    if (!frame.watched) return;
    const corrector = this.changed.length ? new Corrector() : undefined;
    let isNews = false;
    for (const inner of this.changed) {
      const path = inner.pathFrom(frame);
      // A converter may have made what was written, and then there is nothing to correct.
      if (!Object.is(valueAt(this.value, path), inner.value)) continue;
      this.written = corrector!.with(this.written ?? this.value, path, inner.written);
      isNews = true;
    }
    if (!isNews && (this.written === undefined || sameData(this.written, this.corrected))) return;
    draft.correctedDepth = Math.max(draft.correctedDepth, frame.depth);
    const name = this.bookmark.resume(() => frame.trail()).replace(/^\./, '');
    draft.revise(frame, this.name, this.written, name);
    this.outer?.changed.push(this);
  }

  /** The keys that lead to it from the value of a target that has the frame `top`. */
  private pathFrom(top: DraftFrame): string[] {
    const { frame, key } = this.bookmark;
    const between = frame.upTo(top).slice(0, -1).reverse();
    return between.map((_, i) => `${between[i + 1]?.via ?? key}`);
  }
}

/** @internal Where the current field's target was read, if that was in this window. */
export function keptPlace(draft: Draft, kind: string): Place | undefined {
  return arrangementOf(draft, draft.home).oldPlace(unpackPlace(draft.kept(kind)));
}

/** @internal Called before a value is laid over other bytes. Only hand-written code can bring one unforeseen. */
export function expectOverlay(draft: Draft): void {
  if (!draft.free) draft.outdated = 'the padding';
  draft.freeMap();
}
