// Turns a contestant into a call that has given the right answer and is ready to be measured.
const { checkBytes, checkValue } = require('./check');
const { contestantNamed } = require('./contestants');
const { requireCompiled } = require('./paths');

/** The value and the bytes that everyone must agree on. */
function makeCase({ folder, options }, count) {
  const value = requireCompiled('plain', folder, 'sample').sample(count, options);
  const { buffer, byteOffset, length } = requireCompiled('plain', folder, 'hand').write(value);
  // A Buffer, as files and sockets give, and as protodef requires.
  return { folder, value, bytes: Buffer.from(buffer, byteOffset, length) };
}

/** Gives nothing if the contestant cannot take part, and throws if it is wrong. */
function makeEntry(name, direction, { folder, value, bytes }) {
  const { group, load } = contestantNamed(name);
  const loaded = load(folder, name);
  if (!loaded?.[direction]) return undefined;
  const { read, write, reshape = (same) => same, around = (action) => action() } = loaded;
  return around(() => {
    // Everyone writes what they have read, so each gets the value in the shape they like.
    const own = read(bytes);
    checkValue(reshape(own), value, { classes: group !== 'peers' });
    if (direction === 'read') return { name, around, call: read, input: bytes };
    checkBytes(write(own), bytes);
    return { name, around, call: write, input: own };
  });
}

module.exports = { makeCase, makeEntry };
