import type { Screen, Terminal } from './terminal';

/** Work that ends sooner than this many milliseconds shows no progress. */
const PATIENCE = 500;
const INTERVAL = 100;
/** A step that cannot report as it goes is announced if its input has so many bytes. */
const LARGE = 4e6;

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

/** @internal One line on standard error that is redrawn, if that is a terminal. */
export class Progress {
  private readonly screen: Screen | undefined;
  private due = Date.now() + PATIENCE;
  private visible = false;

  constructor({ stderr, env }: Terminal) {
    this.screen = stderr.isTTY && env.TERM !== 'dumb' ? stderr : undefined;
  }

  update(done: number, total: number | undefined): void {
    if (Date.now() < this.due) return;
    this.due = Date.now() + INTERVAL;
    const share = total ? ` of ${megabytes(total)} (${Math.floor((100 * done) / total)}%)` : '';
    this.show(`read ${megabytes(done)}${share}`);
  }

  announce(doing: string, bytes: number): void {
    if (bytes >= LARGE) this.show(`${doing} ${megabytes(bytes)}…`);
  }

  clear(): void {
    if (this.visible) this.screen?.write('\r\x1b[K');
    this.visible = false;
  }

  private show(text: string): void {
    this.screen?.write(`\r${text}\x1b[K`);
    this.visible = true;
  }
}
