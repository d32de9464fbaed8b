// Times the very first call in a process: checking the model, compiling it and running it once.
const { checkBytes, checkValue } = require('../harness/check');
const { serve } = require('../harness/child');
const { requireBuilt, requireCompiled } = require('../harness/paths');

serve(({ name, direction }) => {
  const { decode, encode } = requireBuilt('bytetag');
  const { Root, hex } = requireCompiled(name, 'first-use', 'model');
  const bytes = Buffer.from(hex.replaceAll(' ', ''), 'hex');
  const value = new Root();

  const start = process.hrtime.bigint();
  const result = direction === 'read' ? decode(Root, bytes) : encode(value);
  const ms = Number(process.hrtime.bigint() - start) / 1e6;

  if (direction === 'read') checkValue(result, value, { classes: true });
  else checkBytes(result, bytes);
  return { ms };
});
