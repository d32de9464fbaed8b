import { Field, Struct, codec } from 'bytetag';
import { construct } from '../variant';

@Struct({ construct })
export class Root {
  @Field(codec.typedArray(Float32Array, { prefix: 32 })) samples!: Float32Array;
}
