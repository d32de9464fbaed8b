import { Count, Relation, Size, Uint8, Uint16, Uint32, Utf8 } from 'binspector';

class Tag {
  @Uint8 size!: number;
  @Size('size') @Utf8 text!: string;
}

class Order {
  @Uint8 productSize!: number;
  @Size('productSize') @Utf8 product!: string;
  @Uint16 quantity!: number;
}

class Customer {
  @Uint32 id!: number;
  @Uint8 nameSize!: number;
  @Size('nameSize') @Utf8 name!: string;
  @Uint8 citySize!: number;
  @Size('citySize') @Utf8 city!: string;
  @Uint8 tagCount!: number;
  @Count('tagCount') @Relation(Tag) sizedTags!: Tag[];
  @Uint8 orderCount!: number;
  @Count('orderCount') @Relation(Order) orders!: Order[];

  /** For the check only: binspector needs each tag's size in order to write it. */
  get tags(): string[] {
    return this.sizedTags.map((tag) => tag.text);
  }
}

export class Root {
  @Uint32 count!: number;
  @Count('count') @Relation(Customer) items!: Customer[];
}
