import { checkCall } from '../io/options';
import { type AbortOptions, openFeed, STREAM_OPTIONS, type StreamSource } from './feed';
import { type EncodeRecordsOptions, RecordEncoder } from './record-encoder';

/** Options of {@link encodeStream}. */
export interface EncodeStreamOptions<T = unknown> extends EncodeRecordsOptions<T>, AbortOptions {}

/**
 * Yields the bytes of each value as one fresh chunk. It asks for a value only when its chunk is
 * wanted, and releases the source after an early exit, an error or an abort.
 * @example for await (const chunk of encodeStream([new Point()])) console.log(toHex(chunk));
 */
export async function* encodeStream<T>(
  values: StreamSource<T>,
  options?: EncodeStreamOptions<T>,
): AsyncGenerator<Uint8Array, void, undefined> {
  const feed = openFeed(values, options?.signal);
  try {
    checkCall(options, STREAM_OPTIONS);
    options?.signal?.throwIfAborted();
    const encoder = new RecordEncoder(options);
    for (;;) {
      if (encoder.output.pos) yield encoder.drain().slice();
      const step = (await feed.next())!;
      if (step.done) return;
      encoder.add(step.value!);
    }
  } finally {
    await feed.close();
  }
}
