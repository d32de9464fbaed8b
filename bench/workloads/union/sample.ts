import { Random, list, make } from '../random';
import { Key, Message, Move, Note, Root } from './model';

const TEXTS = ['ok', 'saved', 'undo', 'selection', 'track added'];

export function sample(count: number): Root {
  const random = new Random();
  const bodies = [
    () => make(Move, { x: random.float(), y: random.float() }),
    () => make(Key, { code: random.below(65536), modifiers: random.below(16) }),
    () => make(Note, { author: random.below(1e6), text: random.pick(TEXTS) }),
  ];
  const items = list(count, (index) => {
    const timed = random.below(2);
    const kind = random.pick([1, 1, 2, 2, 3]);
    const time = timed ? index * 16 : undefined;
    return make(Message, { timed, time, kind, body: bodies[kind - 1]() });
  });
  return make(Root, { items });
}
