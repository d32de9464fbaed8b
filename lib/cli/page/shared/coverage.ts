import { FIELD, type Tree, UNREAD } from './tree';

/** @internal A run of bytes with one role, such as `UNREAD`. */
export interface Run {
  from: number;
  to: number;
  role: number;
}

/** How many slices the overview of a file has at most. */
const SLICES = 512;

/** Where parts overlap, the one that says most counts. */
function rolesOfBytes(tree: Tree, size: number, space: number): Uint8Array {
  const { roles: partRoles, foldedTargets } = tree.columns;
  const roles = new Uint8Array(size);
  // Neighbours with one role are painted at once, since most fields are only a few bytes long.
  const run: Run = { from: 0, to: 0, role: UNREAD };
  const flush = (): void => {
    const { from, to, role } = run;
    if (role === FIELD) roles.fill(FIELD, from, to);
    else for (let at = from; at < to; at++) if (roles[at] < role) roles[at] = role;
  };
  const paint = (from: number, to: number, part: number): void => {
    if (from !== run.to || partRoles[part] !== run.role) {
      flush();
      run.from = from;
      run.role = partRoles[part];
    }
    run.to = to;
  };
  for (let part = space; part < tree.ends[space]; part = tree.nextIn(space, part + 1))
    tree.ownRanges(part, paint);
  flush();
  for (let i = 0; !space && i < foldedTargets.length; i += 2) {
    roles.fill(FIELD, foldedTargets[i], foldedTargets[i + 1]);
  }
  return roles;
}

/** @internal What the model says about each byte of a file, or of a `(decoded)` part. */
export class Coverage {
  readonly roles: Uint8Array;
  /** How many bytes have each role. */
  readonly totals = [0, 0, 0, 0];
  /** The least role in each of some equal slices of the file. */
  readonly overview: number[];
  private readonly view: DataView;
  /** Where each run starts that is not `FIELD`. */
  private readonly gapStarts: number[] = [];

  constructor(tree: Tree, size: number, space = 0) {
    this.roles = rolesOfBytes(tree, size, space);
    this.view = new DataView(this.roles.buffer);
    const overview = (this.overview = new Array<number>(Math.min(size, SLICES)).fill(FIELD));
    const sliceOf = (at: number): number => Math.floor((at * overview.length) / size);
    for (let from = 0; from < size;) {
      const { to, role } = this.runFrom(from);
      this.totals[role] += to - from;
      if (role !== FIELD) {
        this.gapStarts.push(from);
        for (let slice = sliceOf(from); slice <= sliceOf(to - 1); slice++) {
          overview[slice] = Math.min(overview[slice], role);
        }
      }
      from = to;
    }
  }

  get gapCount(): number {
    return this.gapStarts.length;
  }

  gaps(first: number, count: number): Run[] {
    return this.gapStarts.slice(first, first + count).map((from) => this.runFrom(from));
  }

  private runFrom(from: number): Run {
    const { roles } = this;
    const role = roles[from];
    let to = from + 1;
    // Long runs are crossed four bytes at a time.
    while (to + 4 <= roles.length && this.view.getInt32(to) === role * 0x01010101) to += 4;
    while (to < roles.length && roles[to] === role) to++;
    return { from, to, role };
  }
}
