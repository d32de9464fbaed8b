import type { ByteWindow } from '../../io/cursor';
import { OUT_OF_LINE } from '../../io/frame';
import type { Coder } from '../core/coder';
import { sameData } from '../core/compare';
import { writeOrReserve } from '../writing/derived-field';
import { type Draft, LAST_JOBS } from '../writing/draft';

/** @internal The ranks of jobs, in the order in which they run. */
export const [AT_FIXED_PLACE, APPENDED, FROM_THE_END] = [0, 1, LAST_JOBS];

/** @internal A value that is written out of line, after the fields in sequence. */
export class Target {
  /** The value as it will read back, if an earlier pass found that to differ. */
  readonly corrected: unknown;
  private readonly name: string;
  private readonly home: ByteWindow;
  private readonly resume: (action: () => void) => void;

  constructor(
    private readonly draft: Draft,
    private readonly coder: Coder,
    private readonly value: unknown,
  ) {
    const { frame } = draft;
    this.name = `${frame.key}>${frame.tickets}`;
    this.corrected = frame.recall(this.name);
    this.home = draft.home;
    this.resume = draft.bookmark(OUT_OF_LINE);
    draft.placed++;
  }

  /** Runs `place` once the fields of the home window are done, as if in the current field. */
  postpone(rank: number, place: () => void): void {
    this.draft.jobs.push({ home: this.home, rank, run: () => this.resume(place) });
  }

  /** Writes the value at the cursor. */
  write(): void {
    const { draft } = this;
    const written = writeOrReserve(draft, this.coder, this.value);
    draft.closeBits();
    const { frame } = draft;
    // The fields after it have been written, and may have looked at it.
    if (written === undefined || !frame.watched || sameData(written, this.corrected)) return;
    frame.note(this.name, written);
    draft.outdated = frame.trail().replace(/^\./, '');
  }
}
