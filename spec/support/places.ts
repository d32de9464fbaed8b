import { DecodeError, EncodeError } from 'bytetag';
import { failure, hexOf, read } from './check';

function placeOf(kind, action) {
  const error = failure(action);
  expect(error).toBeInstanceOf(kind);
  return [error.code, error.path, error.offset];
}

/** The code, path and offset of the `DecodeError` that reading these bytes must throw. */
export function readFailure(type, hex, options?) {
  return placeOf(DecodeError, () => read(type, hex, options));
}

/** The code, path and offset of the `EncodeError` that writing this value must throw. */
export function writeFailure(value, options?) {
  return placeOf(EncodeError, () => hexOf(value, options));
}
