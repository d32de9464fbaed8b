import { shortcuts } from '../../lib/codecs/model/model';

/** Runs an action in which the coders write what a shortcut would. */
export function withoutShortcuts<T>(action: () => T): T {
  const { of } = shortcuts;
  shortcuts.of = undefined;
  try {
    return action();
  } finally {
    shortcuts.of = of;
  }
}
