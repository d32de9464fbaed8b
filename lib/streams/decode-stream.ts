import type { ByteSource } from '../io/bytes';
import { checkCall } from '../io/options';
import type { Type } from '../io/types';
import { type Feed, openFeed, STREAM_OPTIONS, type StreamSource } from './feed';
import { type DecodeStreamOptions, NO_RECORD, RecordDecoder } from './record-decoder';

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
    const decoder = new RecordDecoder(type, options);
    for (let cost = 0; !decoder.ended;) {
      let failure: [unknown] | undefined;
      // Waiting longer than the last attempt took leaves retries a fixed share of the time.
      await gather(feed, decoder, 2 + 4 * cost).catch((error: unknown) => (failure = [error]));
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

/** Takes chunks until an attempt is due, or until one that might succeed has waited `patience` ms. */
async function gather<T, Header>(
  feed: Feed<ByteSource>,
  decoder: RecordDecoder<T, Header>,
  patience: number,
): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    for (let step; (step = await feed.next());) {
      if (step.done) decoder.end();
      else decoder.push(step.value!);
      if (decoder.due) return;
      if (decoder.hopeful) timer ??= setTimeout(feed.wake, patience);
    }
  } finally {
    clearTimeout(timer);
  }
}
