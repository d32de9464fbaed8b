/** Seeded, so that every process measures the same data. */
export class Random {
  private state = 0x2f6e2b1;

  /** A whole number from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  /** A number that 32 bits hold exactly. */
  float(): number {
    return Math.fround(this.below(2_000_000) / 1000 - 1000);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }
}

export function list<T>(length: number, item: (index: number) => T): T[] {
  const items: T[] = [];
  for (let index = 0; index < length; index++) items.push(item(index));
  return items;
}

export function make<T extends object>(Class: new () => T, fields: T): T {
  return Object.assign(new Class(), fields);
}
