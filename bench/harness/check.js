function difference(actual, expected, classes) {
  if (typeof expected !== 'object') {
    return Object.is(actual, expected) ? undefined : ` is ${actual}, not ${expected}`;
  }
  if (typeof actual !== 'object' || actual === null) return ` is ${actual}, not an object`;
  if (classes && actual.constructor.name !== expected.constructor.name) {
    return ` is a ${actual.constructor.name}, not a ${expected.constructor.name}`;
  }
  const isList = Array.isArray(expected) || ArrayBuffer.isView(expected);
  if (isList && actual.length !== expected.length) {
    return ` has ${actual.length} elements, not ${expected.length}`;
  }
  for (const key of isList ? expected.keys() : Object.keys(expected)) {
    const found = difference(actual[key], expected[key], classes);
    if (found) return (isList ? `[${key}]` : `.${key}`) + found;
  }
  return undefined;
}

/** Extra properties pass, since some peers keep counts and sizes beside the data. */
function checkValue(actual, expected, { classes }) {
  const found = difference(actual, expected, classes);
  if (found) throw new Error(`wrong result: value${found}`);
}

function checkBytes(actual, expected) {
  if (Buffer.compare(actual, expected) === 0) return;
  throw new Error(`wrong result: bytes${difference(actual, expected, false)}`);
}

module.exports = { checkBytes, checkValue };
