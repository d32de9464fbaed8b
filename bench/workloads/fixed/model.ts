import { F32, F64, Field, LengthPrefixed, Struct, U8, U16, U32 } from 'bytetag';
import { construct } from '../variant';

@Struct({ construct })
export class Reading {
  @U32 id = 0;
  @F64 time = 0;
  @F32 x = 0;
  @F32 y = 0;
  @U16 sensor = 0;
  @U8 kind = 0;
  @U8 flags = 0;
}

@Struct({ construct })
export class Root {
  @LengthPrefixed(32) @Field(Reading) items: Reading[] = [];
}
