import { gapTo, lcm } from '../../io/bytes';
import { type Block, sizeOf } from './blocks';
import type { Gap } from './layout';
import { byLateness, comesLate, goesLast, isMovable, isRider, type Piece } from './piece';

/** @internal The ways to make room, each of which moves more than the one before. */
export const [STAY, SHIFT, PACK] = [0, 1, 2];

/** @internal What there is to lay out in a window. Offsets are absolute. */
export interface Inventory {
  /** All the pieces, in the order of the model. */
  pieces: Piece[];
  /** Those that have an old place to go by. The first block is that of the fields in sequence. */
  blocks: Block[];
  gaps: Gap[];
  sequenceEnd: number;
  /** Whether the fields in sequence read to the end of the window. */
  sealed: boolean;
  /** Where the window ended, and where it must end if its size is fixed. Else NaN. */
  oldEnd: number;
  fixedEnd: number;
  origin: number;
}

/** Something that is laid out as one: a block, a gap, or a piece that has no old place. */
interface Item {
  start: number;
  size: number;
  block?: Block;
  gap?: Gap;
  piece?: Piece;
}

/** A gap, and the absolute offset that it has now. */
interface PlacedGap extends Gap {
  position: number;
}

/** @internal Decides where every piece and every gap of a window goes. */
export class Plan {
  /** The absolute offsets, by the index of the piece, and those of the gaps that are left. */
  readonly positions: number[];
  readonly gaps: PlacedGap[] = [];
  end: number;
  /** Set if the strategy cannot work. */
  stuck = false;
  /** The stretches that pieces which cannot move take, in rising order. */
  private readonly obstacles: [start: number, end: number][] = [];
  private passed = 0;
  private cursor: number;
  private readonly grid: number;
  /** By its index, whether a piece waits for a place at the end. */
  private readonly homeless: boolean[];
  private readonly spilled: Item[] = [];

  constructor(
    readonly inventory: Inventory,
    private readonly strategy: number,
  ) {
    const { pieces, blocks, sequenceEnd } = inventory;
    const [first] = blocks;
    this.positions = pieces.map(({ at }) => at ?? NaN);
    this.homeless = pieces.map(() => true);
    for (const { members } of blocks) for (const { index } of members) this.homeless[index] = false;
    this.end = this.cursor = sequenceEnd;
    this.grid = this.inferGrid();
    this.put({ start: first.start, size: sizeOf(first), block: first }, first.start);
    const items = this.itemsInOrder();
    this.findObstacles(items);
    const tailFrom = items.findIndex(({ block }) => block?.members.some(goesLast));
    const tail = tailFrom < 0 ? [] : items.splice(tailFrom);
    if (strategy === STAY) this.stay(items, tail[0]);
    else if (strategy === SHIFT) this.shift(this.withNewcomers(items));
    else this.pack(items);
    this.append();
    if (strategy === PACK) this.shift(items.filter(({ gap }) => gap?.bytes.some(Boolean)));
    this.finish(this.withLatecomers(tail));
  }

  private itemsInOrder(): Item[] {
    const { blocks, gaps } = this.inventory;
    const items: Item[] = [
      ...blocks.slice(1).map((block) => ({ start: block.start, size: sizeOf(block), block })),
      ...gaps.map((gap) => ({ start: gap.start, size: gap.bytes.length, gap })),
    ];
    // The sort is stable, so an empty block stays before the gap that starts with it.
    return items.sort((a, b) => a.start - b.start);
  }

  /** A model need not declare an alignment that the file's own padding shows. */
  private inferGrid(): number {
    const { blocks, gaps, origin } = this.inventory;
    if (!gaps.length) return 1;
    const starts = new Set(blocks.slice(1).map(({ start }) => start));
    let grid = 16;
    for (const start of starts) while ((start - origin) % grid) grid /= 2;
    const isPadding = ({ start, bytes }: Gap): boolean =>
      bytes.length < grid && starts.has(start + bytes.length) && !bytes.some(Boolean);
    return starts.size > 1 && gaps.some(isPadding) ? grid : 1;
  }

