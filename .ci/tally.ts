// Counts the checks of one script, so that a failure does not hide the next.
let [passed, failed] = [0, 0];

export function pass(): void {
  passed++;
}

export function fail(title: string, reason: string): void {
  failed++;
  console.error(`FAILED: ${title}: ${reason}`);
}

/** Prints the counts, and sets the exit status. */
export function summarize(): void {
  console.log(`${passed} passed, ${failed} failed`);
  process.exitCode = failed ? 1 : 0;
}
