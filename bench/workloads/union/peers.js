// Every peer treats the size as a plain number, which it neither enforces nor derives. That is less
// work than bytetag does, but none of them has a size window that both reads and writes.
const { binaryParser, container, protodef, restructure } = require('../adapters');

exports['binary-parser'] = binaryParser((Parser) => {
  const bodies = {
    1: new Parser().floatle('x').floatle('y'),
    2: new Parser().uint16le('code').uint8('modifiers'),
    3: new Parser().uint32le('author').uint8('length').string('text', { length: 'length' }),
  };
  const message = new Parser()
    .uint8('timed')
    .choice({ tag: 'timed', choices: { 0: new Parser(), 1: new Parser().uint32le('time') } })
    .uint8('kind')
    .uint16le('size')
    .choice('body', { tag: 'kind', choices: bodies });
  return new Parser().uint32le('count').array('items', { type: message, length: 'count' });
});

exports.protodef = protodef({
  move: container({ x: 'lf32', y: 'lf32' }),
  key: container({ code: 'lu16', modifiers: 'u8' }),
  note: container({ author: 'lu32', text: ['pstring', { countType: 'u8' }] }),
  message: container({
    timed: 'u8',
    time: ['switch', { compareTo: 'timed', fields: { 1: 'lu32' }, default: 'void' }],
    kind: 'u8',
    size: 'lu16',
    body: ['switch', { compareTo: 'kind', fields: { 1: 'move', 2: 'key', 3: 'note' } }],
  }),
  root: container({ items: ['array', { countType: 'lu32', type: 'message' }] }),
});

const restructured = restructure((r) => {
  const message = new r.Struct({
    timed: r.uint8,
    // The condition gets the struct when reading, and a wrapper around it when writing.
    time: new r.Optional(r.uint32le, (parent) => (parent.val ?? parent).timed === 1),
    body: new r.VersionedStruct(r.uint8, {
      header: { size: r.uint16le },
      1: { x: r.floatle, y: r.floatle },
      2: { code: r.uint16le, modifiers: r.uint8 },
      3: { author: r.uint32le, text: new r.String(r.uint8, 'utf8') },
    }),
  });
  return new r.Struct({ items: new r.Array(message, r.uint32le) });
});

exports.restructure = () => ({
  ...restructured(),
  reshape: ({ items }) => ({ items: items.map((item) => ({ ...item, kind: item.body.version })) }),
});
