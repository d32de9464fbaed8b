import fs from 'node:fs';
import { badArgument, checkCall, checkChoice } from '../io/options';
import { coderOf } from '../schema/models';
import { type EncodeRecordsOptions, RecordEncoder } from '../streams/record-encoder';
import { BLOCK, closeOnFailure, writeFully } from './descriptors';
import { runSync } from './file-calls';
import { ownDescriptor, pathOf, redirectionOf } from './links';
import { RECORD_FILE_OPTIONS } from './records';

/** Options of {@link createWriter}. */
export interface RecordWriterOptions<T = unknown> extends EncodeRecordsOptions<T> {
  /** Keeps the file's content and writes after it. `header` then goes only into an empty file. */
  append?: boolean;
}

/** Writes records to an open file. Its calls block. A failure of the file system closes it. */
export interface RecordWriter<T = unknown> {
  /** Adds a record. A value that cannot be encoded adds nothing, and the writer stays usable. */
  write(value: T): void;
  /** Hands the records so far to the system, so that others can read them. */
  flush(): void;
  /** Flushes and closes the file. Without it, the last records are lost. A second call does nothing. */
  close(): void;
  /** The same as `close`, for `using`. */
  [Symbol.dispose](): void;
}

/**
 * Opens a file for writing records one at a time. Unlike `saveAll`, it writes in place.
 * @example
 * const writer = createWriter('points.bin', { append: true });
 * writer.write(new Point());
 * writer.close();
 */
export function createWriter<T = unknown>(
  path: string | URL,
  options: RecordWriterOptions<T> = {},
): RecordWriter<T> {
  options ||= {};
  // All that can be refused is, before the file is emptied.
  checkCall(options, RECORD_FILE_OPTIONS);
  checkChoice('append', options.append, true, false);
  if (options.type !== undefined) coderOf(options.type);
  const encoder = new RecordEncoder(options);
  // Opening a link such as /dev/stdout anew would empty the file behind it.
  const redirection = redirectionOf(pathOf(path));
  const borrowed = redirection ? runSync((calls) => ownDescriptor(calls, redirection)) : undefined;
  const fd = borrowed ?? fs.openSync(path, options.append || redirection ? 'a' : 'w');
  const guarded = <R>(work: () => R): R => (fd === borrowed ? work() : closeOnFailure(fd, work));
  const { size } = guarded(() => fs.fstatSync(fd));
  if (size && options.append) {
    encoder.drain();
    encoder.output.base = size;
  }
  let open = true;

  const flush = (): void => {
    checkOpen();
    open = false;
    guarded(() => writeFully(fd, encoder.drain()));
    open = true;
  };
  const checkOpen = (): void => {
    if (!open) badArgument('the writer is closed');
  };
  const write = (value: T): void => {
    checkOpen();
    encoder.add(value);
    if (encoder.output.pos >= BLOCK) flush();
  };
  const close = (): void => {
    if (!open) return;
    flush();
    open = false;
    if (fd !== borrowed) fs.closeSync(fd);
  };
  return { write, flush, close, [Symbol.dispose]: close };
}
