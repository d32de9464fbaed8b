// No other peer has a varint: it would have to be written by hand, which measures nothing of theirs.
const { container, protodef } = require('../adapters');

exports.protodef = protodef({
  step: container({
    id: 'varint',
    delay: 'varint',
    count: 'varint',
    size: 'varint',
    dx: 'zigzag32',
    dy: 'zigzag32',
  }),
  root: container({ items: ['array', { countType: 'lu32', type: 'step' }] }),
});
