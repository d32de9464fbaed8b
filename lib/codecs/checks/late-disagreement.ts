import type { SharedState } from '../../io/cursor';
import { ASCII } from '../../io/encodings';
import { hiddenBytes, hide } from '../../io/hidden';
import type { Input } from '../../io/input';
import { standInFor } from '../../io/unsettled';
import type { Coder } from '../core/coder';
import { reading, type Route } from '../core/lazy-route';
import { readRoot } from '../core/root-read';
import { COMPUTED, fingerprint } from './disagreement';

// A lazy target may be read after an edit. If one of its fields then differs from what the model
// computes, either the file is odd and the field must stay, or the edit is why and it must follow.
// A second read of the input, which nobody can have edited, tells which.

type Target = Route & { load(): unknown };

/** Each second read, by the state of the read that it repeats, and by its own. */
const byFirstRead = /* @__PURE__ */ new WeakMap<SharedState, SecondRead>();
const byOwnState = /* @__PURE__ */ new WeakMap<SharedState, SecondRead>();

/** Runs a read whose failure only means that there is less to find. */
function attempt(read: () => unknown): void {
  try {
    read();
  } catch {
    // A field that is not found again is computed anew, which is never wrong.
  }
}

/** It reads only those lazy targets that it is asked about. */
class SecondRead {
  /** The fingerprints of what the model computes, by the place and the value of each field that differs. */
  readonly findings = new Map<string, string>();
  private shared: SharedState | undefined = undefined;
  /** The lazy targets that have not been read, by their `at`, and how many have been listed. */
  private readonly waiting = new Map<number, Target[]>();
  private listed = 0;

  constructor({ again, coder, start }: SharedState) {
    if (!again) return;
    const input = (again.input as Input).fork();
    attempt(() => {
      input.tracer = undefined;
      input.setEnd(again.end);
      input.seek(start);
      readRoot(input, coder as Coder, undefined, again.isWhole);
      byOwnState.set((this.shared = input.shared), this);
      input.shared.settling = true;
    });
  }

  follow(route: Route | undefined): void {
    const { waiting } = this;
    const steps: number[] = [];
    for (; route; route = route.outer) steps.push(route.at);
    for (const at of steps.reverse()) {
      for (const target of (this.shared?.lazy?.slice(this.listed) ?? []) as Target[]) {
        if (!waiting.get(target.at)?.push(target)) waiting.set(target.at, [target]);
        this.listed++;
      }
      for (const target of waiting.get(at)?.splice(0) ?? []) attempt(() => target.load());
    }
  }
}

/** @internal As `keepDisagreement`, for a field that is read once the top-level value has been handed out. */
export function keepIfAsLoaded(input: Input, stored: unknown, computed: unknown): void {
  const { shared } = input;
  const { route } = reading;
  const field = `${route?.at} ${input.trail()} ${fingerprint(stored)}`;
  if (byOwnState.get(shared)?.findings.set(field, fingerprint(computed))) return;
  const [holder, place] = [input.frame.owner.self!, input.place(COMPUTED)];
  const standIn = standInFor(() => {
    if (!byFirstRead.has(shared)) byFirstRead.set(shared, new SecondRead(shared));
    const second = byFirstRead.get(shared)!;
    second.follow(route);
    const found = second.findings.get(field);
    if (found === undefined) hiddenBytes.get(holder)!.delete(place);
    else hide(holder, place, ASCII.encode(found)!);
  });
  hide(holder, place, standIn);
}
