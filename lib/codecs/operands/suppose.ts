import type { Draft } from '../writing/draft';
import { PLENTY, SUPPOSING } from '../writing/draft-context';
import type { Callback } from './callback';

/**
 * Asks while writing, where the value gives no guess at the answer. It supposes that so many bytes
 * are `left`, or what an earlier pass found. If that matters and is wrong, another pass follows.
 * If it peeks at bytes that are still unknown, an `earlier` answer is better than its own.
 * @internal
 */
export function suppose(
  callback: Callback,
  draft: Draft,
  left = PLENTY,
  earlier?: unknown,
): unknown {
  if (!callback.contextual) return callback.ask(draft);
  const { frame, position } = draft;
  const name = frame.nextName();
  const supposed = position + (frame.recall<number>(name) ?? left);
  const context = Object.assign(draft.context(), { end: supposed, stage: SUPPOSING });
  let answer: unknown;
  try {
    answer = callback.askIn(draft, context, undefined, position);
  } catch (error) {
    if (!context.blind) throw error;
  }
  if (context.blind) answer = earlier ?? answer;
  if (!callback.measured) return answer;
  draft.guessed = true;
  draft.checks.push({
    holds: (end) => end === supposed,
    fail(end) {
      draft.revise(frame, name, end - position, 'the bytes that remain');
    },
  });
  return answer;
}
