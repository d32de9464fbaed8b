import './api/wiring';

// Functions
export { configure, type Settings } from './api/configure';
export { decode, decodeAll, type DecodeOptions, type DecodeResult, safeDecode } from './api/decode';
export { describeType, type FieldInfo, type TypeInfo } from './api/describe';
export { encode, encodeAll, type EncodeOptions, sizeOf } from './api/encode';
export { fixedSizeOf } from './api/types';

// Decorators
export * from './decorators/byte-order';
export {
  Length,
  LengthPrefixed,
  Process,
  Rest,
  Size,
  SizePrefixed,
  Until,
} from './decorators/lengths';
export * from './decorators/numbers';
export * from './decorators/positions';
export * from './decorators/rules';
export * from './decorators/struct';
export type {
  BareValueDecorator,
  FieldDecorator,
  FieldName,
  FieldPath,
  KeyedDecorator,
  StructDecorator,
  ValueDecorator,
} from './decorators/types';
export * from './decorators/values';
export type { StructOptions } from './schema/facts';

// Codecs
export type { Amount, Compute, ScaleOptions } from './codecs/amount';
export type { BitsOptions } from './codecs/bits';
export type { ChecksumAlgorithm } from './codecs/checksum';
export type { Signature } from './codecs/constant';
export type { CountOptions, PrefixOptions } from './codecs/count';
export type { CustomCodec } from './codecs/custom';
export { codec } from './codecs/index';
export type { SelfMarshaling } from './codecs/model';
export type { FillOptions } from './codecs/padding';
export type { PointerOptions } from './codecs/pointer';
export type { ProcessContext, Processor } from './codecs/process';
export type { Converter, EnumLike } from './codecs/rules';
export type { FixedOptions, TimestampOptions } from './codecs/scaled';
export type { Cases } from './codecs/union';
export type { ClampOptions } from './codecs/window';

// Reading and writing by hand
export { BinaryReader } from './io/binary-reader';
export { BinaryWriter } from './io/binary-writer';
export { type BitOrderOptions, BitReader, BitWriter, type SignOptions } from './io/bit-cursors';
export { type ByteSource, fromHex, type OwnBytes, toHex } from './io/bytes';
export type { Context } from './io/context';
export type { TextEncoding } from './io/encodings';
export {
  BinaryError,
  DecodeError,
  EncodeError,
  type ErrorCode,
  type ErrorDetails,
  SchemaError,
} from './io/errors';
export type { SeekOrigin } from './io/handle';
export type { BitOrder, ByteOrder, Limits, ReadOptions, WriteOptions } from './io/options';
export type { LengthOptions } from './io/seam';
export type { TextOptions } from './io/text-options';
export type { Class, Codec, Prefix, Type, ValueOf } from './io/types';
export type { VarintOptions, VarintValue } from './io/varint';

// Streams
export { decodeStream } from './streams/decode-stream';
export { encodeStream, type EncodeStreamOptions } from './streams/encode-stream';
export type { StreamSource } from './streams/feed';
export type { DecodeStreamOptions } from './streams/record-decoder';

// Bits
export { BitSet, type BitSetOptions } from './bits/bit-set';
export { bitSetCodec, BitSetField, type BitSetFieldOptions } from './bits/bit-set-field';
export { type FlagBits, Flags, flagsCodec, type FlagsValue } from './bits/flags';
export { type BitRangeOptions, getBits, readBits, setBits, writeBits } from './bits/ranges';

// Looking at bytes
export { bitDump, type DumpOptions, fromBits, hexDump, toBits } from './explain/dump';
export { explain, type ExplainOptions, type Explanation } from './explain/explain';
export type { ExplainedPart } from './explain/part';
