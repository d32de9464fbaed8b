import type { ByteWindow } from '../../io/cursor';
import { GIVE_UP } from '../../compile/program';
import { DecodeError } from '../../io/errors';
import type { Frame, Key } from '../../io/frame';
import { hiddenBytes, hideCount } from '../../io/hidden';
import { type Input, STARVED } from '../../io/input';

/** A failure within so many bytes is no more than a look at a tag, and costs nothing. */
const FREE_BYTES = 16;

/** What a failure costs if others lie inside it, since that is how the work can double. */
const NESTED_COST = 64;

/**
 * Throws an error again, unless it only says that the bytes are not of the type that was tried.
 * @internal
 */
export function checkMismatch(input: Input, error: unknown): void {
  if (error === STARVED && input.compiled) {
    // Generated code asks for several fields at once, and the first might have settled it.
    input.shared.wanted = 0;
    throw GIVE_UP;
  }
  if (!(error instanceof DecodeError) || error === STARVED || error.code === 'LIMIT') throw error;
}

/** @internal Accounts for a failed read of `count` bytes. `failures` and `searched` are from before it. */
export function chargeFailure(
  input: Input,
  count: number,
  failures: number,
  searched: number,
): void {
  const { shared } = input;
  const bytes = Math.max(count + shared.searchedBytes - searched - FREE_BYTES, 0);
  const cost = bytes + (shared.failedAttempts++ > failures ? NESTED_COST : 0);
  if (cost) input.reread(cost);
}

/** @internal A read that can be taken back. */
export class Attempt {
  private readonly position: number;
  private readonly spareBits: number;
  private readonly lsb: boolean;
  private readonly le: boolean;
  private readonly origin: number;
  private readonly end: number;
  private readonly window: ByteWindow;
  private readonly home: ByteWindow;
  private readonly reach: number;
  private readonly frame: Frame;
  private readonly key: Key;
  private readonly bitRuns: number;
  private readonly owed: number;
  private readonly checks: number;
  /** Forgets the targets that are read meanwhile. */
  private readonly forget: (() => void) | undefined;
  private readonly hadKeeper: boolean;
  private readonly hides = hideCount();
  private readonly hidden: number;
  private readonly failures: number;
  private readonly searched: number;

  constructor(private readonly input: Input) {
    const { frame, shared } = input;
    this.position = input.position;
    this.spareBits = input.spareBits;
    this.lsb = input.lsb;
    this.le = input.le;
    this.origin = input.origin;
    this.end = input.end;
    this.window = input.window;
    this.home = input.home;
    this.reach = input.home.reach;
    this.frame = frame;
    this.key = frame.key;
    this.bitRuns = frame.owner.bitRuns;
    this.owed = shared.owed?.length ?? 0;
    this.checks = shared.checks?.length ?? 0;
    this.forget = input.home.survey?.checkpoint();
    this.hadKeeper = 'keeper' in input.window;
    this.hidden = hiddenBytes.get(input.holder!)?.size ?? 0;
    this.failures = shared.failedAttempts;
    this.searched = shared.searchedBytes;
  }

  /** Takes back a read that has failed, and accounts for it. */
  fail(): void {
    const count = this.input.position - this.position;
    this.undo();
    chargeFailure(this.input, count, this.failures, this.searched);
  }

  undo(): void {
    const { input, frame, spareBits, position } = this;
    input.frame = frame;
    frame.key = this.key;
    frame.owner.bitRuns = this.bitRuns;
    input.window = this.window;
    input.home = this.home;
    input.home.reach = this.reach;
    input.origin = this.origin;
    input.le = this.le;
    input.setEnd(this.end);
    // In a file, the open byte may have to be fetched again.
    input.seek(position - (spareBits && 1));
    if (spareBits) input.take(1);
    input.spareBits = spareBits;
    input.lsb = this.lsb;
    if (input.shared.owed) input.shared.owed.length = this.owed;
    if (input.shared.checks) input.shared.checks.length = this.checks;
    if (this.forget) this.forget();
    else if (this.home.survey) this.home.survey = undefined;
    if (!this.hadKeeper && this.window.keeper) {
      delete this.window.keeper;
      Object.assign(this.window, { survey: undefined, reach: 0 });
    }
    const hidden = hideCount() !== this.hides && hiddenBytes.get(input.holder!);
    if (!hidden || hidden.size === this.hidden) return;
    for (const place of [...hidden.keys()].slice(this.hidden)) hidden.delete(place);
  }
}
