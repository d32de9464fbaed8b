import type { Extent } from '../io/cursor';
import { plural } from '../io/errors';
import type { Job, Output } from '../io/output';
import { leniently } from './settle';

/** @internal The ranks of jobs, in the order in which they run. */
export const [AT_FIXED_PLACE, APPENDED, FROM_THE_END] = [0, 1, 2];

/** @internal A window that is being written, with what must be restored after it. */
export class OpenWindow {
  private readonly window: Extent;
  private readonly home: Extent;
  private readonly origin: number;
  private readonly sealed: number;
  private readonly jobs: number;
  private readonly checks: number;

  /** `size` is NaN unless the model fixes it. With `isHome`, offsets count from here. */
  constructor(
    private readonly output: Output,
    size = NaN,
    isHome = false,
  ) {
    const { position, plan } = output;
    this.window = output.window;
    this.home = output.home;
    this.origin = output.origin;
    this.sealed = output.sealed;
    this.jobs = plan?.jobs.length ?? 0;
    this.checks = plan?.checks.length ?? 0;
    output.window = { start: position, end: position + size, reach: 0 };
    output.sealed = -1;
    if (!isHome) return;
    output.home = output.window;
    output.origin = position;
  }

  /** Ends the window's own fields, and writes the values that they point to. */
  flush(): void {
    const { output } = this;
    const { plan } = output;
    output.closeBits();
    if (!plan || plan.jobs.length === this.jobs) return;
    const last: Job[] = [];
    const run = (job: Job): void => {
      const first = plan.jobs.length;
      if (output.lenient) leniently(output, job.run);
      else job.run();
      drain(first);
    };
    const drain = (first: number): void => {
      for (const job of plan.jobs.splice(first).sort((a, b) => a.rank - b.rank)) {
        if (job.home !== output.window) plan.jobs.push(job);
        else if (job.rank >= FROM_THE_END) last.push(job);
        else run(job);
      }
    };
    plan.flushing++;
    try {
      drain(this.jobs);
      while (last.length) run(last.sort((a, b) => a.rank - b.rank).shift()!);
    } finally {
      plan.flushing--;
    }
  }

  /** Checks all that depends on where the window ends. */
  close(): void {
    const { output } = this;
    const { sealed, position, plan } = output;
    if (sealed >= 0 && position > sealed) {
      const reason =
        'would follow a value that reads to the end of its window, and become part of it';
      output.fail('BAD_LENGTH', `${plural(position - sealed)} ${reason}`, sealed);
    }
    if (plan) for (const check of plan.checks.splice(this.checks)) check(position);
    output.window = this.window;
    output.home = this.home;
    output.origin = this.origin;
    output.sealed = this.sealed;
  }
}
