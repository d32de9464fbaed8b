import type { Cursor } from '../io/cursor';
import { show } from '../io/errors';
import type { Fields } from '../io/frame';
import type { Output } from '../io/output';
import { assume, correct, shadowOf } from './shadow';
import type { Shape } from './shape';

/** @internal An earlier field, by name or dotted path. */
export class Reference {
  constructor(
    readonly path: string[],
    readonly shape: Shape,
    /** False for something like `items.length`, which can only be checked. */
    readonly settable: boolean,
  ) {}

  ask(cursor: Cursor): unknown {
    let value: unknown = cursor.frame.owner.self;
    for (const name of this.path) value = (value as Fields | undefined)?.[name];
    return value;
  }

  foresee(output: Output, ..._unused: unknown[]): unknown {
    return this.ask(output);
  }

  /** Makes the field hold `value`. It has been written already, so the model must start again. */
  derive(output: Output, value: unknown): void {
    const current = this.ask(output);
    if (current === value) return;
    const { path } = this;
    const { owner } = output.frame;
    if (owner.lastPass) {
      const reason = `needs ${path.join('.')} to be ${show(value)}, but elsewhere it must be ${show(current)}`;
      output.fail('CONFLICT', reason);
    }
    assume(output, path[0], correct(output, shadowOf(output, owner.self!), path, value)[path[0]]);
    owner.corrected = path.join('.');
    if (!output.plan!.flushing) return;
    output.redo(owner.corrected);
    // Generated code for a model above would not look for the corrected copy.
    output.compiled = false;
  }

  /** What the field would hold for a case's key or a count. */
  typed(output: Output, key: string | number): unknown {
    return typedKey(key, this.shape, this.ask(output));
  }
}

/** @internal Keys of an object literal are text; this gives one the type of its field. */
export function typedKey(key: string | number, shape: Shape, sample?: unknown): unknown {
  const kind = /^(number|bigint|boolean|string)$/.test(shape.kind) ? shape.kind : typeof sample;
  if (kind === 'string' && typeof key === 'string') return key;
  if (kind === 'boolean')
    return key === 'true' || key === 1 ? true : key === 'false' || !key ? false : key;
  if (kind === 'bigint' && /^-?\d+$/.test(`${key}`)) return BigInt(key);
  return `${+key}` === `${key}` ? +key : key;
}
