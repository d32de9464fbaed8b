import { Lazy } from '../core/lazy';

/** About how many words of memory an object and a view of bytes take, besides what they hold. */
const [OBJECT, VIEW] = [3, 24];

/** The targets that have been weighed, so that those which point to them do not count them again. */
const weighed = /* @__PURE__ */ new WeakSet<object>();

/**
 * @internal About how many words of memory a target takes, without the targets that it points to. The
 * count stops at `most`, since a converter may give a value that is shared or holds itself.
 */
export function weigh(target: object, most: number): number {
  let words = 0;
  const waiting = [target];
  const meet = (value: unknown): void => {
    words++;
    if (typeof value !== 'object' || !value || value instanceof Lazy) return;
    if (!weighed.has(value)) waiting.push(value);
  };
  for (let value; words < most && (value = waiting.pop());) {
    words += OBJECT;
    if (ArrayBuffer.isView(value)) words += VIEW;
    else if (Array.isArray(value)) Lazy.elementsOf(value).forEach(meet);
    else if (value instanceof Map) value.forEach(meet);
    else
      for (const key of Object.keys(value))
        meet(Object.getOwnPropertyDescriptor(value, key)!.value);
  }
  weighed.add(target);
  return Math.min(words, most);
}
