export { fromHex, toHex } from './io/bytes';
export type { ByteSource } from './io/bytes';
export { BinaryError, DecodeError, EncodeError, SchemaError } from './io/errors';
export type { ErrorCode, ErrorDetails } from './io/errors';
