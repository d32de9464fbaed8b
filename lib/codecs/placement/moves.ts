import type { ByteWindow } from '../../io/cursor';
import { hiddenBytes, hide } from '../../io/hidden';
import type { Input } from '../../io/input';
import { sameData } from '../core/compare';
import type { Draft } from '../writing/draft';
import { anchorsRead } from './anchor-list';
import type { Arrangement } from './arrangement';
import { digestOf, packPlace, unpackPlace } from './layout';
import { type Move, MoveList } from './move-list';

/** @internal Among an instance's hidden bytes: how far into its window its origin lay, if it shared that. */
export const ORIGIN = ':origin';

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
      if (!sameData(found, known)) draft.revise(frame, name, found, 'an offset');
    });
    return (this.known = new MoveList(known));
  }

  private collect(draft: Draft): Move[] {
    const { origin, home } = this;
    const start = home.keeper?.origin ?? home.start;
    const was = start + (this.oldOrigin ?? origin - start);
    const anchors: Move[] = [];
    for (let i = 0; i < this.count; i += 4)
      anchors.push([...this.anchors.subarray(i, i + 4)] as Move);
    const moves = movesOfPieces(draft, home)
      .map(([a, b, c, d, same]): Move => [a - was, b - was, c - origin, d - origin, same])
      .concat(anchors, this.removedAnchors(anchors, was - start));
    if (moves.every((move) => move[0] === move[2] && move[1] === move[3])) return [];
    // Of those that start together, the shortest comes last, and so is followed.
    return moves.sort((a, b) => a[0] - b[0] || b[1] - a[1]);
  }

  private removedAnchors(anchors: Move[], oldOrigin: number): Move[] {
    const { keeper } = this.home;
    // An origin that is new has lost nothing, whatever lay in its place.
    if (!keeper || (oldOrigin && this.oldOrigin === undefined)) return [];
    const written = new Set(anchors.map(([start, end]) => `${start}-${end}`));
    return anchorsRead(keeper, oldOrigin)
      .filter(({ start, end }) => !written.has(`${start}-${end}`))
      .map(({ start, end }) => [start, end, NaN, NaN]);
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
  for (const { start, position, bytes } of plan?.gaps ?? [])
    moves.push([start, start + bytes.length, position, position + bytes.length]);
  if (!layout) return moves;

  // Padding is made anew, so only other bytes that nothing holds any more count as removed.
  const padding = layout.gaps.filter((gap) => !gap.bytes.some(Boolean));
  const held = [
    ...moves,
    ...padding.map((gap) => [gap.start, gap.start + gap.bytes.length]),
  ] as Move[];
  let reached = layout.sequenceEnd;
  for (const [start, end] of [...held.sort((a, b) => a[0] - b[0]), [layout.end, layout.end]]) {
    if (start > reached) moves.push([reached, start, NaN, NaN]);
    reached = Math.max(reached, end);
  }
  return moves;
}

const byWindow = /* @__PURE__ */ new WeakMap<ByteWindow, Map<number, Moves>>();

/** @internal The moves around the current origin. */
export function movesOf({ home, origin }: Draft): Moves {
  let byOrigin = byWindow.get(home);
  if (!byOrigin) byWindow.set(home, (byOrigin = new Map()));
  let moves = byOrigin.get(origin);
  if (!moves) byOrigin.set(origin, (moves = new Moves(home, origin)));
  return moves;
}
