import type { SharedState } from '../../io/cursor';
import { ASCII } from '../../io/encodings';
import { hiddenBytes, hide } from '../../io/hidden';
import type { Input } from '../../io/input';
import { standInFor } from '../../io/unsettled';
import type { Coder } from '../core/coder';
import { readRoot } from '../core/root-read';
import { COMPUTED, fingerprint } from './disagreement';

// A lazy target may be read after an edit. If one of its fields then differs from what the model
// computes, either the file is odd and the field must stay, or the edit is why and it must follow.
// A second read of the input, which nobody can have edited, tells which.

/** The fingerprints of what the model computes, by the path and the value of each field that differs. */
type Findings = Map<string, string>;

const findingsOf = /* @__PURE__ */ new WeakMap<SharedState, Findings>();
const secondReads = /* @__PURE__ */ new WeakMap<SharedState, Findings>();

/** Runs a read whose failure only means that there is less to find. */
function attempt(read: () => unknown): void {
  try {
    read();
  } catch {
    // A field that is not found again is computed anew, which is never wrong.
  }
}

function readAgain({ again, start }: SharedState): Findings {
  const findings: Findings = new Map();
  if (!again) return findings;
  const input = (again.input as Input).fork();
  attempt(() => {
    input.tracer = undefined;
    input.setEnd(again.end);
    input.seek(start);
    readRoot(input, again.coder as Coder, undefined, again.isWhole);
    secondReads.set(input.shared, findings);
    input.shared.settling = true;
    for (const target of input.shared.lazy ?? []) attempt(() => target.load());
  });
  return findings;
}

/** @internal As `keepDisagreement`, for a field that is read once the top-level value has been handed out. */
export function keepIfAsLoaded(input: Input, stored: unknown, computed: unknown): void {
  const { shared } = input;
  const field = `${input.trail()} ${fingerprint(stored)}`;
  if (secondReads.get(shared)?.set(field, fingerprint(computed))) return;
  const [holder, place] = [input.frame.owner.self!, input.place(COMPUTED)];
  const standIn = standInFor(() => {
    if (!findingsOf.has(shared)) findingsOf.set(shared, readAgain(shared));
    const found = findingsOf.get(shared)!.get(field);
    if (found === undefined) hiddenBytes.get(holder)!.delete(place);
    else hide(holder, place, ASCII.encode(found)!);
  });
  hide(holder, place, standIn);
}
