import {
  At,
  Checksum,
  clone,
  codec,
  Derive,
  encode,
  Field,
  Pointer,
  toHex,
  U8,
  Virtual,
} from 'bytetag';
import { failure, read } from '../support/check';

class Photo {
  @Pointer(codec.u8, codec.u8, { lazy: true }) first = 0;
  @U8 id = 0;
  @Pointer(codec.u8, codec.u8, { lazy: true }) last = 0;
}

const FILE = '03 07 04 0a 0b';
const VALUE = { first: 10, id: 7, last: 11 };

describe('a lazy property', () => {
  it('keeps its place among the keys, before and after it is read', () => {
    const photo = read(Photo, FILE);
    expect(Object.keys(photo)).toEqual(Object.keys(VALUE));
    expect(Object.entries(photo)).toEqual(Object.entries(VALUE));
    expect(Object.getOwnPropertyDescriptor(photo, 'last')).toEqual({
      value: 11,
      writable: true,
      enumerable: true,
      configurable: true,
    });
  });

  it('belongs to its own instance', () => {
    const [one, other] = [read(Photo, FILE), read(Photo, '03 07 04 0c 0d')];
    one.last = 1;
    expect([other.last, one.last, one.first, other.first]).toEqual([13, 1, 10, 12]);
  });

  it('is read and set through a proxy, and through an heir', () => {
    const photo = read(Photo, FILE);
    new Proxy(photo, {}).first = 1;
    expect(Object.create(photo).last).toBe(11);
    expect(toHex(encode(photo), ' ')).toBe('03 07 04 01 0b');
    expect(new Proxy(read(Photo, FILE), {}).last).toBe(11);
  });

  it.each([Object.freeze, Object.seal, Object.preventExtensions])('outlasts %p', (lock) => {
    const photo = read(Photo, FILE);
    lock(photo);
    expect({ ...photo }).toEqual(VALUE);
    expect(toHex(encode(photo), ' ')).toBe(FILE);
  });

  it('leaves nothing in a clone', () => {
    expect(Reflect.ownKeys(clone(read(Photo, FILE)))).toEqual(Object.keys(VALUE));
  });
});

describe('@Derive beside a lazy property', () => {
  class Summed {
    @U8 id = 0;
    @Derive((it) => (it.id ? it.id : it.value)) @U8 copy = 0;
    @Pointer(codec.u8, codec.u8, { lazy: true }) value = 0;
  }

  it('leaves it unread if the function does not use it', () => {
    const summed = read(Summed, '01 01 09');
    expect(() => summed.value).toThrow(/outside the data/);
  });

  it('keeps a wrong stored value until the target that the function uses is edited', () => {
    const summed = read(Summed, '00 05 03 07');
    expect(toHex(encode(summed), ' ')).toBe('00 05 03 07');
    summed.value = 8;
    expect(toHex(encode(summed), ' ')).toBe('00 08 03 08');
  });
});

describe('a lazy target that generated code gives up', () => {
  class Summed {
    @U8 value = 0;
    @Checksum('sum8', { verify: false }) @U8 sum = 0;
    @Pointer(codec.u8, codec.u8) far = 0;
  }
  class File {
    @U8 offset = 0;
    @At('offset', { lazy: true }) @Field(Summed) summed = new Summed();
  }

  it('is read by the coders, and saved without having been looked at', () => {
    expect(read(File, '01 07 99 04 0a')).toEqual({
      offset: 1,
      summed: { value: 7, sum: 0x99, far: 10 },
    });
    expect(toHex(encode(read(File, '02 ee 07 99 05 0a')))).toBe('02ee0799050a');
    expect(toHex(encode(read(File, '02 ee 07 99 05 0a'), { placement: 'fresh' }))).toBe(
      '010799040a',
    );
  });

  it('names the fault at the end of a long chain, in few tries', () => {
    let made = 0;
    class Link {
      @Pointer(codec.u8, () => Link, { lazy: true }) next?: Link;
      @Virtual((self) => self.next.depth + 1) depth = 0;
      constructor() {
        made++;
      }
    }
    const chain = toHex(Uint8Array.from({ length: 24 }, (_, i) => i + 1));
    expect(failure(() => read(Link, chain)).code).toBe('END_OF_INPUT');
    expect(made).toBeLessThan(1000);
  });
});
