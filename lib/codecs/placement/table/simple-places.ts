import type { AsRead } from '../as-read';
import { OLD, POSITION, ROW, type Rows, SIZE } from './rows';
import type { Site } from './site';

/** @internal Places the targets as a `Plan` would, in the usual cases that need none. */
export class SimplePlaces {
  /** Whether all sites let new targets follow each other, old ones stay, and old ones follow each other. */
  private mayAppend = true;
  private mayStay = true;
  private mayFollow = true;

  constructor(private readonly rows: Rows) {}

  allowFor({ rules, step }: Site): void {
    const { last, isGiven, isRigid, shifts, base } = rules;
    this.mayAppend &&= !last && !isGiven;
    this.mayStay &&= this.mayAppend && !isRigid && !shifts;
    this.mayFollow &&= this.mayAppend && !isRigid && step === 1 && base <= 0;
  }

  /** Gives the targets their positions. Returns the end, or NaN if that takes a plan. `areAllOld` says that they are just those that were read. */
  place(old: AsRead | undefined, areAllOld: boolean, sequenceEnd: number): number {
    if (old ? this.shiftsAll(old, sequenceEnd) : this.mayAppend)
      return this.append(sequenceEnd, true);
    return areAllOld ? this.stay(old!, sequenceEnd) : NaN;
  }

  /** Whether a plan would put the targets one behind the other, in the order of the model. */
  private shiftsAll(old: AsRead, sequenceEnd: number): boolean {
    const { numbers, count, sites } = this.rows;
    if (old.gaps.length || old.digests || old.count < 2 || !this.mayFollow) return false;
    const mustShift = sites.every(({ rules }) => rules.shifts);
    let reached = 0;
    for (let at = 0; at < ROW * count; at += ROW) {
      const i = numbers[at + OLD];
      if (!numbers[at + SIZE]) return false;
      if (i < 0) continue;
      const start = old.startOf(i);
      if (!reached && start - old.origin >= sequenceEnd && !mustShift) return false;
      if (start < (reached || old.sequenceEnd)) return false;
      reached = old.endOf(i);
      if (reached === start) return false;
    }
    return reached > 0;
  }

  /** Gives the end to `all` targets, or to those without a position. Returns the new end. */
  private append(end: number, all: boolean): number {
    const { rows } = this;
    const { numbers, count } = rows;
    for (let at = 0; at < ROW * count; at += ROW) {
      if (!all && numbers[at + POSITION] >= 0) continue;
      const site = rows.siteOf(at);
      if (!site.plainUntil || site.step > 1) {
        const origin = rows.originOf(at, site);
        end = site.next(end, rows.zeroOf(at, site, origin), origin);
      }
      numbers[at + POSITION] = end;
      end += numbers[at + SIZE];
    }
    return end;
  }

  /** Leaves each target where it was, unless it has outgrown its place. Returns the end, or NaN. */
  private stay(old: AsRead, sequenceEnd: number): number {
    const { numbers, count } = this.rows;
    const { origin } = old;
    if (old.sequenceEnd - origin !== sequenceEnd) return NaN;
    let isSimple = this.mayStay && !old.gaps.length && !old.digests;
    let hasChanged = false;
    let end = sequenceEnd;
    for (let at = 0; at < ROW * count; at += ROW) {
      const i = numbers[at + OLD];
      const oldEnd = old.endOf(i);
      const room = oldEnd - old.startOf(i);
      const start = oldEnd - room - origin;
      const size = numbers[at + SIZE];
      if (size !== room) hasChanged = true;
      if (!room || start < sequenceEnd) isSimple = false;
      const stays = size <= room || oldEnd === old.end;
      numbers[at + POSITION] = stays ? start : -1;
      if (stays && start + size > end) end = start + size;
    }
    if (hasChanged) return isSimple ? this.append(end, false) : NaN;
    return this.rows.size ? old.end - origin : NaN;
  }
}
