import type { Ask } from '../shared/protocol';
import { type Block, BLOCK, type Outline, type PartInfo } from '../shared/queries';

/** @internal Ends whatever was under way when the server moved on to another tree, or went away. */
export class Outdated extends Error {}

/** How many parts, and how many blocks, are remembered. */
const REMEMBERED = 2000;

/** @internal One read of one file, which never changes. */
export class Snapshot {
  private readonly knownParts = new Map<number, Promise<PartInfo>>();
  private readonly knownBlocks = new Map<number, Promise<Block>>();

  constructor(
    readonly bytes: Uint8Array,
    readonly outline: Outline,
    readonly ask: Ask,
  ) {}

  /** The byte at which the read failed, or -1. */
  get stop(): number {
    return Math.min(this.outline.error?.offset ?? -1, this.bytes.length);
  }

  parts(ids: number[]): Promise<PartInfo[]> {
    const known = this.knownParts;
    if (known.size > REMEMBERED) known.clear();
    const missing = ids.filter((id) => !known.has(id));
    const answer = missing.length ? this.ask('parts', missing) : undefined;
    missing.forEach((id, i) =>
      known.set(
        id,
        answer!.then((parts) => parts[i]),
      ),
    );
    return Promise.all(ids.map((id) => known.get(id)!));
  }

  /** Nothing for -1. */
  async part(id: number): Promise<PartInfo | undefined> {
    return id < 0 ? undefined : (await this.parts([id]))[0];
  }

  /** The block in which a byte lies. */
  blockAt(byte: number): Promise<Block> {
    const known = this.knownBlocks;
    const index = Math.floor(byte / BLOCK);
    if (known.size > REMEMBERED) known.clear();
    if (!known.has(index)) known.set(index, this.ask('block', index));
    return known.get(index)!;
  }

  /** The smallest part that holds a byte. */
  async ownerOf(byte: number): Promise<PartInfo | undefined> {
    return this.part((await this.blockAt(byte)).owners[byte % BLOCK] ?? -1);
  }
}

/** @internal Lets work end quietly that a newer tree has overtaken. */
export function ignoreOutdated(error: unknown): void {
  if (!(error instanceof Outdated)) reportError(error);
}
