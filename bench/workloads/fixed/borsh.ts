import { field, vec } from '@dao-xyz/borsh';

class Reading {
  @field({ type: 'u32' }) id!: number;
  @field({ type: 'f64' }) time!: number;
  @field({ type: 'f32' }) x!: number;
  @field({ type: 'f32' }) y!: number;
  @field({ type: 'u16' }) sensor!: number;
  @field({ type: 'u8' }) kind!: number;
  @field({ type: 'u8' }) flags!: number;
}

export class Root {
  @field({ type: vec(Reading) }) items!: Reading[];
}
