import type { Draft } from '../writing/draft';
import { type Gap, type Layout, layoutIdOf } from './layout';
import type { Plan } from './plan';

/** Whether no target has led to the layout's end: neither an empty one, nor one that has been removed since. */
function wasTrailing({ inventory: { pieces, origin } }: Plan, { id, end }: Layout): boolean {
  const starts = pieces.flatMap(({ was }) => (was ? was.start - origin : []));
  return !starts.includes(end - origin) && layoutIdOf(end - origin, starts) === id;
}

/**
 * Makes sure that what lies behind the last piece of a top-level value reads back as its own. A
 * reader takes it for trailing bytes or for the next record, unless an offset leads past it.
 * @internal
 */
export function fitTopLevel(draft: Draft, plan: Plan, layout: Layout): void {
  const { pieces, sequenceEnd } = plan.inventory;
  if (pieces.some(({ beforeEnd, searched }) => beforeEnd ?? searched)) return;
  const hasTail = (last?: Gap): boolean => !!last && last.start + last.bytes.length === layout.end;
  const data = plan.lastData;
  if (draft.frame.key === undefined) {
    // The plan has no gap for padding that it has made anew.
    const isWanted = data ?? hasTail(layout.gaps.at(-1));
    if (plan.piecesEnd > sequenceEnd || (draft.window.ownsRest && isWanted)) return;
  } else if (hasTail(plan.gaps.at(-1)) && wasTrailing(plan, layout)) {
    // As a record, it can only be the last.
    if (draft.sealed < 0) draft.sealed = plan.end;
    return;
  }
  if (!data || plan.moveBehind(data)) return plan.endWithPieces();
  const lost = `no offset leads behind the bytes at ${data.start} any more, so they would be lost`;
  draft.complain('CONFLICT', `${lost}; to drop them, pass { placement: 'fresh' }`, data.position);
}
