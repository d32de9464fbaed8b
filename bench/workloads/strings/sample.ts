import { Random, list, make } from '../random';
import { Customer, Order, Root } from './model';

const ASCII = ['an', 'ber', 'co', 'dale', 'el', 'fin', 'gro', 'ha', 'ist', 'ju', 'ken', 'lo'];
// Characters of one to four bytes, mixed as they are in real names.
const UNICODE = ['an', 'bér', 'ço', 'då', 'ül', 'ми', 'ра', 'λο', '山', '田', '서', '🎵'];

export function sample(count: number, { ascii }: { ascii: boolean }): Root {
  const random = new Random();
  const syllables = ascii ? ASCII : UNICODE;
  const word = (most: number) =>
    list(2 + random.below(most - 1), () => random.pick(syllables)).join('');
  const order = () => make(Order, { product: word(6), quantity: random.below(1000) });
  const items = list(count, (id) =>
    make(Customer, {
      id,
      name: `${word(3)} ${word(5)}`,
      city: word(5),
      tags: list(random.below(4), () => word(3)),
      orders: list(random.below(4), order),
    }),
  );
  return make(Root, { items });
}
