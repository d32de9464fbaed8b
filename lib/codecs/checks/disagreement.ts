import { isBytes, sameBytes, toHex } from '../../io/bytes';
import { ASCII } from '../../io/encodings';
import type { Input } from '../../io/input';
import { settle } from '../../io/unsettled';
import type { Draft } from '../writing/draft';

// A field that was read with another value than the model computes keeps what the model computed.
// While the model still computes that, the data has not changed, and the stored value is saved.

/** @internal The name under which it is kept. */
export const COMPUTED = 'computed';

function spell(value: unknown): string {
  if (typeof value !== 'object' || !value)
    return typeof value === 'string' ? JSON.stringify(value) : String(value);
  if (isBytes(value)) return `<${toHex(value)}>`;
  if (value instanceof Date) return `${+value}`;
  const parts = Symbol.iterator in value ? [...(value as unknown[])] : Object.entries(value);
  return `[${parts.map(spell).join()}]`;
}

/** @internal ASCII text that differs for values that differ. */
export function fingerprint(value: unknown): string {
  return spell(value).replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16)};`);
}

/** @internal The hidden bytes that stand for what the model computes. */
export function spellComputed(computed: unknown): Uint8Array {
  return ASCII.encode(fingerprint(computed))!;
}

/** @internal Notes what the model computes for the current field, whose stored value differs. */
export function keepDisagreement(input: Input, computed: unknown): void {
  input.keep(COMPUTED, spellComputed(computed));
}

/** @internal Whether the current field was read with a wrong value, and its data is as it was then. */
export function stillDisagrees(draft: Draft, computed: unknown): boolean {
  const bytes = draft.kept(COMPUTED);
  if (!bytes) return false;
  settle(bytes);
  const kept = draft.kept(COMPUTED);
  return !!kept && sameBytes(kept, spellComputed(computed));
}

/** @internal The value that generated code writes for a field that has `kept` a disagreement. */
export function storedOrComputed(kept: Uint8Array, stored: unknown, computed: unknown): unknown {
  return sameBytes(kept, spellComputed(computed)) ? stored : computed;
}
