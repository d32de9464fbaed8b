// Times a model's first call: checking it, compiling it and running it once. Unless another model has
// gone before, that includes the engine's compiling of the library itself.
const { checkBytes, checkValue } = require('../harness/check');
const { serve } = require('../harness/child');
const { requireBuilt, requireCompiled } = require('../harness/paths');

serve(({ name, direction, isSecond }) => {
  const { decode, encode } = requireBuilt('bytetag');
  const { Root, hex } = requireCompiled(name, 'first-use', 'model');
  const bytes = Buffer.from(hex.replaceAll(' ', ''), 'hex');
  const value = new Root();
  if (isSecond) {
    const other = requireCompiled(name, 'strings', 'model').Customer;
    decode(other, encode(Object.assign(new other(), { tags: [], orders: [] })));
  }

  const start = process.hrtime.bigint();
  const result = direction === 'read' ? decode(Root, bytes) : encode(value);
  const ms = Number(process.hrtime.bigint() - start) / 1e6;

  if (direction === 'read') checkValue(result, value, { classes: true });
  else checkBytes(result, bytes);
  return { ms };
});
