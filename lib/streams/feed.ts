import { show } from '../io/errors';
import { badArgument, CALL_OPTIONS } from '../io/options';

interface Step<T> {
  done?: boolean;
  value?: T;
}

/** The part of a web stream's reader that is needed. Not every browser can iterate a stream. */
interface WebReader<T> {
  read(): Promise<Step<T>>;
  cancel(): Promise<void>;
  releaseLock(): void;
}

/** The part of a Node stream that is needed. */
interface NodeStream<T> {
  iterator(options: { destroyOnReturn: boolean }): AsyncIterator<T>;
  destroy(): void;
}

/** Where items come from: an iterable, an async iterable, a Node stream or a web `ReadableStream`. */
export type StreamSource<T> = AsyncIterable<T> | Iterable<T> | { getReader(): WebReader<T> };

/** The option that stops long work. */
export interface AbortOptions {
  /** Stops the work and releases its source. The call then throws the signal's reason. */
  signal?: AbortSignal;
}

/** @internal The options of calls that read or write a stream, which may share one object. */
export const STREAM_OPTIONS = `header onHeader signal ${CALL_OPTIONS}`;

type AnySource<T> = Partial<
  AsyncIterable<T> & Iterable<T> & { getReader(): WebReader<T> } & NodeStream<T>
>;

/** @internal A source that is asked for one item at a time. */
export interface Feed<T> {
  /** The next item, or undefined if the wait was cut short. The item then comes with a later call. */
  next(): Promise<Step<T> | undefined>;
  /** Cuts the current wait short. */
  wake(): void;
  /** Releases the source. It never fails, so it never hides the error that led to it. */
  close(): Promise<void>;
}

/** @internal With `halfOpen`, a socket whose data has ended can still be written to. */
export function openFeed<T>(
  from: StreamSource<T>,
  signal: AbortSignal | undefined,
  halfOpen = false,
): Feed<T> {
  const source = from as AnySource<T> | undefined;
  const reader = source?.getReader?.();
  const iterator: { next(): Step<T> | Promise<Step<T>>; return?(): unknown } = reader
    ? { next: () => reader.read(), return: () => reader.cancel() }
    : ((halfOpen && source?.destroy ? source.iterator?.({ destroyOnReturn: false }) : undefined) ??
      source?.[Symbol.asyncIterator]?.() ??
      source?.[Symbol.iterator]?.() ??
      badArgument(`expected a stream or an iterable, got ${show(from)}`));
  let pending: Promise<Step<T>> | undefined;
  let wake: ((nothing?: undefined) => void) | undefined;
  let ended: boolean | undefined;
  let closing: Promise<void> | undefined;

  const release = async (): Promise<unknown> => {
    // A Node stream's iterator does this only if it has started and is not waiting for data.
    source!.destroy?.();
    return iterator.return?.();
  };
  const finish = async (): Promise<void> => {
    signal?.removeEventListener('abort', abort);
    const released = ended || release().catch(() => {});
    reader?.releaseLock();
    // A generator returns only after its pending item, which may never come.
    if (!pending) await released;
  };
  const close = (): Promise<void> => (closing ??= finish());
  const abort = (): void => {
    wake?.();
    void close();
  };
  signal?.addEventListener('abort', abort);

  return {
    async next() {
      signal?.throwIfAborted();
      const step = await new Promise<Step<T> | undefined>((resolve, reject) => {
        wake = resolve;
        (pending ??= Promise.resolve(iterator.next())).then(resolve, reject);
      });
      if (step) pending = undefined;
      ended = step?.done;
      signal?.throwIfAborted();
      return step;
    },
    wake: () => wake?.(),
    close,
  };
}
