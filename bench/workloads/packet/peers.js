// restructure's bit fields are booleans only, and borsh has neither bits nor big-endian numbers.
const { binaryParser, protodef } = require('../adapters');

exports['binary-parser'] = binaryParser((Parser) =>
  new Parser()
    .endianness('big')
    .bit4('version')
    .bit4('words')
    .bit6('service')
    .bit2('congestion')
    .uint16('length')
    .uint16('id')
    .bit3('flags')
    .bit13('fragment')
    .uint8('ttl')
    .uint8('protocol')
    .uint16('checksum')
    .uint32('source')
    .uint32('destination'),
);

const bits = (sizes) => ({
  anon: true,
  type: ['bitfield', Object.entries(sizes).map(([name, size]) => ({ name, size, signed: false }))],
});

exports.protodef = protodef({
  root: [
    'container',
    [
      bits({ version: 4, words: 4, service: 6, congestion: 2 }),
      { name: 'length', type: 'u16' },
      { name: 'id', type: 'u16' },
      bits({ flags: 3, fragment: 13 }),
      { name: 'ttl', type: 'u8' },
      { name: 'protocol', type: 'u8' },
      { name: 'checksum', type: 'u16' },
      { name: 'source', type: 'u32' },
      { name: 'destination', type: 'u32' },
    ],
  ],
});