  private findObstacles(items: Item[]): void {
    const { obstacles } = this;
    for (const item of items)
      if (this.isAnchored(item)) obstacles.push([item.start, item.start + item.size]);
    for (const piece of this.waiting()) {
      // One that has moved follows some other piece, and must not push that away.
      if (piece.at !== undefined && !piece.old && !isRider(piece))
        obstacles.push([piece.at, piece.at + piece.size]);
    }
    obstacles.sort((a, b) => a[0] - b[0]);
  }

  private waiting(): Piece[] {
    return this.inventory.pieces.filter(({ index }) => this.homeless[index]);
  }

  /** By its index, the item that each piece is a member of. */
  private byMember(items: Item[]): (Item | undefined)[] {
    const itemOf = new Array<Item | undefined>(this.homeless.length);
    for (const item of items)
      for (const { index } of item.block?.members ?? []) itemOf[index] = item;
    return itemOf;
  }

  private isAnchored({ block, start }: Item): boolean {
    if (!block) return false;
    const { members } = block;
    if (members.some(({ fixed }) => fixed)) return true;
    if (!members.some((piece) => piece.at !== undefined && !isRider(piece))) return false;
    // If the fields in sequence have grown over it, the given offset may yet follow a derived one.
    return start >= this.inventory.sequenceEnd || !members.some(isMovable);
  }

  /** Leaves everything where it was, but for what no longer fits there. */
  private stay(items: Item[], tail: Item | undefined): void {
    const { oldEnd, sequenceEnd } = this.inventory;
    const occupied = items.filter(({ size }) => size > 0);
    if (occupied[0]?.start < sequenceEnd && !this.isAnchored(occupied[0])) this.stuck = true;
    let next = 0;
    for (const item of items) {
      while (
        next < occupied.length &&
        (occupied[next] === item || occupied[next].start < item.start)
      )
        next++;
      const { start, size, block } = item;
      const after = occupied[next]?.start ?? Infinity;
      const isLast = after === Infinity && !!block && block.end >= (tail?.start ?? oldEnd);
      const room = block && !isLast ? block.end - start : Infinity;
      if (this.isAnchored(item)) this.put(item, start);
      else if (size <= room && this.isFree(item, start)) this.put(item, start);
      else if (block) this.spilled.push(item);
      else this.stuck = true;
    }
  }

  private isFree({ size, block, start }: Item, position: number): boolean {
    if (block?.members.some((it) => isMovable(it) && !it.reaches(it.old!.start + position - start)))
      return false;
    return !size || (position >= this.cursor && this.clearFrom(position, size) === position);
  }

  /** The first offset from `position` on at which so many bytes meet no obstacle. */
  private clearFrom(position: number, size: number): number {
    const { obstacles } = this;
    while (this.passed < obstacles.length && obstacles[this.passed][1] <= this.cursor)
      this.passed++;
    for (let i = this.passed; size && obstacles[i]?.[0] < position + size; i++)
      position = Math.max(position, obstacles[i][1]);
    return position;
  }

  /** Puts each piece that has no place behind the one before it in the model. */
  private withNewcomers(items: Item[]): Item[] {
    if (!this.waiting().some((piece) => isMovable(piece) && !comesLate(piece))) return items;
    const itemOf = this.byMember(items);
    const followers = new Map<Item | undefined, Item[]>();
    let before: Item | undefined;
    for (const piece of this.inventory.pieces) {
      before = itemOf[piece.index] ?? before;
      if (!this.homeless[piece.index] || !isMovable(piece) || comesLate(piece)) continue;
      this.homeless[piece.index] = false;
      const item = { start: NaN, size: piece.size, piece };
      if (!followers.get(before)?.push(item)) followers.set(before, [item]);
    }
    // With none before it, a piece goes behind whatever precedes the first, such as a prefix.
    const lead = items.findIndex(({ block }) => block);
    const head = items.splice(0, lead < 0 ? items.length : lead);
    const all = head.concat(followers.get(undefined) ?? []);
    for (const item of items) {
      all.push(item);
      followers.get(item)?.forEach((follower) => all.push(follower));
    }
    return all;
  }

