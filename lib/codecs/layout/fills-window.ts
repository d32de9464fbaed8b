import type { Coder } from '../core/coder';
import { BytesCoder } from '../values/bytes';
import { TextCoder } from '../values/text';

/** @internal Whether every value takes all that is left of its window. */
export function fillsWindow(coder: Coder): boolean {
  if (coder instanceof BytesCoder) return !coder.count;
  return coder instanceof TextCoder && !coder.count && coder.framing === 'counted';
}
