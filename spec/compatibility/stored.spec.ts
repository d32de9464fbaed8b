import { decode, encode, fromHex, toHex } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import STORED from './0.1.0.json';
import { CASES } from './models';

const withoutHidden = (json) =>
  JSON.parse(JSON.stringify(json, (key, value) => (key === '$hidden' ? undefined : value)));

describe.each(Object.keys(STORED))('what release 0.1.0 stored for %s', (name) => {
  const [type, input] = CASES[name];
  const { json, bytes } = STORED[name];
  const save = (value) => toHex(encode(value, { type }));

  test('its JSON gives the bytes that it gave then', () => {
    expect(save(fromPlain(type, json))).toBe(bytes);
  });

  test('its JSON loses nothing by being opened and stored again', () => {
    const again = toPlain(fromPlain(type, json), { type });
    expect(withoutHidden(again)).toEqual(withoutHidden(json));
    expect(save(fromPlain(type, again))).toBe(bytes);
  });

  test('its bytes load and save back', () => {
    expect(save(decode(type, fromHex(bytes)))).toBe(bytes);
  });

  test('the same file has the same values today', () => {
    const today = toPlain(decode(type, fromHex(input)), { type });
    expect(withoutHidden(today)).toEqual(withoutHidden(json));
  });
});

test('the stored JSON has every kind of hidden place that the release had', () => {
  const kinds = JSON.stringify(STORED).match(/(?<=:)[a-z]+(?=\d*":")/g);
  expect([...new Set(kinds)].sort().join(' ')).toBe(
    'absent bits exact key original padding place present reserved rest skip spare tag tail text unread',
  );
});