  /** Puts things one behind the other. */
  private shift(items: Item[]): void {
    items.forEach((item, i) => {
      const { start, size, gap, piece } = item;
      if (this.isAnchored(item)) return this.put(item, start);
      const isBlank = gap && !gap.bytes.some(Boolean);
      const next = items[i + 1];
      // Padding is made anew, and zeros are not worth moving anything else for.
      if (isBlank && next && size < (next.piece?.step ?? this.stepOf(next))) return;
      if (isBlank && next && this.isAnchored(next)) return;
      const step = this.stepOf(item);
      let position = this.cursor;
      for (let suited = NaN; suited !== position; position = this.clearFrom(suited, size))
        suited = piece ? this.nextFor(piece, position) : position + gapTo(step, position - start);
      if (this.isFree(item, position)) this.put(item, position);
      else this.spilled.push(item);
    });
  }

  /** Leaves whatever can move to be laid out as if it were new. */
  private pack(items: Item[]): void {
    for (const item of items) {
      if (this.isAnchored(item)) this.put(item, item.start);
      else if (item.block) this.spilled.push(item);
    }
  }

  private nextFor(piece: Piece, position: number): number {
    const onGrid = position + gapTo(this.grid, position - this.inventory.origin);
    const { parent, originIn, step } = piece;
    return piece.next(onGrid, this.moveOf(parent, step), this.moveOf(originIn, step));
  }

  /** How far a piece lies from where it was written as if it did. One that is still to come must not draw others behind it. */
  private moveOf(piece: Piece | undefined, step: number): number {
    const distance = piece ? this.positions[piece.index] - piece.position : 0;
    if (!Number.isNaN(distance)) return distance;
    return comesLate(piece!) ? -step * piece!.position : 0;
  }

  private stepOf({ block }: Item): number {
    return block ? block.members.reduce((step, it) => lcm(step, it.step), this.grid) : 1;
  }

  /** Gives the end to what has lost its place or never had one, in the order of the model. */
  private append(): void {
    const spilled = this.spilled.splice(0);
    for (const { piece } of spilled) if (piece) this.homeless[piece.index] = true;
    if (!spilled.length && !this.homeless.includes(true)) return;
    const blockOf = this.byMember(spilled);
    for (const piece of this.inventory.pieces) {
      const item = blockOf[piece.index];
      if (item && isMovable(piece) && Number.isNaN(this.positions[piece.index])) {
        const inside = piece.old!.start - item.start;
        const position = this.nextFor(piece, this.end + inside) - inside;
        this.put(
          item,
          position +
            gapTo(item.block!.members.length > 1 ? this.stepOf(item) : 1, position - item.start),
        );
      } else if (this.homeless[piece.index] && !comesLate(piece)) this.add(piece);
    }
  }

  private add(piece: Piece): void {
    const position = piece.at ?? this.nextFor(piece, this.end);
    this.put({ start: NaN, size: piece.size, piece }, position);
  }

  /** Puts each new piece that goes last before the first item that goes later. Any before all are laid out at once. */
  private withLatecomers(items: Item[]): Item[] {
    const late = this.waiting().filter((it) => isMovable(it) && comesLate(it));
    const all: Item[] = [];
    let next = 0;
    for (const piece of late.sort(byLateness)) {
      const isLater = (it: Piece): boolean => !!it.beforeEnd || byLateness(it, piece) > 0;
      while (next < items.length && !items[next].block?.members.some(isLater))
        all.push(items[next++]);
      if (next) all.push({ start: NaN, size: piece.size, piece });
      else this.add(piece);
    }
    return all.concat(items.slice(next));
  }

