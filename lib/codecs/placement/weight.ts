import { elementsOf, Lazy } from '../core/lazy';

/** About how many words of memory an object and a view of bytes take, besides what they hold. */
const [OBJECT, VIEW] = [3, 24];
/** Up to so many words, a target's parts are not worth remembering. */
const SMALL = 64;

/** What must not count again: a target for those that point to it, or a converter's shared value. */
const weighed = /* @__PURE__ */ new WeakSet<object>();

/** @internal About how many words of memory a target takes, without the targets that it points to. */
export function weigh(target: unknown): number {
  let words = 0;
  const waiting: object[] = [];
  const meet = (value: unknown): void => {
    words++;
    if (typeof value !== 'object' || !value || value instanceof Lazy) return;
    if (!weighed.has(value)) waiting.push(value);
  };
  meet(target);
  for (let value; (value = waiting.pop());) {
    words += OBJECT;
    if (ArrayBuffer.isView(value)) words += VIEW;
    else if (Array.isArray(value)) elementsOf(value).forEach(meet);
    else if (value instanceof Map) value.forEach(meet);
    else
      for (const key of Object.keys(value))
        meet(Object.getOwnPropertyDescriptor(value, key)!.value);
    if (value === target || words > SMALL) weighed.add(value);
  }
  return words;
}
