import * as ours from 'bytetag';
import { failure } from '../support/check';

let other: typeof ours;
jest.isolateModules(() => (other = jest.requireActual('bytetag')));

class Theirs {
  @other.U8 a = 0;
}
class Heir extends Theirs {
  @ours.U8 b = 0;
}
class Holder {
  @ours.Field(Theirs) inner = new Theirs();
}
class Prefixed {
  @ours.LengthPrefixed(other.codec.u8) @ours.Str text = '';
}

test.each<[ours.Type, string]>([
  [Theirs, 'Theirs: its @U8'],
  [Heir, 'Heir: its @U8'],
  [Holder, 'Theirs: its @U8'],
  [Prefixed, 'Prefixed.text: the codec'],
  [other.codec.u8, 'the codec'],
  [ours.codec.array(other.codec.u8), 'the codec'],
])('what another copy has made is named as such: %#', (type, subject) => {
  const error = failure(() => ours.decode(type, new Uint8Array(2)));
  expect(error.code).toBe('BAD_MODEL');
  expect(error.message).toContain(`${subject} comes from another copy of bytetag`);
});

test('each copy works with its own', () => {
  expect(other.encode(new Theirs())).toEqual(Uint8Array.of(0));
  expect(failure(() => ours.encode(new Theirs())).message).toContain('npm ls bytetag');
});
