import { field, string, vec } from '@dao-xyz/borsh';

class Order {
  @field({ type: string('u8') }) product!: string;
  @field({ type: 'u16' }) quantity!: number;
}

class Customer {
  @field({ type: 'u32' }) id!: number;
  @field({ type: string('u8') }) name!: string;
  @field({ type: string('u8') }) city!: string;
  @field({ type: vec(string('u8'), 'u8') }) tags!: string[];
  @field({ type: vec(Order, 'u8') }) orders!: Order[];
}

export class Root {
  @field({ type: vec(Customer) }) items!: Customer[];
}
