import { Random, list, make } from '../random';
import { Reading, Root } from './model';

export function sample(count: number): Root {
  const random = new Random();
  const items = list(count, (id) =>
    make(Reading, {
      id,
      time: 1.7e9 + id / 7,
      x: random.float(),
      y: random.float(),
      sensor: random.below(65536),
      kind: random.below(8),
      flags: random.below(256),
    }),
  );
  return make(Root, { items });
}
