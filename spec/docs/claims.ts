// What an example's `// =>` and `// throws:` comments become. It also runs in browsers.

const reached = new Set<string>();

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function itemsOf(value: object): unknown[] | undefined {
  return Symbol.iterator in value ? Array.from(value as Iterable<unknown>) : undefined;
}

/** Deep equality that ignores classes, and properties that are `undefined`. */
function same(a: unknown, b: unknown): boolean {
  if (!isObject(a) || !isObject(b)) return Object.is(a, b);
  if (a instanceof Date || b instanceof Date) return Object.is(a.valueOf(), b.valueOf());
  const left = itemsOf(a);
  const right = itemsOf(b);
  if (left && right) return left.length === right.length && left.every((x, i) => same(x, right[i]));
  return !left && !right && Object.keys({ ...a, ...b }).every((key) => same(a[key], b[key]));
}

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (!isObject(value)) return Object.is(value, -0) ? '-0' : String(value);
  if (value instanceof Date) return `new Date(${JSON.stringify(value)})`;
  const items = itemsOf(value);
  if (items) return `[${items.map(show).join(', ')}]`;
  const properties = Object.entries(value).map(([key, each]) => `${key}: ${show(each)}`);
  return `{ ${properties.join(', ')} }`;
}

export function equals(place: string, actual: unknown, expected: unknown): void {
  reached.add(place);
  if (same(actual, expected)) return;
  throw new Error(`${place}: expected ${show(expected)}, got ${show(actual)}`);
}

function checkFailure(place: string, text: string, error: unknown): void {
  reached.add(place);
  if (String(error).includes(text)) return;
  throw new Error(`${place}: expected an error with ${show(text)}, got ${String(error)}`);
}

export function throws(place: string, text: string, action: () => unknown): void {
  try {
    action();
  } catch (error) {
    return checkFailure(place, text, error);
  }
  throw new Error(`${place}: nothing was thrown`);
}

export async function rejects(place: string, text: string, action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    return checkFailure(place, text, error);
  }
  throw new Error(`${place}: nothing was thrown`);
}

/** A claim that never runs proves nothing. */
export function wereReached(places: string[]): void {
  const missed = places.find((place) => !reached.has(place));
  if (missed) throw new Error(`${missed}: this line never ran`);
}
