import { Count, Float32, Uint32 } from 'binspector';

export class Root {
  @Uint32 count!: number;
  @Count('count') @Float32 samples!: number[];
}
