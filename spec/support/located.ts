import { DecodeError, encode, EncodeError, SchemaError, sizeOf } from 'bytetag';
import { failure, read } from './check';

function locate({ code, path, offset }) {
  return [code, path, `@${offset}`].filter(Boolean).join(' ');
}

/** The `DecodeError` that the bytes must cause, as "CODE path @offset". */
export function readError(type, hex, options?) {
  const error = failure(() => read(type, hex, options));
  if (!(error instanceof DecodeError)) throw error;
  return locate(error);
}

/** The `EncodeError` that the value must cause in `encode` and `sizeOf`, as "CODE path @offset". */
export function writeError(value, options?) {
  const error = failure(() => encode(value, options));
  if (!(error instanceof EncodeError)) throw error;
  expect(failure(() => sizeOf(value, options)).message).toBe(error.message);
  return locate(error);
}

/** The message of the `SchemaError` that the first use of a type must cause. */
export function modelError(type) {
  const error = failure(() => read(type, ''));
  if (!(error instanceof SchemaError)) throw error;
  expect([error.code, error.offset]).toEqual(['BAD_MODEL', undefined]);
  return error.message;
}
