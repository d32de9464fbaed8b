// No peer has typed arrays, so each makes a plain array of numbers.
const { binaryParser, container, protodef, restructure } = require('../adapters');

exports['binary-parser'] = binaryParser((Parser) =>
  new Parser().uint32le('count').array('samples', { type: 'floatle', length: 'count' }),
);

exports.protodef = protodef({
  root: container({ samples: ['array', { countType: 'lu32', type: 'lf32' }] }),
});

exports.restructure = restructure(
  (r) => new r.Struct({ samples: new r.Array(r.floatle, r.uint32le) }),
);
