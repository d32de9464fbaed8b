import { Field, LengthPrefixed, Struct, Varint, ZigZag } from 'bytetag';
import { construct } from '../variant';

@Struct({ construct })
export class Step {
  @Varint id = 0;
  @Varint delay = 0;
  @Varint count = 0;
  @Varint size = 0;
  @ZigZag dx = 0;
  @ZigZag dy = 0;
}

@Struct({ construct })
export class Root {
  @LengthPrefixed(32) @Field(Step) items: Step[] = [];
}
