// Uses fifty unrelated models, so that code shared between models has seen many shapes, as it
// would have in a real application.
const { requireBuilt } = require('./paths');

const MODELS = 50;
const USES = 300;

/** Each kind of field, as its decorators and a value that suits them. */
function fieldKinds(b) {
  class Point {
    x = 1;
  }
  b.I16(Point.prototype, 'x');
  return [
    [[b.U8], 200],
    [[b.I16], -300],
    [[b.U32({ endian: 'big' })], 4e9],
    [[b.F32], 1.5],
    [[b.F64], Math.PI],
    [[b.U64], 5n],
    [[b.Bool], true],
    [[b.Str], 'terminated'],
    [[b.LengthPrefixed(16), b.Str], 'größer'],
    [
      [b.LengthPrefixed(8), b.U16],
      [1, 2, 3],
    ],
    [[b.Length(4), b.Bytes], new Uint8Array(4)],
    [[b.If(() => true), b.I32], -7],
    [[b.SizePrefixed(8), b.Field(Point)], new Point()],
    [
      [b.LengthPrefixed(8), b.Field(Point)],
      [new Point(), new Point()],
    ],
  ];
}

function defineModel(kinds, index) {
  const initial = {};
  class Model {
    constructor() {
      Object.assign(this, initial);
    }
  }
  for (let field = 0; field < 3 + (index % 9); field++) {
    const [decorators, value] = kinds[(index * 5 + field * 3) % kinds.length];
    const key = `model${index}field${field}`;
    initial[key] = value;
    // The calls that experimentalDecorators would emit.
    for (const decorate of decorators) decorate(Model.prototype, key, undefined);
  }
  return Model;
}

function useOtherModels({ alsoUncompiled }) {
  const bytetag = requireBuilt('bytetag');
  const { configure, decode, decodeAll, encode, encodeAll } = bytetag;
  const kinds = fieldKinds(bytetag);
  const models = Array.from({ length: MODELS }, (_, index) => defineModel(kinds, index));
  for (const compile of alsoUncompiled ? [false, true] : [true]) {
    configure({ compile });
    for (const Model of models) {
      const value = new Model();
      for (let use = 0; use < USES; use++) decode(Model, encode(value));
      decodeAll(Model, encodeAll(new Array(USES).fill(value)));
    }
  }
}

module.exports = { useOtherModels };
