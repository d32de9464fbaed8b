const { binaryParser, container, protodef, restructure } = require('../adapters');

exports['binary-parser'] = binaryParser((Parser) => {
  const reading = new Parser()
    .uint32le('id')
    .doublele('time')
    .floatle('x')
    .floatle('y')
    .uint16le('sensor')
    .uint8('kind')
    .uint8('flags');
  return new Parser().uint32le('count').array('items', { type: reading, length: 'count' });
});

exports.protodef = protodef({
  reading: container({
    id: 'lu32',
    time: 'lf64',
    x: 'lf32',
    y: 'lf32',
    sensor: 'lu16',
    kind: 'u8',
    flags: 'u8',
  }),
  root: container({ items: ['array', { countType: 'lu32', type: 'reading' }] }),
});

exports.restructure = restructure((r) => {
  const reading = new r.Struct({
    id: r.uint32le,
    time: r.doublele,
    x: r.floatle,
    y: r.floatle,
    sensor: r.uint16le,
    kind: r.uint8,
    flags: r.uint8,
  });
  return new r.Struct({ items: new r.Array(reading, r.uint32le) });
});
