import { ASCII } from '../../io/encodings';
import type { Input } from '../../io/input';
import type { Output } from '../../io/output';

/** @internal Lets a number, or a few words of ASCII, travel with the instance that is being read. */
export function keepText(input: Input, kind: string, text: string | number): void {
  input.keep(kind, ASCII.encode(`${text}`)!);
}

/** @internal What {@link keepText} kept for the current field, if anything. */
export function keptText(output: Output, kind: string): string | undefined {
  const kept = output.kept(kind);
  return kept && ASCII.decode(kept, true);
}
