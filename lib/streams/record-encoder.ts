import type { EncodeOptions } from '../api/encode';
import { writeRecord } from '../api/records';
import { newDraft } from '../by-hand/binary-writer';
import { writeValue } from '../codecs/core/root-write';
import type { Draft } from '../codecs/writing/draft';
import { coderFor } from '../schema/models';

/** Options of a call that writes records one at a time. */
export interface EncodeRecordsOptions<T = unknown> extends EncodeOptions<T> {
  /** An instance of any model, which is written before the records. */
  header?: object;
}

/** @internal Takes records and gives chunks. Offsets and indexes run on from chunk to chunk. */
export class RecordEncoder<T> {
  output: Draft;
  private readonly options: EncodeRecordsOptions<T>;
  private index = 0;

  constructor(given: EncodeRecordsOptions<T> | undefined) {
    const options = (this.options = given || {});
    const { header } = options;
    this.output = newDraft(4096).configure(options);
    if (header !== undefined) writeValue(this.output, coderFor(header, undefined), header);
  }

  /** Adds a whole record, or throws and adds nothing. */
  add(value: T): void {
    const { output, options } = this;
    const { pos, base, sealed, lastRecord } = output;
    try {
      writeRecord(output, value, options.type, this.index);
      this.index++;
    } catch (error) {
      // A cursor that has failed is in no state to go on.
      this.output = Object.assign(newDraft(0).configure(options), {
        pos,
        base,
        sealed,
        lastRecord,
      });
      this.output.use(output.bytes);
      throw error;
    }
  }

  /** Returns the bytes since the last call, as a view that lasts until the next `add`. */
  drain(): Uint8Array {
    const { output } = this;
    const bytes = output.bytes.subarray(0, output.pos);
    output.base += output.pos;
    output.pos = 0;
    return bytes;
  }
}
