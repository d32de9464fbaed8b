import type { WriteProgram } from '../../compile/write-program';
import type { ByteWindow } from '../../io/cursor';
import { hiddenBytes, hide } from '../../io/hidden';
import type { Input } from '../../io/input';
import { ALL_CODE, type Draft, NOTED } from '../writing/draft';
import { anchorsRead } from './anchor-list';
import type { Arrangement } from './arrangement';
import { digestOf, packPlace, unpackPlace } from './layout';
import {
  addRemoved,
  areSameMoves,
  type Move,
  MoveList,
  movesOfGaps,
  sortMoves,
  withRemovedAnchors,
} from './move-list';

/** Among an instance's hidden bytes: how far into its window its origin lay, if it shared that. */
const ORIGIN = ':origin';

/** @internal The condition, for generated code, that {@link keepOrigin} has work to do. */
export const SHARES_WINDOW =
  'io.home.keeper&&(io.home.isShared||io.home.keeper.origin!==io.origin)';

/** @internal Keeps the place of an origin that shares its window, and so may move within it. */
export function keepOrigin({ home: { keeper, isShared }, origin, frame }: Input): void {
  const { self } = frame.owner;
  if (!keeper || (keeper.origin === origin && !isShared)) return;
  if (!self || hiddenBytes.get(self)?.has(ORIGIN)) return;
  const start = origin - keeper.origin;
  hide(self, ORIGIN, packPlace({ start, end: start }));
}

/** @internal The expression of what {@link keepOrigin} has kept for the nearest instance. */
export function emitKeptOrigin(code: WriteProgram): string {
  return `${code.hidden()}?.get("${ORIGIN}",${code.constant([])})`;
}

/** @internal The twin of `recallOrigin`. */
export function emitLearnOrigin(code: WriteProgram, moves: string): void {
  code.emit(`if(${code.hidden()})${moves}.learnOrigin(${emitKeptOrigin(code)});`);
}

/** What one pass knows of the moves around one origin. Offsets count from that. */
class Moves {
  /** The anchors that it has written, as four numbers each. Most values have no offset that asks. */
  private anchors = new Float64Array(8);
  private count = 0;
  /** What the pass before found; empty if nothing had moved. */
  known: MoveList | undefined = undefined;
  /** How far into the window the origin lay, if it is known to have shared that. */
  private oldOrigin: number | undefined = undefined;
  private asked: object | undefined = undefined;

  constructor(
    private readonly home: ByteWindow,
    private readonly origin: number,
  ) {}

  /** Learns from the current instance where the origin lay. */
  recallOrigin({ holder }: Draft): void {
    if (holder === this.asked) return;
    this.asked = holder;
    this.learnOrigin(hiddenBytes.get(holder!)?.get(ORIGIN));
  }

  learnOrigin(kept: Uint8Array | undefined): void {
    if (kept) this.oldOrigin ??= unpackPlace(kept)?.start;
  }

  /** Notes that an anchor with a `kept` place now lies between two absolute offsets. */
  addAnchor(kept: Uint8Array, start: number, end: number): void {
    const old = unpackPlace(kept);
    if (!old) return;
    if (this.count === this.anchors.length) {
      const full = this.anchors;
      (this.anchors = new Float64Array(4 * full.length)).set(full);
    }
    const { anchors, origin } = this;
    anchors[this.count++] = old.start;
    anchors[this.count++] = old.end;
    anchors[this.count++] = start - origin;
    anchors[this.count++] = end - origin;
  }

  /** Has the moves worked out when the window is complete. If they are news, another pass follows. */
  recall(draft: Draft): MoveList {
    const { frame, home } = draft;
    const name = `${frame.key}~`;
    const known = frame.recall<Move[]>(name) ?? [];
    (home.after ??= []).push(() => {
      const found = this.collect(draft);
      if (areSameMoves(found, known)) return;
      if (draft.code !== ALL_CODE || draft.pass > 1)
        return draft.revise(frame, name, found, 'an offset');
      frame.note(name, found);
      draft.outdated ??= NOTED;
    });
    return new MoveList(known);
  }

  private collect(draft: Draft): Move[] {
    const { origin, home } = this;
    const start = home.keeper?.origin ?? home.start;
    const was = start + (this.oldOrigin ?? origin - start);
    const anchors: Move[] = [];
    const numbers = this.anchors;
    for (let i = 0; i < this.count; i += 4)
      anchors.push([numbers[i], numbers[i + 1], numbers[i + 2], numbers[i + 3]]);
    // An origin that is new has lost nothing, whatever lay in its place.
    const isNew = was !== start && this.oldOrigin === undefined;
    const read = home.keeper && !isNew ? anchorsRead(home.keeper, was - start) : [];
    return sortMoves(
      movesOfPieces(draft, home)
        .map(([a, b, c, d, same]): Move => [a - was, b - was, c - origin, d - origin, same])
        .concat(withRemovedAnchors(anchors, read)),
    );
  }
}

/** What has become of a complete window's targets and gaps, in absolute offsets. */
function movesOfPieces({ bytes, base }: Draft, home: ByteWindow): Move[] {
  const { pieces = [], plan, layout } = (home.arrangement ?? {}) as Partial<Arrangement>;
  const moves: Move[] = [];
  for (const { was, position, size } of pieces) {
    if (!was || was.end === was.start) continue;
    const at = position - base;
    const same =
      was.digest === undefined ? undefined : was.digest === digestOf(bytes, at, at + size);
    moves.push([was.start, was.end, position, position + size, same]);
  }
  const all = moves.concat(movesOfGaps(plan?.gaps ?? []));
  return layout ? addRemoved(all, layout) : all;
}

/** @internal The moves around the current origin. */
export function movesOf({ home, origin }: Draft): Moves {
  const byOrigin = (home.moves ??= new Map()) as Map<number, Moves>;
  let moves = byOrigin.get(origin);
  if (!moves) byOrigin.set(origin, (moves = new Moves(home, origin)));
  return moves;
}

/** @internal The same, for an offset that goes by them. */
export function followedMovesOf(draft: Draft): Moves {
  const moves = movesOf(draft);
  moves.known ??= moves.recall(draft);
  return moves;
}
