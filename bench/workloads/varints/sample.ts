import { Random, list, make } from '../random';
import { Root, Step } from './model';

// Mostly short, as varints are in practice, with every length from one to five bytes.
const BITS = [7, 7, 7, 7, 14, 14, 14, 21, 28, 30];

export function sample(count: number): Root {
  const random = new Random();
  const unsigned = () => random.below(2 ** random.pick(BITS));
  const signed = () => (unsigned() >> 1) ^ -random.below(2);
  const items = list(count, (id) =>
    make(Step, {
      id,
      delay: unsigned(),
      count: unsigned(),
      size: unsigned(),
      dx: signed(),
      dy: signed(),
    }),
  );
  return make(Root, { items });
}
