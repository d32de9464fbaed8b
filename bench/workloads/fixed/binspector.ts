import { Count, Float32, Float64, Relation, Uint8, Uint16, Uint32 } from 'binspector';

class Reading {
  @Uint32 id!: number;
  @Float64 time!: number;
  @Float32 x!: number;
  @Float32 y!: number;
  @Uint16 sensor!: number;
  @Uint8 kind!: number;
  @Uint8 flags!: number;
}

export class Root {
  @Uint32 count!: number;
  @Count('count') @Relation(Reading) items!: Reading[];
}
