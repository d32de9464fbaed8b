import { make } from '../random';
import { Root } from './model';

export function sample(): Root {
  return make(Root, {
    id: 123456,
    age: 37,
    name: 'Ada Byron',
    email: 'ada@example.org',
    score: 98.25,
  });
}
