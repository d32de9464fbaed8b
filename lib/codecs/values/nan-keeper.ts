import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { sameBytes } from '../../io/bytes';
import { hiddenBytes, hide } from '../../io/hidden';
import type { Input } from '../../io/input';
import type { Draft } from '../writing/draft';

/** By instance, the arrays whose first NaN had the usual bits. Only a read asks. */
const startsUsual = /* @__PURE__ */ new WeakMap<object, Set<string>>();

/** @internal The place that all the elements of a field share. */
export function fieldOf(place: string): string {
  return place.replace(/\[\d+\]/g, '');
}

/**
 * Engines change a NaN's bits as they please, so whatever reads one hides those that are unusual.
 * An array may hold millions of one mark for "no data", so it keeps the bits of its first NaN for
 * the whole field, and after that only those that differ.
 * @internal
 */
export class NaNKeeper {
  declare private usual?: Uint8Array;

  constructor(
    readonly kind: string,
    /** The bits that a new NaN gets. */
    private readonly findUsual: () => Uint8Array,
  ) {}

  /** `index` tells apart the values of one hand-written codec, as in `[2]`. */
  keep(input: Input, bits: Uint8Array, index = ''): void {
    const holder = input.frame.owner.self ?? (input.shared.loose ??= {});
    const place = input.place(this.kind + index);
    if (this.note(holder, fieldOf(place), place.includes('['), bits))
      hide(holder, place, bits.slice());
  }

  kept(draft: Draft, index = ''): Uint8Array | undefined {
    const { hidden, place } = draft.spot();
    const name = `${place}:${this.kind}${index}`;
    return hidden?.get(name) ?? hidden?.get(fieldOf(name));
  }

  /** Keeps a field's first NaN. Returns whether a later one must be kept at its own place. */
  note(holder: object, field: string, repeats: boolean, bits: Uint8Array): boolean {
    const first = hiddenBytes.get(holder)?.get(field);
    const expected = first ?? (this.usual ??= this.findUsual());
    const fields = startsUsual.get(holder);
    const isLater = !!first || !!fields?.has(field);
    if (!sameBytes(bits, expected)) {
      if (!isLater) hide(holder, field, bits.slice());
      return isLater;
    }
    if (repeats && !isLater) startsUsual.set(holder, (fields ?? new Set<string>()).add(field));
    return false;
  }
}

/** @internal Emits the twin of `keep`, for a value that turns out to be a NaN. */
export function emitKeep(
  code: ReadProgram,
  nans: NaNKeeper,
  value: string,
  expression: string,
): void {
  emitIfNaN(code, value, (self) => {
    const bits = code.let(expression);
    const field = `${self},${code.fieldPlace(nans.kind)},${!code.inField}`;
    code.emit(`if(${code.constant(nans)}.note(${field},${bits}))`);
    code.emit(`${code.constant(hide)}(${self},${code.place(nans.kind)},${bits}.slice());`);
  });
}

/** @internal Emits the twin of `kept`, and the statement that `use` makes of it, likewise. */
export function emitKept(
  code: WriteProgram,
  { kind }: NaNKeeper,
  value: string,
  use: (kept: string) => string,
): void {
  emitIfNaN(code, value, (self) => {
    // Not `code.kept`, whose look-up every instance would pay for.
    const hidden = code.let(`${code.constant(hiddenBytes)}.get(${self})`);
    code.emit(use(`${hidden}?.get(${code.place(kind)})??${hidden}?.get(${code.fieldPlace(kind)})`));
  });
}

/** It is no `block`, so that the fields around it still share one bounds check. */
function emitIfNaN(code: Program, value: string, body: (self: string) => void): void {
  const self = code.owner?.self;
  if (!self) return code.giveUpIf(`${value}!==${value}`);
  code.emit(`if(${value}!==${value}){`);
  body(self);
  code.emit('}');
}
