const { binaryParser, container, protodef, restructure } = require('../adapters');

exports['binary-parser'] = binaryParser((Parser) => {
  const tag = new Parser().uint8('length').string('text', { length: 'length' });
  const order = new Parser()
    .uint8('productLength')
    .string('product', { length: 'productLength' })
    .uint16le('quantity');
  const customer = new Parser()
    .uint32le('id')
    .uint8('nameLength')
    .string('name', { length: 'nameLength' })
    .uint8('cityLength')
    .string('city', { length: 'cityLength' })
    .uint8('tagCount')
    .array('tags', { type: tag, length: 'tagCount', formatter: (tags) => tags.map((t) => t.text) })
    .uint8('orderCount')
    .array('orders', { type: order, length: 'orderCount' });
  return new Parser().uint32le('count').array('items', { type: customer, length: 'count' });
});

exports.protodef = protodef({
  text: ['pstring', { countType: 'u8' }],
  order: container({ product: 'text', quantity: 'lu16' }),
  customer: container({
    id: 'lu32',
    name: 'text',
    city: 'text',
    tags: ['array', { countType: 'u8', type: 'text' }],
    orders: ['array', { countType: 'u8', type: 'order' }],
  }),
  root: container({ items: ['array', { countType: 'lu32', type: 'customer' }] }),
});

exports.restructure = restructure((r) => {
  const text = new r.String(r.uint8, 'utf8');
  const order = new r.Struct({ product: text, quantity: r.uint16le });
  const customer = new r.Struct({
    id: r.uint32le,
    name: text,
    city: text,
    tags: new r.Array(text, r.uint8),
    orders: new r.Array(order, r.uint8),
  });
  return new r.Struct({ items: new r.Array(customer, r.uint32le) });
});
