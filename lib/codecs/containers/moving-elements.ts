import type { Level, Program } from '../../compile/program';
import type { WriteProgram } from '../../compile/write-program';
import type { Cursor } from '../../io/cursor';
import { hiddenBytes, hideCount } from '../../io/hidden';
import type { Coder } from '../core/coder';
import { PACKED } from '../core/traits';
import type { Draft } from '../writing/draft';
import type { DraftFrame } from '../writing/draft-frame';
import {
  findMoves,
  type KeysOf,
  listings,
  noteListing,
  type Spot,
  TAG_IN_DOUBT,
} from '../writing/listing';

type Loop = Omit<Level, 'frame'>;

/** @internal Keeps the hidden bytes of an array's elements with them when they change places. */
export class MovingElements {
  constructor(
    private readonly element: Coder,
    private readonly keysOf?: KeysOf,
  ) {}

  /** Instances of a class of whole bytes have all their hidden bytes themselves. */
  private get isNeeded(): boolean {
    const { shape, traits } = this.element;
    return (
      shape.kind !== 'model' || (shape.model as object) !== this.element || !!(traits & PACKED)
    );
  }

  /** Called after a read in which something was hidden. */
  noteRead(input: Cursor, items: unknown[]): void {
    if (this.isNeeded) this.note(spotOf(input), items);
  }

  note(spot: Spot, items: unknown[]): void {
    noteListing(spot, items, this.keysOf);
  }

  /** Starts the frame in which the elements are written. */
  enter(draft: Draft, items: unknown[]): DraftFrame {
    const moves = listings.any && this.isNeeded && findMoves(draft.spot(), items, this.keysOf);
    const frame = draft.enter();
    if (!moves) return frame;
    frame.moved = { frame, moves };
    if (moves.doubt < 0) return frame;
    frame.key = moves.doubt;
    draft.fail('CONFLICT', TAG_IN_DOUBT);
  }

  /** Emits the reading of the elements, and the twin of `noteRead`. */
  emitNote(code: Program, items: string, level: Loop, emit: () => void): void {
    const [count, start] = [code.let(), code.later()];
    if (!this.emitMayHide(code, level, emit)) return;
    const counted = `${code.constant(hideCount)}()`;
    start(`${count}=${counted};`);
    code.block(`if(${count}!==${counted})`, () =>
      code.emit(`${code.constant(this)}.note(${emitSpot(code)},${items});`),
    );
  }

  /** Emits the writing of the elements, and the twin of `enter`. */
  emitCheck(code: WriteProgram, items: string, level: Loop, emit: () => void): void {
    if (this.emitMayHide(code, level, emit))
      code.followMoves(
        `${code.constant(listings)}.any&&${code.constant(findMoves)}(${emitSpot(code)},${items},${code.constant(this.keysOf)})`,
      );
  }

  private emitMayHide(code: Program, level: Loop, emit: () => void): boolean {
    const { calls, elementPlaces } = code;
    code.inside(level, emit);
    return this.isNeeded && (code.calls > calls || code.elementPlaces > elementPlaces);
  }
}

function spotIn(holder: object | undefined, place: string): Spot {
  return { hidden: hiddenBytes.get(holder!), place };
}

function spotOf(cursor: Cursor): Spot {
  return spotIn(cursor.holder, cursor.trail());
}

function emitSpot(code: Program): string {
  const { owner } = code;
  if (!owner) return code.callOut(`${code.constant(spotOf)}(io)`);
  return `${code.constant(spotIn)}(${owner.self},${code.trail})`;
}
