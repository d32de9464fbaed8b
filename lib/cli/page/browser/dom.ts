/** @internal Makes an element. Strings become text, never markup. */
export function element(
  tag: string,
  className: string,
  ...content: (string | Node)[]
): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

/** @internal */
export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** @internal Shows a message in its element, or hides that if there is none. */
export function say(id: string, message: string | undefined): void {
  Object.assign(byId(id), { hidden: !message, textContent: message ?? '' });
}

/** @internal */
export function hex(value: number, digits = 0): string {
  return value.toString(16).padStart(digits, '0');
}

/** @internal A count with its unit: "1 byte", "2,048 bytes". */
export function counted(count: number, unit: string): string {
  return `${count.toLocaleString('en')} ${unit}${count === 1 ? '' : 's'}`;
}

/** @internal */
export function hexBytes(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => hex(byte, 2)).join(' ');
}

/** @internal The nearest index among `count` items, or 0 if there are none. */
export function nearest(index: number, count: number): number {
  return Math.max(Math.min(index, count - 1), 0);
}
