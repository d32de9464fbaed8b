import { Input } from '../../lib/io/input';

test('a fork has every property of its original', () => {
  const input = new Input();
  for (const key of Object.keys(input)) input[key] = Symbol(key);
  expect({ ...input.fork() }).toStrictEqual({ ...input });
});
