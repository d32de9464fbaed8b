import type { Ask } from '../shared/protocol';
import { type Block, BLOCK, type Outline, type PartInfo } from '../shared/queries';

/** @internal Ends whatever was under way when the server moved on to another tree, or went away. */
export class Outdated extends Error {}

/** How many parts, and how many blocks, are remembered. */
const REMEMBERED = 2000;

/** @internal One read of one file, which never changes. Its bytes are the file's, or decoded ones. */
export class Snapshot {
  private readonly knownParts = new Map<number, Promise<PartInfo>>();
  private readonly knownBlocks = new Map<number, Promise<Block>>();

  constructor(
    readonly bytes: Uint8Array,
    readonly outline: Outline,
    readonly ask: Ask,
    private readonly decodedBytes: (part: number) => Promise<Uint8Array>,
    /** The `(decoded)` part that `bytes` belong to, and the snapshot of the file's own bytes. */
    readonly inside?: { part: PartInfo; file: Snapshot },
  ) {}

  get file(): Snapshot {
    return this.inside?.file ?? this;
  }

  get space(): number {
    return this.inside?.part.id ?? 0;
  }

  /** The same read, with the bytes that a part lies in. */
  async around({ space }: PartInfo): Promise<Snapshot> {
    const { ask, decodedBytes, file } = this;
    if (space === this.space) return this;
    if (!space) return file;
    const [bytes, outline, [part]] = await Promise.all([
      decodedBytes(space),
      ask('inside', space),
      this.parts([space]),
    ]);
    return new Snapshot(bytes, outline, ask, decodedBytes, { part, file });
  }

  /** The part, if it lies in these bytes. */
  here(part: PartInfo | undefined): PartInfo | undefined {
    return part?.space === this.space ? part : undefined;
  }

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
    if (!known.has(index)) known.set(index, this.ask('block', index, this.space));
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
