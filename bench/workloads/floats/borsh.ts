import { field, vec } from '@dao-xyz/borsh';

export class Root {
  @field({ type: vec('f32') }) samples!: number[];
}
