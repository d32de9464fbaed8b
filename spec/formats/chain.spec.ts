import { Field, U8 } from 'bytetag';
import { extensibleString, varint31, varint63, varstr, varstrList } from 'bytetag/formats/chain';
import { failure, hexOf, read, roundTrip } from '../support/check';
import { throughJson, vector } from '../support/vectors';

test('varints end at 31 and 63 bits', () => {
  vector(varint31(), 'ac02', 300);
  vector(varint31(), 'ffffffff07', 2 ** 31 - 1);
  vector(varint63(), '8080808010', 2 ** 32);
  vector(varint63({ as: 'bigint' }), 'ffffffffffffffff7f', 2n ** 63n - 1n);
  for (const action of [
    () => read(varint31(), '8080808008'),
    () => hexOf(2 ** 31, { type: varint31() }),
    () => read(varint63(), 'ffffffffffffffff7f'),
    () => read(varint63({ as: 'bigint' }), '80808080808080808001'),
    () => hexOf(2n ** 63n, { type: varint63({ as: 'bigint' }) }),
  ]) {
    expect(failure(action).code).toBe('OUT_OF_RANGE');
  }
});

test('varstrs and their lists', () => {
  vector(varstr(), '02 0a0b', Uint8Array.of(10, 11));
  vector(varstrList(), '02 00 01ff', [new Uint8Array(), Uint8Array.of(255)]);
  expect(failure(() => read(varstr({ max: 1 }), '02')).code).toBe('LIMIT');
  expect(failure(() => read(varstrList(), 'ffffffff07 00')).path).toBe('[1]');
});

describe('an extensible string', () => {
  class Commitment {
    @Field(varint63()) amount = 0;
  }
  class Entry {
    @Field(extensibleString(Commitment)) commitment = {
      value: new Commitment(),
      suffix: new Uint8Array(),
    };
    @U8 after = 9;
  }

  test('hands over its suffix, and keeps it through an edit', () => {
    const commitment = { value: { amount: 5 }, suffix: Uint8Array.of(0xaa, 0xbb) };
    const entry: Entry = roundTrip(Entry, '03 05 aabb 09', { commitment, after: 9 });
    throughJson(Entry, '03 05 aabb 09');
    entry.commitment.value.amount = 300;
    expect(hexOf(entry)).toBe('04 ac 02 aa bb 09');
    vector(Entry, '01 00 09', new Entry());
  });

  test('keeps the known fields inside it', () => {
    expect(failure(() => read(Entry, '01 80 09')).message).toBe(
      'Entry.commitment.value.amount at byte 2 (0x2): needs 1 byte, 0 left',
    );
  });
});
