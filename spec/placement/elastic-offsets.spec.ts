import * as b from 'bytetag';
import { codec, configure, decode, encode, toHex } from 'bytetag';

afterEach(() => configure({ compile: true }));

const varint = (value) => (value < 128 ? [value] : [(value & 127) | 128, value >> 7]);

function models(placement) {
  @b.Struct({ placement })
  class Pointing {
    @b.Pointer(codec.varint(), codec.str()) target = '';
    @b.Field(codec.str()) text = '';
  }
  @b.Struct({ placement })
  class Relative {
    @b.Pointer(codec.varint(), codec.str(), { relative: true }) target = '';
    @b.Field(codec.str()) text = '';
  }
  @b.Struct({ placement })
  class Named {
    @b.Field(codec.varint()) at = 0;
    @b.Field(codec.str()) text = '';
    @b.At('at') @b.Field(codec.str()) target = '';
  }
  return [Pointing, Relative, Named];
}

/** Every file in which the offset of the target is near 128, where a varint gets its second byte. */
function* files() {
  for (let length = 120; length < 130; length++)
    for (const gap of [0, 1, 3])
      for (const width of [1, 2]) {
        const offset = varint(width + length + 1 + gap);
        const [text, junk] = [Array(length).fill(97), Array(gap).fill(0xee)];
        if (offset.length === width) yield Uint8Array.of(...offset, ...text, 0, ...junk, 98, 0);
      }
}

describe.each([true, false])('a varint offset near 128 (compile: %s)', (compile) => {
  describe.each([undefined, 'shift'])('with the placement %s', (placement) => {
    beforeEach(() => configure({ compile }));

    test.each(models(placement))('saves back unchanged in %p', (type) => {
      for (const file of files()) expect(toHex(encode(decode(type, file)))).toBe(toHex(file));
    });

    test.each(models(placement))('follows an edit in %p', (type) => {
      for (const file of files())
        for (let length = 120; length < 130; length++) {
          const saved = encode(Object.assign(decode(type, file), { text: 'a'.repeat(length) }));
          const offset = saved[0] < 128 ? saved[0] : saved[0] - 128 + 128 * saved[1];
          expect([...saved.subarray(offset, offset + 2)]).toEqual([98, 0]);
          expect(decode(type, saved).text).toHaveLength(length);
        }
    });
  });
});
