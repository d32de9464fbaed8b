import { Coverage, type Run } from './coverage';
import type { Tree } from './tree';

/** @internal How many bytes one `block` describes. */
export const BLOCK = 1024;

/** How many parts share one entry of the index by offset. */
const GROUP = 1024;

/** @internal The read's error. */
export interface Stop {
  message: string;
  offset: number;
}

/** @internal What the page needs to know of a read as a whole. */
export interface Outline {
  title: string;
  /** Whether a model was used at all. */
  modelled: boolean;
  parts: number;
  error?: Stop & { part: number };
  totals: number[];
  overview: number[];
  gaps: number;
}

/** @internal One part. Its place is that of its target, if it takes no bytes of its own. */
export interface PartInfo {
  id: number;
  /** The id past its last descendant. */
  end: number;
  /** Its ancestors, from the root on. */
  above: number[];
  trail: string[];
  path: string;
  label: string;
  summary: string;
  from: number;
  to: number;
  /** The `(decoded)` part in whose bytes its offsets count, or 0 for the file. */
  space: number;
  bitOffset: number;
  bitLength: number;
  role: number;
  failed: boolean;
}

/** @internal For each byte of a block, its role and the smallest part that holds it, or -1. */
export interface Block {
  owners: number[];
  roles: number[];
}

/** @internal What the page may ask of a tree, in the browser itself or of the server. */
export const QUESTIONS = ['parts', 'inside', 'block', 'gaps', 'follow', 'find'] as const;

/** @internal Answers in small pieces, so that the page never needs the whole tree. */
export class Queries {
  readonly outline: Outline;
  private readonly coverage: Coverage;
  /** That of the decoded bytes that were asked about last. */
  private decoded: [space: number, coverage: Coverage] | undefined;
  /** For each group of parts, the first byte that any touches, and the byte past the last. */
  private readonly spans: [number, number][] = [];

  constructor(
    private readonly tree: Tree,
    size: number,
    title: string,
    error: Stop | undefined,
  ) {
    const { count, failed, roles } = tree.columns;
    const { totals, overview, gapCount: gaps } = (this.coverage = new Coverage(tree, size));
    const stop = error && { ...error, part: failed.at(-1) ?? 0 };
    this.outline = {
      title,
      modelled: !!roles[0],
      parts: count,
      error: stop,
      totals,
      overview,
      gaps,
    };
    for (let first = 0; first < count; first += GROUP) {
      let [from, to] = [size, 0];
      for (let part = Math.min(first + GROUP, count) - 1; part >= first; part--) {
        from = Math.min(from, tree.from(part));
        to = Math.max(to, tree.to(part));
      }
      this.spans.push([from, to]);
    }
  }

  parts(ids: number[]): PartInfo[] {
    const { tree } = this;
    const { columns } = tree;
    return ids.map((id) => {
      if (tree.ends[id] === undefined) throw new RangeError(`there is no part ${id}`);
      const located = tree.located(id);
      return {
        id,
        end: tree.ends[id],
        above: tree.lineage(id).slice(0, -1),
        trail: tree.trail(id),
        path: tree.path(id),
        label: columns.label(id),
        summary: columns.summary(id),
        from: tree.from(located),
        to: tree.to(located),
        space: tree.space(id),
        bitOffset: columns.bitOffsets[located],
        bitLength: columns.bitLengths[located],
        role: columns.roles[id],
        failed: columns.failed.includes(id),
      };
    });
  }

  /** The outline of a `(decoded)` part's bytes. A read that failed in them stopped at its part's end. */
  inside(space: number): Outline {
    const { tree, outline } = this;
    const { totals, overview, gapCount: gaps } = this.coverageOf(space);
    const part = outline.error?.part ?? 0;
    const offset = tree.space(part) === space ? tree.to(part) : -1;
    const error = outline.error && { ...outline.error, offset };
    return { ...outline, totals, overview, gaps, error };
  }

  block(index: number, space = 0): Block {
    const { tree } = this;
    const { count, bitLengths } = tree.columns;
    const [start, end] = [index * BLOCK, (index + 1) * BLOCK];
    const touching: number[] = [];
    this.spans.forEach(([from, to], group) => {
      if (from >= end || to <= start) return;
      if ((group + 1) * GROUP <= space || group * GROUP >= tree.ends[space]) return;
      for (let part = group * GROUP; part < Math.min((group + 1) * GROUP, count); part++) {
        if (tree.from(part) < end && tree.to(part) > start && tree.space(part) === space)
          touching.push(part);
      }
    });
    const roles = Array.from(this.coverageOf(space).roles.subarray(start, end));
    const owners = roles.map(() => -1);
    // Pointers make parts overlap in any order, so the longest are painted first.
    for (const part of touching.sort((a, b) => bitLengths[b] - bitLengths[a])) {
      owners.fill(part, Math.max(tree.from(part) - start, 0), tree.to(part) - start);
    }
    return { owners, roles };
  }

  gaps(first: number, count: number, space = 0): Run[] {
    return this.coverageOf(space).gaps(first, count);
  }

  /** The part that each trail leads to, or -1. */
  follow(trails: string[][]): number[] {
    return trails.map((trail) => this.tree.follow(trail));
  }

  /** The part with this path, or the next from `start` on whose name or value holds the text; or -1. */
  find(query: string, start: number, step: 1 | -1): number {
    const { columns } = this.tree;
    const steps: string[] = query.match(/\[\d+\]|[^.[]+/g) ?? [];
    if (steps.length > 1 || query[0] === '[') {
      const named = this.tree.follow(steps.slice(steps[0] === columns.label(0) ? 1 : 0));
      if (named >= 0) return (named - start) * step >= 0 ? named : -1;
    }
    const text = query.toLowerCase();
    const holds = (shown: string): boolean => shown.toLowerCase().includes(text);
    for (let part = start; part >= 0 && part < columns.count; part += step) {
      const [label, summary] = [columns.label(part), columns.summary(part)];
      if (text.includes(' ') ? holds(`${label} ${summary}`) : holds(label) || holds(summary))
        return part;
    }
    return -1;
  }

  private coverageOf(space: number): Coverage {
    if (!space) return this.coverage;
    const bytes = this.tree.columns.decoded.get(space);
    if (!bytes) throw new RangeError(`part ${space} has no decoded bytes`);
    if (this.decoded?.[0] !== space)
      this.decoded = [space, new Coverage(this.tree, bytes.length, space)];
    return this.decoded[1];
  }
}
