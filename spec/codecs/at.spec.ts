import {
  Align,
  At,
  Bits,
  Bytes,
  codec,
  Field,
  If,
  Length,
  LengthPrefixed,
  Rest,
  Size,
  SizePrefixed,
  Str,
  Struct,
  U16,
  U32,
  U8,
  Varint,
} from 'bytetag';
import { hexOf, make, read, roundTrip } from '../support/check';
import { readFailure, writeFailure } from '../support/places';

describe('@At a fixed offset', () => {
  class Boot {
    @U8 first = 0;
    @At(4) @U16 far = 0;
    @U8 second = 0;
  }

  test('leaves the cursor, and keeps the bytes between', () => {
    const boot = read(Boot, '01 02 eeee 0300');
    expect(boot).toEqual({ first: 1, far: 3, second: 2 });
    expect(hexOf(boot)).toBe('01 02 ee ee 03 00');
  });

  test('places its failures', () => {
    expect(readFailure(Boot, '01 02').slice(0, 2)).toEqual(['BAD_OFFSET', 'Boot.far']);
    expect(readFailure(Boot, '01 02 0000 03')).toEqual(['END_OF_INPUT', 'Boot.far', 4]);
    expect(writeFailure(make(Boot, { far: -1 }))).toEqual(['OUT_OF_RANGE', 'Boot.far', 4]);
  });

  test('does not disturb a run of bits', () => {
    class Split {
      @Bits(4) high = 0;
      @At(1) @U8 far = 0;
      @Bits(4) low = 0;
    }
    roundTrip(Split, '12 03', { high: 1, far: 3, low: 2 });
  });

  test('counts from the nearest origin', () => {
    @Struct({ origin: true })
    class Member {
      @U8 id = 0;
      @At(2) @U8 far = 0;
    }
    class Archive {
      @U8 version = 0;
      @Rest @Field(codec.sized(Member, { length: 3 })) members: Member[] = [];
    }
    roundTrip(Archive, '09 010002 030004', {
      version: 9,
      members: [
        { id: 1, far: 2 },
        { id: 3, far: 4 },
      ],
    });
  });
});

describe('overlapping fields', () => {
  class Union {
    @U32 word = 0;
    @At(0) @U16 low = 0;
    @At(1) @U8 middle = 0;
  }

  test('are written when they agree', () => {
    roundTrip(Union, '01020304', { word: 0x04030201, low: 0x0201, middle: 2 });
  });

  test('are an error when they disagree', () => {
    expect(writeFailure(make(Union, { word: 0x100 }))).toEqual(['CONFLICT', 'Union.low', 1]);
    expect(writeFailure(make(Union, { middle: 1 }))).toEqual(['CONFLICT', 'Union.middle', 1]);
  });

  test('may look ahead at a later field', () => {
    class Peek {
      @At((_, context) => context.position) @U8 next = 0;
      @If((peek) => peek.next < 128) @U8 short?: number;
      @If((peek) => peek.next >= 128) @U16({ endian: 'big' }) long?: number;
    }
    roundTrip(codec.array(Peek), '05 8001', [
      { next: 5, short: 5 },
      { next: 128, long: 0x8001 },
    ]);
    expect(writeFailure(make(Peek, { next: 1, short: 2 }))[0]).toBe('CONFLICT');
  });

  test('may lie in padding', () => {
    class Padded {
      @U8 a = 0;
      @Align(4) @U8 b = 0;
      @At(2) @U8 tucked = 0;
    }
    const padded = roundTrip(Padded, '01 00 03 00 02', { a: 1, b: 2, tucked: 3 });
    expect(hexOf(Object.assign(padded, { tucked: 4 }))).toBe('01 00 04 00 02');
    expect(hexOf(make(Padded, { tucked: 5 }))).toBe('00 00 05 00 00');
  });
});

