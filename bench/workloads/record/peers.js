const { avsc, container, protodef } = require('../adapters');

exports.avsc = avsc({ id: 'int', age: 'int', name: 'string', email: 'string', score: 'double' });

exports.protodef = protodef({
  text: ['pstring', { countType: 'zigzag32' }],
  root: container({ id: 'zigzag32', age: 'zigzag32', name: 'text', email: 'text', score: 'lf64' }),
});