  /** Lays out what goes last, and what counts from the end. */
  private finish(tail: Item[]): void {
    const { pieces, blocks, fixedEnd, oldEnd, sealed, origin } = this.inventory;
    const bodyEnd = (this.cursor = this.end);
    for (const item of tail) {
      const fromEnd = item.block?.members.some(({ beforeEnd }) => beforeEnd);
      if (fromEnd) item.size = Math.max(item.size, item.block!.end - item.start);
    }
    if (fixedEnd >= 0 && tail.some(({ block }) => block?.members.some((it) => it.beforeEnd)))
      this.cursor = Math.max(bodyEnd, fixedEnd - (oldEnd - tail[0].start));
    else if (this.strategy === STAY && tail[0]?.block!.members.every(isMovable))
      this.cursor = Math.max(bodyEnd, tail[0].start);
    this.shift(tail);
    for (const { block, piece } of this.spilled.splice(0))
      for (const it of block?.members ?? [piece!]) this.add(it);
    const fromEnd = pieces.filter(({ beforeEnd }) => beforeEnd);
    const inSequence = new Set(blocks[0].members);
    for (const piece of fromEnd) {
      if (!inSequence.has(piece) && !sealed)
        this.end = Math.max(this.end, bodyEnd + piece.beforeEnd!);
    }
    const last = blocks[blocks.length - 1];
    const step = this.stepOf({ start: 0, size: 0, block: last });
    const padding = this.gaps.at(-1);
    if (this.strategy === SHIFT && !tail.length && !sealed && (oldEnd - origin) % step === 0) {
      // A file that was padded at its end stays so.
      const isPadding = padding && padding.bytes.length < step && !padding.bytes.some(Boolean);
      if (isPadding && padding.position + padding.bytes.length === this.end)
        this.end = this.gaps.pop()!.position;
      this.end += gapTo(step, this.end - origin);
    }
    // Behind a layout that ended sooner, the window has leftovers of its own to write.
    if (this.end <= fixedEnd && (fromEnd.length || oldEnd >= fixedEnd)) this.end = fixedEnd;
    for (const piece of fromEnd) this.positions[piece.index] = this.end - piece.beforeEnd!;
  }

  /** The end of the last piece, or of the fields in sequence if that is further. */
  get piecesEnd(): number {
    const { pieces, sequenceEnd } = this.inventory;
    return pieces.reduce(
      (end, { index, size }) => Math.max(end, this.positions[index] + size),
      sequenceEnd,
    );
  }

  /** The last gap behind all pieces that is more than zeros. */
  get lastData(): PlacedGap | undefined {
    const end = this.piecesEnd;
    return this.gaps.filter(({ position, bytes }) => position >= end && bytes.some(Boolean)).pop();
  }

  /** Puts some piece behind a gap. Returns whether any can move. */
  moveBehind({ position, bytes }: PlacedGap): boolean {
    const canMove = (it: Piece): boolean => isMovable(it) && !it.fixed && !it.parent && it.size > 0;
    const piece = this.inventory.pieces.filter(canMove).pop();
    if (piece) this.positions[piece.index] = this.nextFor(piece, position + bytes.length);
    return !!piece;
  }

  /** Gives up the gaps behind {@link piecesEnd}. */
  endWithPieces(): void {
    this.end = this.piecesEnd;
    while (this.gaps.length && this.gaps.at(-1)!.position >= this.end) this.gaps.pop();
  }

  private put({ start, size, block, gap, piece }: Item, position: number): void {
    if (gap) this.gaps.push({ start, bytes: gap.bytes, position });
    if (piece) this.positions[piece.index] = position;
    for (const member of block?.members ?? []) {
      if (isMovable(member)) this.positions[member.index] = member.old!.start + position - start;
    }
    this.cursor = Math.max(this.cursor, position + size);
    this.end = Math.max(this.end, this.cursor);
  }
}
