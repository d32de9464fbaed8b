/** Freezes a value and all that it holds, so that any write to it throws. */
export function deepFreeze(value) {
  for (const part of Object.values(value)) if (part && typeof part === 'object') deepFreeze(part);
  return Object.freeze(value);
}
