import { BinaryError, followClones } from 'bytetag';
import { bitsOf } from './floats';
import {
  BinnType,
  BinnTyped,
  type BinnValue,
  holds,
  isNumberType,
  isPlainObject,
  tagOf,
  usualType,
} from './value';

/** @internal An index of a list, or a key of a map or an object. */
export type Key = string | number;

/** What a container's bytes said that its JavaScript value cannot. */
interface Memory {
  /** The numbers that were not stored as the narrowest integer. */
  numbers?: Map<Key, BinnTyped>;
  /** The number of items. */
  length: number;
  /** An object's keys, where JavaScript may have moved those that look like indexes. */
  order?: string[];
}

// Outside the values, so that it never shows in `Object.keys` or an equality check.
const memories = /* @__PURE__ */ followClones(new WeakMap<object, Memory>());

/** @internal */
export function isContainerType(type: number | undefined): type is number {
  return type === BinnType.list || type === BinnType.map || type === BinnType.object;
}

/** @internal The type of a list, a map or an object; undefined for any other value. */
export function containerType(value: unknown): number | undefined {
  if (Array.isArray(value)) return BinnType.list;
  if (isPlainObject(value)) return BinnType.object;
  return tagOf(value) === 'Map' ? BinnType.map : undefined;
}

/** @internal A number without its type, unless `typedNumbers` shows that; any other value as it is. */
export function bare(value: BinnValue, typedNumbers: boolean): BinnValue {
  if (!(value instanceof BinnTyped && isNumberType(value.type))) return value;
  return typedNumbers && value.type !== usualType(value.value as number) ? value : value.value;
}

/** @internal Gathers the items of a container, and remembers how they were stored. */
export class ContainerBuilder {
  private readonly value: BinnValue[] | Map<number, BinnValue> | Record<string, BinnValue>;
  private readonly memory: Memory = { length: 0 };

  /** With `typedNumbers`, a number that comes with its type keeps it in plain sight. */
  constructor(
    type: number,
    private readonly typedNumbers: boolean,
  ) {
    this.value = type === BinnType.list ? [] : type === BinnType.map ? new Map() : {};
  }

  add(key: Key, item: BinnValue): void {
    const { value, memory } = this;
    const plain = bare(item, this.typedNumbers);
    if (item instanceof BinnTyped && plain !== item) (memory.numbers ??= new Map()).set(key, item);
    memory.length++;
    if (Array.isArray(value)) return void value.push(plain);
    if (value instanceof Map ? value.has(key as number) : Object.hasOwn(value, key)) {
      throw new BinaryError('BAD_VALUE', 'the key occurs twice');
    }
    if (value instanceof Map) return void value.set(key as number, plain);
    if (/^\d/.test(key as string)) memory.order ??= Object.keys(value);
    memory.order?.push(key as string);
    if (key in value) {
      // An inherited name, such as `__proto__`, is only ever data.
      const data = { value: plain, writable: true, enumerable: true, configurable: true };
      Object.defineProperty(value, key, data);
    } else value[key] = plain;
  }

  finish(): BinnValue {
    const { value, memory } = this;
    if (memory.numbers ?? memory.order) memories.set(value, memory);
    return value;
  }
}

/** @internal Lets a copy of a container be stored as the original was, or with another `order` of keys. */
export function shareMemory<T extends object>(from: object, to: T, order?: string[]): T {
  const memory = memories.get(from);
  if (order) memories.set(to, { ...memory, length: order.length, order });
  else if (memory) memories.set(to, memory);
  return to;
}

/** @internal A container's items in the order, and with the number types, in which they were read. */
export function entriesOf(container: object): [Key, unknown][] {
  const memory = memories.get(container);
  const listed = Array.isArray(container);
  const entries: [Key, unknown][] =
    listed || tagOf(container) === 'Map'
      ? [...(container as unknown[]).entries()]
      : Object.entries(container);
  if (!memory) return entries;
  if (memory.order) {
    const ranks = new Map<Key, number>(memory.order.map((key, rank) => [key, rank]));
    entries.sort(([a], [b]) => (ranks.get(a) ?? ranks.size) - (ranks.get(b) ?? ranks.size));
  }
  // In a list that grew or shrank, an index may no longer mean the same item.
  const shifted = listed && entries.length !== memory.length;
  for (const entry of entries) {
    const [key, value] = entry;
    const before = memory.numbers?.get(key);
    if (!before || (typeof value !== 'number' && typeof value !== 'bigint')) continue;
    if (shifted && !Object.is(value, before.value)) continue;
    if (Number.isNaN(value) && bitsOf(before)) entry[1] = before;
    else if (holds(before.type, value) && before.type !== usualType(value)) {
      entry[1] = new BinnTyped(before.type, value);
    }
  }
  return entries;
}
