import { Random, make } from '../random';
import { Root } from './model';

export function sample(count: number): Root {
  const random = new Random();
  return make(Root, { samples: new Float32Array(count).map(() => random.float()) });
}
