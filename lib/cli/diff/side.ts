import { SKIPPED, Tree, UNREAD } from '../page/shared/tree';
import type { Trace } from '../trace/trace';
import { Pieces } from './bytes';
import { mix } from './values';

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

  /** The bytes of a part that none of its children takes. */
  ownBytes(part: number): Pieces {
    const runs: [number, number][] = [];
    if (this.isAligned(part)) this.ownRanges(part, (from, to) => runs.push([from, to]));
    return new Pieces(this.columns.bytes, runs, this.to(part));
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
    const runs: [number, number][] = [];
    for (let from = settled.indexOf(0); from >= 0;) {
      const to = settled.indexOf(1, from);
      runs.push([from, to < 0 ? settled.length : to]);
      from = to < 0 ? to : settled.indexOf(0, to);
    }
    return new Pieces(this.columns.bytes, runs, settled.length);
  }
}
