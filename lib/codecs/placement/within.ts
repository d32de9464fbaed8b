import { type ContextWindow, LiveWindow } from '../../io/context';
import type { ByteWindow, Cursor, Processed } from '../../io/cursor';
import { show } from '../../io/errors';
import type { Input } from '../../io/input';
import type { Coder } from '../core/coder';
import type { Draft } from '../writing/draft';
import { OpenWindow } from '../writing/open-window';

/** @internal Where the `in` of an `@At` leads. */
export interface Surroundings {
  /** The window whose layout the value is a piece of, unless it is a view. */
  home: ByteWindow;
  /** The part of it that the offset counts in. Undefined if that is all of it. */
  window?: ByteWindow;
  /** What offsets in it count from, if not from the cursor's origin. */
  origin?: number;
  /** Set if the value lies in other bytes than the cursor: what a cursor in those has. */
  bytes?: Pick<Cursor, 'anchor'> & Partial<Pick<Input, 'bytes' | 'base' | 'source'>>;
}

/** The outermost home in the same bytes. */
function spaceOf(home: ByteWindow): ByteWindow {
  while (!home.processed && home.outer) home = home.outer;
  return home;
}

/** @internal The home that holds any window that a function may give. */
export function outermostHome({ home }: Cursor): ByteWindow {
  while (home.outer) home = home.outer;
  return home;
}

/** Each read and each pass of a write makes its own record of the same processed bytes. */
function isSame(a: Processed | undefined, b: Processed | undefined): boolean {
  return a === b || (!!a && !!b && a.holder === b.holder && a.trail === b.trail);
}

/** @internal For `in: 'window'`. The window becomes a home, as if an origin filled it. */
export function ownWindow(cursor: Cursor): Surroundings {
  const { window, home } = cursor;
  if (window === home) return { home, origin: cursor.windowStart };
  // Another field has such a window's bytes, so it can keep no layout of its own.
  if (window.borrowed || spaceOf(home).isView) return { home: spaceOf(home), window };
  window.outer ??= home;
  cursor.keepLayout(':layout', cursor.frame.owner.self, window.start);
  return { home: window, origin: window.start };
}

/** @internal For the window that a function has given, which may lie in other bytes. */
export function givenWindow(cursor: Cursor, given: ContextWindow | undefined): Surroundings {
  const [start, size] = [given?.start as number, given?.size as number];
  if (!Number.isSafeInteger(start) || !(Number.isSafeInteger(size) && size >= 0))
    cursor.fail('BAD_OFFSET', `in must give a window's start and size, not ${show(given)}`);
  const taken = LiveWindow.sourceOf(given);
  let home = spaceOf(cursor.home);
  let bytes: Surroundings['bytes'];
  const { processed } = taken ? spaceOf(taken.home as ByteWindow) : home;
  for (; !isSame(home.processed, processed) && home.outer; home = spaceOf(home.outer))
    bytes = home.outside;
  if (processed && !isSame(home.processed, processed)) {
    const { length } = processed.bytes!;
    const outside = 'fork' in cursor ? (cursor as Input).fork() : { anchor: cursor.anchor };
    home = { start: 0, end: length, reach: 0, outer: cursor.home, outside, processed };
    home.isView = true;
    bytes = { anchor: processed.anchor, bytes: processed.bytes, base: 0 };
  }
  if (start < home.start || start + size > home.end)
    cursor.fail('BAD_OFFSET', `the window at byte ${start} lies outside the data`);
  if (taken?.window === home && !('fork' in cursor)) return { home, bytes, origin: start };
  return { home, bytes, window: { start, end: start + size, reach: 0, borrowed: true } };
}

/** @internal A cursor for reading there. */
export function readerIn(input: Input, { home, bytes, origin }: Surroundings): Input {
  if (home === input.home && origin === undefined) return input;
  const there = input.fork();
  there.home = home;
  there.origin =
    origin ?? (home === input.home ? input.origin : (home.keeper?.origin ?? home.start));
  if (!bytes) return there;
  Object.assign(there, { anchor: bytes.anchor, source: bytes.source });
  Object.assign(there, { tracer: undefined, uncounted: -1 });
  there.attach(bytes.bytes!, bytes.base!);
  return there;
}

/** @internal Runs an action of the writer as if there. */
export function writingIn<T>(draft: Draft, to: Surroundings, action: () => T): T {
  const { home, origin, anchor } = draft;
  draft.origin =
    to.origin ?? (to.home === home ? origin : (to.home.keeper?.origin ?? to.home.start));
  draft.home = to.home;
  if (to.bytes) draft.anchor = to.bytes.anchor;
  try {
    return action();
  } finally {
    [draft.home, draft.origin, draft.anchor] = [home, origin, anchor];
  }
}

/** @internal Whether values there lie in processed bytes that have been written, and can only agree. */
export function isView(home: ByteWindow): boolean {
  return !!spaceOf(home).isView;
}

/** @internal Checks that a value is what the processed bytes of the draft's home hold at `position`. */
export function checkView(
  draft: Draft,
  coder: Coder,
  value: unknown,
  position: number,
  { start, end }: ByteWindow,
): void {
  const { bytes } = spaceOf(draft.home).processed!;
  const own = draft.detached(position, () => {
    const window = new OpenWindow(draft);
    Object.assign(draft.window, { start, end, borrowed: true });
    coder.write(draft, value);
    window.close(end);
  });
  const index = own.findIndex((byte, i) => byte !== bytes![position + i]);
  if (index < 0) return;
  const reason = 'another field has these processed bytes, and puts a different one here';
  draft.complain('CONFLICT', reason, position + index);
}
