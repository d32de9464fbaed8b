// A pool may come after its pointers, so their targets are read once the top-level value has been.
// An accessor for each takes many times as long as the target. Where nothing could see them before,
// their properties are just left undefined until then.
import { GIVE_UP } from '../../../compile/program';
import type { Input } from '../../../io/input';
import type { Coder } from '../../core/coder';
import { ASKS_UP, POOLED } from '../../core/traits';
import type { ElementPlaces } from './element-places';
import { Group, type Pooled } from './group';
import { isUnseenIn } from './unseen';

/** Whether the pooled targets of a top-level type can do without accessors. */
const unseen = /* @__PURE__ */ new WeakMap<Coder, boolean>();

/** The pooled targets of one read that have no accessors. */
class Waiting {
  private readonly groups: Group[] = [];
  private readonly latest = new Map<Pooled, Group>();

  constructor(private readonly root: Coder) {}

  groupFor(input: Input, pooled: Pooled, scope: unknown): Group {
    const latest = this.latest.get(pooled);
    if (scope && latest?.scope === scope) return latest;
    const group = new Group(input, pooled, scope);
    this.groups.push(group);
    this.latest.set(pooled, group);
    return group;
  }

  read(): void {
    const { groups } = this;
    const arrays = new Map<unknown[], ElementPlaces>();
    const hasFunctions = this.root.traits & ASKS_UP;
    if (hasFunctions) this.askFunctions();
    for (const group of groups) group.read(arrays);
    for (const [items, places] of arrays) places.list(items);
    if (hasFunctions) this.askFunctions();
  }

  /** A function may find its pool by a name that lies in another. Then it fails first, or answers differently later. */
  private askFunctions(): void {
    try {
      if (this.groups.every((group) => group.findPool())) return;
    } catch {
      // The coders meet any other trouble again.
    }
    unseen.set(this.root, false);
    throw GIVE_UP;
  }
}

/** @internal The group for a target, unless that needs an accessor. Those with the same `scope` have the same pool. */
export function groupFor(input: Input, pooled: Pooled, scope: unknown): Group | undefined {
  const { shared } = input;
  const root = shared.coder as Coder | undefined;
  // Only generated code has a second try.
  if (!root || input.tracer || (root.traits & ASKS_UP && !input.compiled)) return undefined;
  if (!shared.pooled) {
    if (!unseen.has(root)) unseen.set(root, !!(root.traits & POOLED) && isUnseenIn(root));
    if (!unseen.get(root)) return undefined;
    const waiting = (shared.pooled = new Waiting(root));
    // Whatever else is owed may look at them.
    (shared.owed ??= []).unshift(() => waiting.read());
  }
  return (shared.pooled as Waiting).groupFor(input, pooled, scope);
}
