import { type Inventory, Plan } from './plan';

/** @internal Where a window cannot grow, a run of zeros or of 0xff at its end is room to spare. */
export function planInPadding(inventory: Inventory, strategy: number): Plan | undefined {
  const { gaps, oldEnd } = inventory;
  const last = gaps.at(-1);
  if (!last || last.start + last.bytes.length !== oldEnd) return undefined;
  const { start, bytes } = last;
  const fill = bytes[bytes.length - 1];
  let size = bytes.length;
  while (size && bytes[size - 1] === fill && fill % 0xff === 0) size--;
  const used = size ? [{ start, bytes: bytes.subarray(0, size) }] : [];
  const plan = new Plan(
    { ...inventory, gaps: gaps.slice(0, -1).concat(used), fixedEnd: NaN, oldEnd: start + size },
    strategy,
  );
  const spare = Math.max(oldEnd - plan.end, 0);
  plan.gaps.push({
    start: oldEnd - spare,
    position: plan.end,
    bytes: new Uint8Array(spare).fill(fill),
  });
  plan.end += spare;
  return plan;
}
