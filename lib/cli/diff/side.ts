import { SKIPPED, Tree, UNREAD } from '../page/shared/tree';
import type { Trace } from '../trace/trace';
import { Pieces, type Run } from './bytes';
import { mix } from './values';

/** What is left of some runs when others are cut out. Both lists are in the order of their starts. */
function without(runs: Run[], holes: Run[]): Run[] {
  const left: Run[] = [];
  let [next, reached] = [0, 0];
  for (const [from, to] of runs) {
    reached = Math.max(reached, from);
    for (; next < holes.length && holes[next][0] < to; next++) {
      if (holes[next][0] > reached) left.push([reached, holes[next][0]]);
      reached = Math.max(reached, holes[next][1]);
    }
    if (reached < to) left.push([reached, to]);
  }
  return left;
}

/** @internal One of the two files of a diff, as the model read it. */
export class Side extends Tree<Trace> {
  /** For each part, whether a pointer in it leads to bytes elsewhere. */
  private readonly jumps: Uint8Array;
  /** For each byte, whether the comparison of the fields has dealt with it. */
  private readonly settled: Uint8Array;

  constructor(trace: Trace) {
    super(trace);
    this.settled = new Uint8Array(trace.bytes.length);
    const jumps = (this.jumps = new Uint8Array(trace.count));
    for (let part = trace.count - 1; part > 0; part--) {
      if (jumps[part] || trace.name(part) === '(target)') jumps[trace.parents[part]] = 1;
    }
  }

  failed(part: number): boolean {
    return this.columns.failed.includes(part);
  }

  /** Whether the read broke off inside a part, so that what it lacks may only be unread. */
  isCut(part: number): boolean {
    return this.failed(part) && this.columns.roles[this.columns.failed.at(-1)!] !== UNREAD;
  }

  /** Whether a part is whole bytes, and all of it lies there. */
  isPlain(part: number): boolean {
    return !this.jumps[part] && this.isAligned(part) && !this.failed(part);
  }

  isAligned(part: number): boolean {
    return !(this.columns.bitOffsets[part] % 8 || this.columns.bitLengths[part] % 8);
  }

  /** Where a part's value is, past any bytes that are skipped before it. */
  place(part: number): number {
    const located = this.located(part);
    let at = this.from(located);
    for (let child = located + 1; child < this.ends[located]; child = this.ends[child]) {
      if (this.columns.roles[child] !== SKIPPED || this.from(child) !== at) break;
      at = this.to(child);
    }
    return at;
  }

  /** A hash of the content, which does not depend on where a part or its targets lie. */
  hash(part: number): number {
    const { columns } = this;
    let hash = 0;
    if (this.isPlain(part)) {
      const { bytes } = columns;
      for (let at = this.from(part), to = this.to(part); at < to; at++) hash = mix(hash, bytes[at]);
      return hash;
    }
    for (const char of columns.summary(part)) hash = mix(hash, char.codePointAt(0)!);
    for (const child of this.children(part)) {
      if (columns.name(child) !== '(offset)') hash = mix(hash, this.hash(child));
    }
    return hash;
  }

  /** The target that a part leads to, if it is a pointer. */
  targetOf(part: number): number | undefined {
    if (!this.jumps[part]) return undefined;
    return this.children(part).find((child) => this.columns.name(child) === '(target)');
  }

  /** The bytes of a part that none of its children takes, nor any target that those lead to. */
  ownBytes(part: number): Pieces {
    let runs: Run[] = [];
    if (this.isAligned(part)) this.ownRanges(part, (from, to) => runs.push([from, to]));
    if (runs.length && this.jumps[part]) runs = without(runs, this.targetsIn(part));
    return new Pieces(this.columns.bytes, runs, this.to(part));
  }

  private targetsIn(part: number): Run[] {
    const targets: Run[] = [];
    for (let each = part + 1; each < this.ends[part]; each++) {
      if (this.columns.name(each) === '(target)') targets.push([this.from(each), this.to(each)]);
    }
    return targets.sort((x, y) => x[0] - y[0]);
  }

  settleOwn(part: number): void {
    this.ownRanges(part, (from, to) => this.settled.fill(1, from, to));
  }

  /** Settles a part with all that it leads to. */
  settle(part: number): void {
    const { settled } = this;
    for (let each = part; each < (this.jumps[part] ? this.ends[part] : part + 1); each++) {
      for (let at = this.from(each), to = this.to(each); at < to; at++) settled[at] = 1;
    }
  }

  /** The bytes that no field has accounted for. */
  unsettled(): Pieces {
    const { settled } = this;
    const runs: Run[] = [];
    for (let from = settled.indexOf(0); from >= 0;) {
      const to = settled.indexOf(1, from);
      runs.push([from, to < 0 ? settled.length : to]);
      from = to < 0 ? to : settled.indexOf(0, to);
    }
    return new Pieces(this.columns.bytes, runs, settled.length);
  }
}
