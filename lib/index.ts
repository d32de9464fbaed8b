// Functions
export { clone } from './api/clone';
export { create } from './api/create';
export { configure, type Settings } from './api/configure';
export { decode, decodeAll, type DecodeOptions, type DecodeResult, safeDecode } from './api/decode';
export { describeType, type FieldInfo, fixedSizeOf, type TypeInfo } from './api/describe';
export { encode, encodeAll, type EncodeOptions, sizeOf } from './api/encode';

// Decorators
export * from './decorators/byte-order';
export {
  Delimited,
  Length,
  LengthPrefixed,
  Process,
  Rest,
  Size,
  SizePrefixed,
  Terminated,
  Until,
  While,
} from './decorators/lengths';
export * from './decorators/numbers';
export * from './decorators/positions';
export * from './decorators/rules';
export { Struct } from './decorators/struct';
export type {
  BareValueDecorator,
  FieldDecorator,
  FieldName,
  FieldPath,
  KeyedDecorator,
  OwnValueDecorator,
  StructDecorator,
  UnionDecorator,
  ValueDecorator,
} from './decorators/types';
export * from './decorators/values';
export type { StructOptions } from './schema/annotation';

// Codecs
export type { Amount, Compute, ScaleOptions } from './codecs/operands/amount';
export type { BitsOptions } from './codecs/values/bits';
export type { ChecksumAlgorithm } from './codecs/checks/sums/algorithm';
export type { ChecksumName } from './codecs/checks/sums/built-in';
export type { CrcParameters } from './codecs/checks/sums/crc';
export type { CrcName } from './codecs/checks/sums/crc-names';
export type { DigitsOptions, DigitsValue } from './codecs/values/digits';
export type { IntOptions, IntValue } from './codecs/values/int';
export type { Signature } from './codecs/values/signature';
export type { CountOptions, PrefixOptions } from './codecs/operands/count';
export { codec } from './api/codec';
export type { StructCodecOptions, StructFields, StructValue } from './api/struct';
export type { CustomCodec, SelfMarshaling } from './by-hand/custom';
export type { FillOptions } from './codecs/layout/padding';
export type { AtOptions } from './codecs/placement/at';
export type { TargetOptions } from './codecs/placement/options';
export type { PoolOptions } from './codecs/placement/pool/pool';
export type { SignatureSearch } from './codecs/placement/search';
export type { DeriveContext } from './codecs/checks/final-context';
export type { BackReferenceOptions } from './codecs/placement/back-reference';
export type { PointerOptions } from './codecs/placement/pointer';
export type { ProcessContext, ProcessOptions, Processor } from './codecs/layout/process';
export type { EnumLike } from './codecs/checks/enum';
export type { Converter } from './codecs/values/convert';
export type { FixedOptions } from './codecs/values/fixed-point';
export type { TimestampOptions } from './codecs/values/timestamp';
export type { TaggedOptions } from './codecs/containers/tagged';
export type { Cases } from './codecs/containers/union';
export type { DelimitedOptions } from './codecs/marks/delimited';
export type { Mark, MarkOptions } from './codecs/marks/end-mark';
export type { ClampOptions, SizeOptions } from './codecs/layout/window';

// Reading and writing by hand
export { BinaryReader } from './by-hand/binary-reader';
export { BinaryWriter } from './by-hand/binary-writer';
export { BitReader, BitWriter } from './by-hand/bit-cursors';
export type { BitOrderOptions, SignOptions } from './io/bit-fields';
export { type ByteSource, fromHex, type OwnBytes, toHex } from './io/bytes';
export type { Context, ContextWindow } from './io/context';
export type { TextEncoding } from './io/encodings';
export {
  BinaryError,
  DecodeError,
  EncodeError,
  type ErrorCode,
  type ErrorDetails,
  SchemaError,
} from './io/errors';
export { followClones } from './io/followers';
export type { SeekOrigin } from './by-hand/handle';
export { checkOptions } from './io/options';
export type { BitOrder, ByteOrder, Limits, ReadOptions, WriteOptions } from './io/options';
export type { TextOptions } from './io/text-options';
export type { Class, Codec, LengthOptions, Prefix, StructCodec, Type, ValueOf } from './io/types';
export type { VarintOptions, VarintValue, ZigZagOptions } from './io/varint';

// Streams
export { decodeStream } from './streams/decode-stream';
export { encodeStream, type EncodeStreamOptions } from './streams/encode-stream';
export type { StreamSource } from './streams/feed';
export type { DecodeStreamOptions } from './streams/record-decoder';
export type { SkippedBytes } from './streams/resync';
export {
  type ResyncOptions,
  StreamReader,
  type StreamReaderOptions,
} from './streams/stream-reader';

// Bits
export { BitSet, type BitSetOptions } from './bits/bit-set';
export { bitSetCodec, BitSetField, type BitSetFieldOptions } from './bits/bit-set-field';
export { type FlagBits, Flags, flagsCodec, type FlagsValue } from './bits/flags';
export { type BitRangeOptions, getBits, readBits, setBits, writeBits } from './bits/ranges';

// Looking at bytes
export { bitDump, type DumpOptions, fromBits, hexDump, toBits } from './explain/dump';
export { explain, type ExplainOptions, type Explanation } from './explain/explain';
export type { DecodedPlace, ExplainedPart } from './explain/part';
