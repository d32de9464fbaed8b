import { BinaryError, type Codec, codec } from 'bytetag';
import { kindOf } from '../errors';
import { FileId } from './file-id';

function checked(id: unknown): FileId {
  if (id instanceof FileId) return id;
  throw new BinaryError('BAD_VALUE', `expected a FileId, got ${kindOf(id)}`);
}

/**
 * A `FileId` in the 16 bytes of its `toBytes`. In JSON it is its Base 32 text.
 * @example encode(FileId.of(fromHex('616263'), 7), { type: fileId() }).length; // => 16
 */
export function fileId(): Codec<FileId> {
  return codec.custom({
    size: 16,
    read: (reader) => FileId.fromBytes(reader.bytes(16)),
    write: (writer, id) => void writer.bytes(checked(id).toBytes()),
    toPlain: (id) => checked(id).toString(),
    fromPlain: (text) => FileId.fromString(text as string),
  });
}
