import { Field, LengthPrefixed, Str, Struct, U16, U32, codec } from 'bytetag';
import { construct } from '../variant';

@Struct({ construct })
export class Order {
  @LengthPrefixed(8) @Str product = '';
  @U16 quantity = 0;
}

@Struct({ construct })
export class Customer {
  @U32 id = 0;
  @LengthPrefixed(8) @Str name = '';
  @LengthPrefixed(8) @Str city = '';
  @LengthPrefixed(8) @Field(codec.str({ prefix: 8 })) tags!: string[];
  @LengthPrefixed(8) @Field(Order) orders!: Order[];
}

@Struct({ construct })
export class Root {
  @LengthPrefixed(32) @Field(Customer) items: Customer[] = [];
}
