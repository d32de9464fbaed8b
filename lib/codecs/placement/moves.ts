import type { ByteWindow } from '../../io/cursor';
import { hiddenBytes, hide } from '../../io/hidden';
import type { Input } from '../../io/input';
import { sameData } from '../core/compare';
import type { Draft } from '../writing/draft';
import type { Arrangement } from './arrangement';
import { digestOf, packPlace, type Place, unpackPlace } from './layout';
import { type Move, MoveList } from './move-list';

/** Among an instance's hidden bytes: how far into its window its origin lay, if it shared that. */
const ORIGIN = ':origin';

/** The bytes that the start and the end of an anchor take in the list of its window. */
const ENTRY = 16;

const listName = (keeper: { name: string }, origin: number): string => `${keeper.name}~${origin}`;

/** @internal Keeps the place of an origin that shares its window, and so may move within it. */
export function keepOrigin({ home: { keeper, isShared }, origin, frame }: Input): void {
  const { self } = frame.owner;
  if (!keeper || (keeper.origin === origin && !isShared)) return;
  if (!self || hiddenBytes.get(self)?.has(ORIGIN)) return;
  const start = origin - keeper.origin;
  hide(self, ORIGIN, packPlace({ start, end: start }));
}

/** @internal Lists an anchor with its window, since one that is removed cannot speak for itself. */
export function keepAnchor(input: Input, { start, end }: Place): void {
  const { shared, origin } = input;
  const { keeper } = input.home;
  keepOrigin(input);
  if (!keeper || start === end) return;
  // This waits, since a read that fails takes its checks back.
  (shared.checks ??= []).push(() => {
    const holder = keeper.holder ?? (shared.loose ??= {});
    const name = listName(keeper, origin - keeper.origin);
    let list = hiddenBytes.get(holder)?.get(name) ?? new Uint8Array();
    const { length } = list;
    if (length === list.buffer.byteLength) {
      const full = list;
      (list = new Uint8Array(2 * length + ENTRY)).set(full);
    }
    const view = new DataView(list.buffer);
    view.setFloat64(length, start);
    view.setFloat64(length + 8, end);
    hide(holder, name, new Uint8Array(list.buffer, 0, length + ENTRY));
  });
}

/** What one pass knows of the moves around one origin. Offsets count from that. */
class Moves {
  /** The anchors that it has written. */
  readonly anchors: Move[] = [];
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
    this.oldOrigin ??= unpackPlace(hiddenBytes.get(holder!)?.get(ORIGIN))?.start;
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
    const moves = movesOfPieces(draft, home)
      .map(([a, b, c, d, same]): Move => [a - was, b - was, c - origin, d - origin, same])
      .concat(this.anchors, this.removedAnchors(was - start));
    if (moves.every((move) => move[0] === move[2] && move[1] === move[3])) return [];
    // Of those that start together, the shortest comes last, and so is followed.
    return moves.sort((a, b) => a[0] - b[0] || b[1] - a[1]);
  }

  private removedAnchors(oldOrigin: number): Move[] {
    const { keeper } = this.home;
    // An origin that is new has lost nothing, whatever lay in its place.
    if (!keeper || (oldOrigin && this.oldOrigin === undefined)) return [];
    const list = (keeper.hidden ?? hiddenBytes.get(keeper.holder!))?.get(
      listName(keeper, oldOrigin),
    );
    if (!list) return [];
    const view = new DataView(list.buffer, list.byteOffset);
    const written = new Set(this.anchors.map(([start, end]) => `${start}-${end}`));
    const removed: Move[] = [];
    for (let at = 0; at + ENTRY <= list.length; at += ENTRY) {
      const [start, end] = [view.getFloat64(at), view.getFloat64(at + 8)];
      if (!written.has(`${start}-${end}`)) removed.push([start, end, NaN, NaN]);
    }
    return removed;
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
