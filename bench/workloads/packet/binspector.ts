import { Bitfield, Relation, Uint8, Uint16, Uint32 } from 'binspector';

export const bigEndian = true;

// binspector keeps bit fields in classes of their own.
class Lead {
  @Bitfield(4) version!: number;
  @Bitfield(4) words!: number;
  @Bitfield(6) service!: number;
  @Bitfield(2) congestion!: number;
}

class Fragmentation {
  @Bitfield(3) flags!: number;
  @Bitfield(13) fragment!: number;
}

export class Root {
  @Relation(Lead) lead!: Lead;
  @Uint16 length!: number;
  @Uint16 id!: number;
  @Relation(Fragmentation) fragmentation!: Fragmentation;
  @Uint8 ttl!: number;
  @Uint8 protocol!: number;
  @Uint16 checksum!: number;
  @Uint32 source!: number;
  @Uint32 destination!: number;
}

export function reshape(root: Root): object {
  return { ...root, ...root.lead, ...root.fragmentation };
}