describe('@At a named field', () => {
  class Entry {
    @U8 offset = 0;
    @U8 size = 0;
    @At('offset') @Size('size') @Str text = '';
  }
  class Directory {
    @LengthPrefixed(8) @Field(Entry) entries: Entry[] = [];
  }

  test('derives stale offsets and sizes', () => {
    const directory = read(Directory, '02 0701 0502 6263 61') as Directory;
    expect(directory.entries.map((entry) => entry.text)).toEqual(['a', 'bc']);
    directory.entries[0].text = 'xyz';
    directory.entries.forEach(Object.freeze);
    expect(hexOf(directory)).toBe('02 07 03 05 02 62 63 78 79 7a');
  });

  test('moves a value that has grown, and leaves the others in their places', () => {
    const directory = read(Directory, '02 0501 0602 61 6263') as Directory;
    directory.entries[0].text = 'xyz';
    expect(hexOf(directory)).toBe('02 08 03 06 02 00 62 63 78 79 7a');
  });

  test('refuses an offset past the end, or too large for its field', () => {
    expect(readFailure(Directory, '01 0901').slice(0, 2)).toEqual([
      'BAD_OFFSET',
      'Directory.entries[0].text',
    ]);
    const entries = ['x'.repeat(255), 'y'].map((text) => make(Entry, { text }));
    expect(writeFailure(make(Directory, { entries }))).toEqual([
      'OUT_OF_RANGE',
      'Directory.entries[1].offset',
      3,
    ]);
  });

  test('refuses one instance in two places, which would need two offsets', () => {
    const entries = Array(2).fill(make(Entry, { text: 'a' }));
    expect(writeFailure(make(Directory, { entries }))[0]).toBe('CONFLICT');
  });

  test('places the value on a multiple of the unit', () => {
    class Disk {
      @U8 sector = 0;
      @At('sector', { unit: 4 }) @U16 value = 0;
    }
    expect(hexOf(make(Disk, { value: 7 }))).toBe('01 00 00 00 07 00');
  });

  test('settles a varint offset that moves its own target', () => {
    class Far {
      @Varint offset = 0;
      @Length(127) @Bytes gap = new Uint8Array(127);
      @At('offset') @U8 value = 7;
    }
    expect(hexOf(new Far())).toBe(`81 01${' 00'.repeat(127)} 07`);
  });

  test('reaches into an earlier model, and may be absent', () => {
    class Head {
      @U8 present = 0;
      @U8 offset = 0;
    }
    class File {
      @Field(Head) head = new Head();
      @If('head.present') @At('head.offset') @U8 value = 7;
    }
    expect(hexOf(new File())).toBe('00 00');
    expect(hexOf(make(File, { head: make(Head, { present: 1 }) }))).toBe('01 02 07');
  });

  test('keeps the target of an offset that is also the condition', () => {
    class Optional {
      @U8 offset = 0;
      @If('offset') @At('offset') @U8 value?: number;
    }
    roundTrip(Optional, '00', { offset: 0 });
    expect(hexOf(read(Optional, '03 0000 07'))).toBe('03 00 00 07');
    expect(hexOf(make(Optional, { value: 7 }))).toBe('01 07');
  });
});

describe('@At a function', () => {
  class Paged {
    @U8 page = 1;
    @At((paged) => 2 * paged.page) @U8 value = 7;
  }

  test('stays where the function says', () => {
    roundTrip(Paged, '02 000000 07', { page: 2, value: 7 });
    expect(writeFailure(make(Paged, { page: 0 }))).toEqual(['CONFLICT', 'Paged.value', 0]);
  });

  test('keeps placed targets out of its way', () => {
    class Both extends Paged {
      @Field(codec.pointer(codec.u8, codec.str())) name = 'ab';
    }
    expect(read(Both, hexOf(make(Both, { page: 2 })))).toEqual({ page: 2, value: 7, name: 'ab' });
  });
});

describe('@At a negative offset', () => {
  class Tagged {
    @Str name = '';
    @At(-3) @U16 year = 0;
    @At(-1) @U8 genre = 0;
  }

  test('stays at the end as the rest grows', () => {
    const tagged = roundTrip(Tagged, '6100 0102 03', { name: 'a', year: 0x201, genre: 3 });
    expect(hexOf(Object.assign(tagged, { name: 'abc' }))).toBe('61 62 63 00 01 02 03');
    expect(readFailure(Tagged, '6100').slice(0, 2)).toEqual(['BAD_OFFSET', 'Tagged.year']);
  });

  test('may hold the offset of something else', () => {
    class Zip {
      @At(-1) @U8 offset = 0;
      @U8 version = 9;
      @At('offset') @Str directory = 'a';
    }
    expect(hexOf(new Zip())).toBe('09 61 00 01');
    roundTrip(Zip, '09 6100 01', { offset: 1, version: 9, directory: 'a' });
  });

  test('may overlap a field that runs to the end', () => {
    class Whole {
      @At(-1) @U8 last = 0;
      @Rest @Bytes all = new Uint8Array();
    }
    const whole = roundTrip(Whole, '01 02', { last: 2, all: Uint8Array.of(1, 2) });
    expect(writeFailure(Object.assign(whole, { last: 3 }))[0]).toBe('CONFLICT');
  });

  test('counts from the end of an origin in a window', () => {
    @Struct({ origin: true })
    class Page {
      @U8 first = 1;
      @At(-1) @U8 last = 2;
    }
    class Book {
      @SizePrefixed(8) @Field(Page) page = new Page();
      @U8 after = 3;
    }
    expect(hexOf(new Book())).toBe('02 01 02 03');
    roundTrip(Book, '02 01 02 03', { page: { first: 1, last: 2 }, after: 3 });
  });
});

test('a value that counts from the end moves up when the fields before it shrink', () => {
  class Tailed {
    @Str name = '';
    @At(-1) @U8 version = 0;
  }
  const tailed = roundTrip(Tailed, '61 62 63 00 09', { name: 'abc', version: 9 });
  expect(hexOf(Object.assign(tailed, { name: 'a' }))).toBe('61 00 09');
});
