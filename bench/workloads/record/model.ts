import { codec, F64, LengthPrefixed, Str, Struct, ZigZag } from 'bytetag';
import { construct } from '../variant';

/** An Avro record. */
@Struct({ construct })
export class Root {
  @ZigZag id = 0;
  @ZigZag age = 0;
  @LengthPrefixed(codec.zigzag()) @Str name = '';
  @LengthPrefixed(codec.zigzag()) @Str email = '';
  @F64 score = 0;
}
