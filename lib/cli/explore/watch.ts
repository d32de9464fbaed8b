import { statSync } from 'node:fs';

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { bigint: true });
    // A pipe changes by being read.
    if (!stats.isFile() && !stats.isDirectory()) return 'stream';
    return `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}`;
  } catch {
    return 'absent';
  }
}

/**
 * Tells whether files have changed. It asks the file system each time, which unlike its events works
 * after an editor has renamed a file into place, through links, and on shared folders.
 * @internal
 */
export class Watch {
  private stamps = new Map<string, string>();

  /** Watches these files from now on. A change since the last look at one of them still counts. */
  follow(paths: string[]): void {
    this.stamps = new Map(paths.map((path) => [path, this.stamps.get(path) ?? stampOf(path)]));
  }

  get paths(): string[] {
    return [...this.stamps.keys()];
  }

  /** Whether any has changed since the last call. */
  changed(): boolean {
    const before = this.stamps;
    this.stamps = new Map(this.paths.map((path) => [path, stampOf(path)]));
    return [...before].some(([path, stamp]) => this.stamps.get(path) !== stamp);
  }
}
