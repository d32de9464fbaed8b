// Each turns a peer's own description of a layout into a contestant. A peer is loaded only on use.

exports.binaryParser = (describe) => () => {
  const parser = describe(require('binary-parser').Parser);
  parser.compile();
  return { read: (bytes) => parser.parse(bytes) };
};

/** An Avro record, from `{ name: type }`. */
exports.avsc = (types) => () => {
  const fields = Object.entries(types).map(([name, type]) => ({ name, type }));
  const type = require('avsc').Type.forSchema({ type: 'record', name: 'Root', fields });
  return { read: (bytes) => type.fromBuffer(bytes), write: (value) => type.toBuffer(value) };
};

exports.protodef = (types) => () => {
  const compiler = new (require('protodef').Compiler.ProtoDefCompiler)();
  compiler.addTypesToCompile(types);
  const protocol = compiler.compileProtoDefSync();
  return {
    read: (bytes) => protocol.parsePacketBuffer('root', bytes).data,
    write: (value) => protocol.createPacketBuffer('root', value),
  };
};

exports.restructure = (describe) => () => {
  const type = describe(require('restructure'));
  return { read: (bytes) => type.fromBuffer(bytes), write: (value) => type.toBuffer(value) };
};

/** A protodef container, from `{ name: type }`. */
exports.container = (fields) => [
  'container',
  Object.entries(fields).map(([name, type]) => ({ name, type })),
];
