import type { ReadProgram } from '../../compile/read-program';
import type { ByteWindow } from '../../io/cursor';
import type { Input } from '../../io/input';
import type { Codec } from '../../io/types';
import { type Coder, Filter, Wrapper } from '../core/coder';
import { sameData } from '../core/compare';
import { type Binder, CoderFactory, type Layer, layer } from '../core/factory';
import { DECIDES, JUMPS } from '../core/traits';
import { bindInteger } from '../operands/count';
import { writeOrReserve } from '../writing/derived-field';
import type { Draft } from '../writing/draft';
import type { Arrangement } from './arrangement';
import { packPlace, unpackPlace } from './layout';

/** Something that lay between two offsets when it was read, and where it lies now. */
type Move = [oldStart: number, oldEnd: number, start: number, end: number];

/** What one pass knows of the moves around one origin. Offsets count from that. */
class Moves {
  /** The anchors that it has written. */
  readonly anchors: Move[] = [];
  /** What the pass before found, in rising order; empty if nothing had moved. */
  known: Move[] | undefined = undefined;

  /** Has the moves worked out when the window is complete. If they are news, another pass follows. */
  recall(draft: Draft): Move[] {
    const { frame, home, origin } = draft;
    const name = `${frame.key}~`;
    const known = frame.recall<Move[]>(name) ?? [];
    (home.after ??= []).push(() => {
      const found = this.collect(home, origin);
      if (sameData(found, known)) return;
      draft.revise(frame, name, found, 'an offset');
    });
    return (this.known = known);
  }

  private collect(home: ByteWindow, origin: number): Move[] {
    const { pieces = [], plan } = (home.arrangement ?? {}) as Partial<Arrangement>;
    const absolute: Move[] = [];
    for (const { was, position, size } of pieces)
      if (was && was.end > was.start)
        absolute.push([was.start, was.end, position, position + size]);
    for (const { start, position, bytes } of plan?.gaps ?? [])
      absolute.push([start, start + bytes.length, position, position + bytes.length]);
    const moves = absolute
      .map((move) => move.map((offset) => offset - origin) as Move)
      .concat(this.anchors);
    if (moves.every((move) => move[0] === move[2] && move[1] === move[3])) return [];
    // Of those that start together, the shortest comes last, and so is followed.
    return moves.sort((a, b) => a[0] - b[0] || b[1] - a[1]);
  }
}

const byWindow = /* @__PURE__ */ new WeakMap<ByteWindow, Map<number, Moves>>();

function movesOf({ home, origin }: Draft): Moves {
  if (!byWindow.has(home)) byWindow.set(home, new Map());
  const byOrigin = byWindow.get(home)!;
  if (!byOrigin.has(origin)) byOrigin.set(origin, new Moves());
  return byOrigin.get(origin)!;
}

/** The move that an offset goes by: the innermost that holds it, or else the last before it. */
function moveAt(moves: Move[], offset: number): Move | undefined {
  let [low, high] = [0, moves.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (moves[middle][0] <= offset) low = middle + 1;
    else high = middle;
  }
  for (let i = low - 1; i >= 0; i--) if (offset < moves[i][1]) return moves[i];
  return moves[low - 1];
}

/** An offset that only names a byte. It is written as that of wherever the byte has gone. */
class OffsetCoder extends Filter {
  constructor(stored: Coder) {
    super(stored);
    this.traits |= DECIDES | JUMPS;
  }

  read(input: Input): unknown {
    input.shared.namesBytes = true;
    return this.inner.read(input);
  }

  override emitRead(code: ReadProgram): string {
    code.emit('io.shared.namesBytes=true;');
    return this.inner.emitRead(code);
  }

  write(draft: Draft, value: unknown): unknown {
    const moves = movesOf(draft);
    const isBig = typeof value === 'bigint';
    const offset = isBig || typeof value === 'number' ? Number(value) : NaN;
    const move = moveAt(moves.known ?? moves.recall(draft), offset);
    if (!move) return this.inner.write(draft, value);
    const [oldStart, oldEnd, start, end] = move;
    if (offset < oldEnd && offset - oldStart >= end - start)
      draft.complain('BAD_OFFSET', `it names byte ${offset}, which an edit has removed`);
    const shift = offset < oldEnd ? start - oldStart : end - oldEnd;
    const moved = isBig ? value + BigInt(shift) : offset + shift;
    return this.inner.write(draft, moved) ?? (shift ? moved : undefined);
  }

  override isPlainBits(): boolean {
    return false;
  }
}

/** A field whose bytes offsets may name. It keeps where it lay. */
class AnchorCoder extends Wrapper {
  override readonly surrounds = true;
  private readonly kind: string;

  constructor(binder: Binder, inner: Coder) {
    super(inner);
    this.kind = binder.unique('anchor');
    this.traits |= JUMPS;
  }

  read(input: Input): unknown {
    const { origin, here } = input;
    const value = this.inner.read(input);
    input.keep(this.kind, packPlace({ start: here - origin, end: input.position - origin }));
    return value;
  }

  write(draft: Draft, value: unknown): unknown {
    const { origin, here } = draft;
    const old = unpackPlace(draft.kept(this.kind));
    draft.placed++;
    const written = writeOrReserve(draft, this.inner, value);
    if (old)
      movesOf(draft).anchors.push([old.start, old.end, here - origin, draft.position - origin]);
    return written;
  }
}

/** @internal */
export function offsetCodec<T extends number | bigint>(stored: Codec<T>): Codec<T> {
  return new CoderFactory((binder) => new OffsetCoder(bindInteger(binder, stored)));
}

/** @internal */
export function anchorLayer(): Layer {
  return layer((inner, binder) => new AnchorCoder(binder, inner));
}
