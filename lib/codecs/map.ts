import { tagOf } from '../io/bytes';
import { show } from '../io/errors';
import type { Input } from '../io/input';
import type { Output } from '../io/output';
import { Coder, Wrapper } from './coder';
import { force } from './lazy';
import { type Shape, UNKNOWN } from './shape';

/** @internal A key, then its value. */
export class EntryCoder extends Coder {
  readonly shape: Shape = UNKNOWN;

  constructor(
    readonly key: Coder,
    readonly value: Coder,
  ) {
    super();
  }

  read(input: Input): unknown[] {
    return [force(input.trace('(key)', this.key)), force(input.trace('(value)', this.value))];
  }

  write(output: Output, entry: unknown): void {
    this.key.write(output, (entry as unknown[])[0]);
    this.value.write(output, (entry as unknown[])[1]);
  }

  override end(start: number): number {
    return this.value.end(this.key.end(start));
  }
}

/** @internal A `Map`, stored as an array of entries. */
export class MapCoder extends Wrapper {
  constructor(entries: Coder, { key, value }: EntryCoder) {
    super(entries);
    this.shape = { kind: 'map', key: key.shape, value: value.shape };
  }

  read(input: Input): Map<unknown, unknown> {
    const start = input.position;
    const map = new Map<unknown, unknown>();
    for (const [key, value] of this.inner.read(input) as unknown[][]) {
      if (map.has(key)) input.fail('BAD_VALUE', `the key ${show(key)} occurs twice`, start);
      map.set(key, value);
    }
    return map;
  }

  write(output: Output, value: unknown): void {
    if (tagOf(value) !== 'Map') output.refuse('a Map', value);
    this.inner.write(output, [...(value as Map<unknown, unknown>)]);
  }
}
