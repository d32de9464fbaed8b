/** @internal A stretch of bytes, in absolute offsets. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Whether a trail, such as `rows[2]`, starts at a field. */
function isIn(trail: string, field: string): boolean {
  return trail.startsWith(field) && !/^[\w$]/.test(trail.slice(field.length));
}

/** @internal What the fields of one instance hold besides their bytes in sequence, by their trails. */
export class Contents {
  /** These are made on demand, since most instances have nothing for them. */
  targets: Map<string, Span> | undefined = undefined;
  /** The bytes that `@Process` has decoded, or is to encode. */
  decoded: Map<string, Uint8Array> | undefined = undefined;
  /** By field, the lazy targets that have not been read; and what waits for some of them. */
  private unread: Map<string, Set<unknown>> | undefined = undefined;
  private waiting: [fields: readonly string[], action: () => void][] = [];

  /** The entries of one field, in the order of their indexes. */
  static of<T>(entries: Map<string, T> | undefined, field: string): T[] {
    if (!entries) return [];
    const whole = entries.get(field);
    if (whole) return [whole];
    const indexes = (trail: string): number[] =>
      (trail.slice(field.length).match(/\d+/g) ?? []).map(Number);
    const found = [...entries]
      .filter(([trail]) => isIn(trail, field))
      .map(([trail, entry]) => ({ at: indexes(trail), entry }));
    found.sort((a, b) => a.at.reduce((order, index, i) => order || index - (b.at[i] ?? -1), 0));
    return found.map(({ entry }) => entry);
  }

  noteTarget(trail: string, span: Span): void {
    (this.targets ??= new Map()).set(trail, span);
  }

  /** As `noteTarget`, before the target is written. Of a pointer to a pointer, the first counts. */
  expectTarget(trail: string, span: Span): void {
    if (!this.targets?.has(trail)) this.noteTarget(trail, span);
  }

  noteDecoded(trail: string, bytes: Uint8Array): void {
    (this.decoded ??= new Map()).set(trail, bytes);
  }

  /** Notes a lazy target. Returns what reads it, and then runs whatever has waited for that. */
  expect(field: string, load: () => unknown): () => unknown {
    const unread = (this.unread ??= new Map()).get(field) ?? new Set<unknown>();
    this.unread.set(field, unread.add(load));
    return () => {
      const value = load();
      unread.delete(load);
      for (const [fields, action] of this.waiting) if (this.areRead(fields)) action();
      this.waiting = this.waiting.filter(([fields]) => !this.areRead(fields));
      return value;
    };
  }

  /** Runs an action once some fields have no lazy target left. */
  whenRead(fields: readonly string[], action: () => void): void {
    if (this.areRead(fields)) action();
    else this.waiting.push([fields, action]);
  }

  private areRead(fields: readonly string[]): boolean {
    return !fields.some((field) => this.unread?.get(field)?.size);
  }
}
