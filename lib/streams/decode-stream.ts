import type { ByteSource } from '../io/bytes';
import { checkCall } from '../io/options';
import type { Type } from '../io/types';
import { NO_RECORD } from './chunk-buffer';
import { openFeed, STREAM_OPTIONS, type StreamSource } from './feed';
import { type DecodeStreamOptions, RecordDecoder } from './record-decoder';

/**
 * Yields back-to-back records as their bytes arrive, however the chunks fall. It asks for a chunk
 * only when it needs one, and releases the source after an early exit, an error or an abort.
 * @example
 * const chunks = [fromHex('01'), fromHex('02')]; // or a socket
 * for await (const point of decodeStream(Point, chunks)) console.log(point.x, point.y);
 */
export async function* decodeStream<T, Header = unknown>(
  type: Type<T>,
  source: StreamSource<ByteSource>,
  options?: DecodeStreamOptions<Header>,
): AsyncGenerator<T, void, undefined> {
  const signal = options?.signal;
  const feed = openFeed(source, signal);
  try {
    checkCall(options, STREAM_OPTIONS);
    const decoder = new RecordDecoder(type, options || {});
    for (let cost = 0; !decoder.ended;) {
      let failure: [unknown] | undefined;
      await decoder.gather(feed, cost).catch((error: unknown) => (failure = [error]));
      const started = performance.now();
      for (;;) {
        signal?.throwIfAborted();
        const record = decoder.next();
        if (record === NO_RECORD) break;
        yield record;
      }
      // The records that were complete when the source failed have gone out first.
      if (failure) throw failure[0];
      cost = performance.now() - started;
    }
  } finally {
    await feed.close();
  }
}
