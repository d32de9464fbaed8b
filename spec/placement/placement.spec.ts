import {
  Align,
  At,
  BinaryReader,
  Bytes,
  clone,
  codec,
  decode,
  decodeAll,
  encodeAll,
  Field,
  fromHex,
  If,
  Length,
  LengthPrefixed,
  Pointer,
  Process,
  Size,
  SizePrefixed,
  Str,
  Struct,
  toHex,
  U16,
  U8,
  Varint,
} from 'bytetag';
import { failure, hexOf, make, read } from '../support/check';
import { expectEdit, expectUnchanged } from '../support/placement';

class One {
  @U8 off = 0;
  @At('off') @U8 v = 0;
}
@Struct({ origin: true })
class Local extends One {}
class Names {
  @LengthPrefixed(8) @Pointer(codec.u8, codec.str()) names: string[] = [];
}
@Struct({ placement: 'shift' })
class Shifting extends Names {}
@Struct({ placement: 'fixed' })
class Fixed extends Names {}

describe('an unchanged value', () => {
  test('keeps its gaps, and an edit changes only its own byte', () => {
    expectUnchanged(One, '03 aabb 07 ccdd');
    expectEdit(One, '03 aabb 07 ccdd', (it) => (it.v = 8), '03 aabb 08 ccdd');
  });

  test('keeps them in the window of an origin', () => {
    class Boxed {
      @SizePrefixed(8) @Field(Local) inner = new Local();
    }
    expectUnchanged(Boxed, '04 01 07 ccdd');
    expect(hexOf((read(Boxed, '04 01 07 ccdd') as Boxed).inner)).toBe('01 07 cc dd');
  });

  test('keeps them in processed bytes', () => {
    const flip = (bytes) => bytes.map((byte) => ~byte);
    class Flipped {
      @SizePrefixed(8) @Process({ decode: flip, encode: flip }) @Field(One) inner = new One();
    }
    expectEdit(Flipped, '04 fd 11 f8 22', (it) => (it.inner.v = 0), '04 fd 11 ff 22');
  });

  test('keeps shared and overlapping targets so', () => {
    expectUnchanged(Names, '02 03 03 686900');
    expectUnchanged(Names, '02 04 03 686900');
    expectUnchanged(Names, `04 05050505 ${'61'.repeat(200)}00`);
  });

  test('keeps a target inside its table', () => {
    class Table {
      @At(2) @Length(3) @Bytes table = new Uint8Array(3);
      @Pointer(codec.u8, codec.str(), { base: 2 }) name = '';
      @U8 size = 0;
    }
    expectUnchanged(Table, '01 03 006100');
    expectEdit(Table, '01 03 006100', (it) => (it.name = 'b'), '03 03 006100 6200');
  });

  test('keeps varint offsets of any width', () => {
    class Far {
      @Varint off = 0;
      @At('off') @U8 v = 0;
      @Pointer(codec.varint(), codec.u8) w = 0;
    }
    expectUnchanged(Far, `8201 8001 ${'ee'.repeat(124)} 08 ee 07`);
  });

  test('keeps those of each record, of a clone, and of a whole reader', () => {
    expect(toHex(encodeAll(decodeAll(One, fromHex('02ee07 03aabb08'))))).toBe('02ee0703aabb08');
    expect(hexOf(clone(read(One, '02 ee 07 ff') as One, { v: 1 }))).toBe('02 ee 01 ff');
    expect(hexOf(new BinaryReader(fromHex('02 ee 07 ff')).read(One))).toBe('02 ee 07');
  });

  test('does not need its input any more', () => {
    const bytes = fromHex('02 ee 07');
    const value = decode(One, bytes);
    bytes.fill(0);
    expect(hexOf(value)).toBe('02 ee 07');
  });
});

describe("'stay'", () => {
  const file = '02 03 06 6100 ee 6200 ff';

  test('sends a grown target to the end, and zeroes its place', () => {
    expectEdit(Names, file, (it) => (it.names[0] = 'xy'), '02 09 06 0000 ee 6200 ff 787900');
  });

  test('zeroes what a shorter or a removed target leaves', () => {
    expectEdit(Names, file, (it) => (it.names[0] = ''), '02 03 06 0000 ee 6200 ff');
    expectEdit(Names, file, (it) => it.names.shift(), '01 06 00 0000 ee 6200 ff');
    expectEdit(Names, file, (it) => (it.names = []), '00 0000 0000 ee 0000 ff');
  });

  test('leaves the other alone when one of two who share is edited', () => {
    expectEdit(Names, '02 03 03 686900', (it) => (it.names[0] = 'ho'), '02 06 03 686900 686f00');
    expectEdit(Names, '02 03 03 686900', (it) => (it.names[1] = 'ho'), '02 03 06 686900 686f00');
  });

  test('parts whatever shared the way to an edited target', () => {
    const type = codec.array(codec.pointer(codec.u8, codec.pointer(codec.u8, codec.u8)), {
      length: 2,
    });
    expectEdit(type, '02 02 03 07', (it) => (it[0] = 8), '04 02 03 07 05 08');
  });

  test('shifts when the fields in sequence grow', () => {
    expectEdit(Names, file, (it) => it.names.push('c'), '03 04 07 09 6100 ee 6200 6300 ff');
  });

  test('shifts when an offset would not fit', () => {
    const tail = 'ee'.repeat(260);
    expectEdit(
      Names,
      `02 03 05 6100 6200 ${tail}`,
      (it) => (it.names[0] = 'xy'),
      `02 03 06 787900 6200 ${tail}`,
    );
  });

  test('puts the gaps last when shifting is not enough', () => {
    const gap = 'ee'.repeat(250);
    expectEdit(
      Names,
      `02 03 ff 6100 ${gap} 6200`,
      (it) => (it.names[0] = 'xy'),
      `02 03 06 787900 6200 ${gap}`,
    );
  });

  test('uses the spare zeros of a window of fixed size', () => {
    @Struct({ origin: true })
    class Page extends Names {}
    const type = codec.sized(Page, { length: 8 });
    expectEdit(type, '01 02 6100 00000000', (it) => (it.names[0] = 'abc'), '01 02 61626300 0000');
  });

  test('leaves nothing of old data that lay in padding', () => {
    class Note {
      @U8 off = 0;
      @U8 size = 0;
      @If('off') @At('off') @Size('size') @Str text?: string;
    }
    class Boxed {
      @SizePrefixed(8) @Field(Note) note = new Note();
    }
    expectEdit(Boxed, '06 03 03 616263 ee', (it) => (it.note.text = 'x'), '06 03 01 780000 ee');
    expectEdit(
      Boxed,
      '06 03 03 616263 ee',
      (it) => (it.note.text = 'wxyz'),
      '06 07 04 000000 ee 7778797a',
    );
    expectEdit(
      Boxed,
      '06 03 03 616263 ee',
      (it) => ((it.note.off = 0), (it.note.text = undefined)),
      '06 00 03 000000 ee',
    );
  });

  test('takes a value from another file for new, whatever its old offset', () => {
    class List {
      @LengthPrefixed(8) @Field(One) items: One[] = [];
    }
    const stranger = (read(List, '01 03 ff 09') as List).items[0];
    expectEdit(List, '02 04 03 07 08', (it) => (it.items[0] = stranger), '02 04 03 07 09');
  });
});

describe("'shift'", () => {
  const file = '02 06 03 6200 ee 6100';

  test('keeps the order, and moves later pieces and gaps', () => {
    expectEdit(Shifting, file, (it) => (it.names[1] = 'xyz'), '02 08 03 78797a00 ee 6100');
    expectEdit(Shifting, file, (it) => it.names.pop(), '01 03 ee 6100');
  });

  test('puts a new target behind the one before it in the model', () => {
    expectEdit(Shifting, file, (it) => it.names.push('c'), '03 09 04 06 6200 6300 ee 6100');
  });

  test('keeps alignment, declared or shown by padding', () => {
    @Struct({ placement: 'shift' })
    class Aligned {
      @Length(2) @Pointer(codec.u8, codec.str(), { align: 4 }) names: string[] = [];
    }
    const grow = (it) => (it.names[0] = 'abcd');
    expectEdit(
      Aligned,
      '04 08 0000 61000000 62000000',
      grow,
      '04 0c 0000 6162636400000000 62000000',
    );
    expectEdit(Shifting, '02 04 08 00 61000000 6200', grow, '02 04 0c 00 6162636400000000 6200');
  });

  test('moves a piece that aligns its own fields by a multiple of that', () => {
    class Padded {
      @U8 a = 0;
      @Align(2) @U8 b = 0;
    }
    @Struct({ placement: 'shift' })
    class File {
      @Pointer(codec.u8, codec.str()) name = '';
      @Pointer(codec.u8, Padded) padded = new Padded();
    }
    expectEdit(File, '02 04 6100 01ee02', (it) => (it.name = 'ab'), '02 06 616200 00 01ee02');
  });
});

describe("'fixed'", () => {
  const refusal = (type, hex, edit) => {
    const value = read(type, hex);
    edit(value);
    return failure(() => hexOf(value));
  };

  test('takes an edit that moves nothing', () => {
    expectEdit(
      Fixed,
      '02 03 05 6100 6200',
      (it) => (it.names = ['', 'xyz']),
      '02 03 05 0000 78797a00',
    );
  });

  test('names both pieces of one that would', () => {
    expect(refusal(Fixed, '02 03 05 6100 6200', (it) => (it.names[0] = 'xy'))).toMatchObject({
      code: 'CONFLICT',
      path: 'Fixed.names[0]',
      reason: 'its placement is fixed, but it has grown into Fixed.names[1]',
    });
    expect(refusal(Fixed, '01 02 6100', (it) => it.names.push('')).reason).toMatch(
      /fields in sequence/,
    );
    expect(refusal(Fixed, '02 03 03 6100', (it) => (it.names[1] = 'b')).code).toBe('CONFLICT');
  });

  test('may be said of one target, which the others then move around', () => {
    @Struct({ placement: 'shift' })
    class File {
      @Pointer(codec.u8, codec.str()) name = '';
      @Pointer(codec.u8, codec.u16, { placement: 'fixed' }) code = 0;
    }
    expectEdit(File, '02 04 6100 0700', (it) => (it.name = 'ab'), '06 04 0000 0700 616200');
  });
});

describe('@At', () => {
  test('aligns what the writer places', () => {
    class Aligned {
      @U8 off = 0;
      @At('off', { align: 4 }) @U8 v = 7;
    }
    expect(hexOf(new Aligned())).toBe('04 00 00 00 07');
  });

  test('names both fields of a conflict', () => {
    class Union {
      @U8 first = 0;
      @U16 word = 0;
      @At(2) @U8 high = 1;
      @At(5) @U8 a = 1;
      @At(5) @U8 b = 1;
    }
    expect(failure(() => hexOf(new Union())).message).toBe(
      'Union.high at byte 2 (0x2): Union.word puts a different byte here',
    );
    expect(failure(() => hexOf(make(Union, { high: 0, b: 2 }))).reason).toMatch(/^Union\.a /);
  });

  test('counts in a window if told to', () => {
    class Inner {
      @U8 off = 0;
      @At('off', { in: 'window' }) @Str text = '';
    }
    class Outer {
      @SizePrefixed(8) @Field(Inner) inner = new Inner();
      @U8 end = 0;
    }
    expectEdit(Outer, '04 02 ee 6100 09', (it) => (it.inner.text = 'ab'), '05 02 ee 616200 09');
  });

  describe('lazy', () => {
    class File {
      @U8 off = 0;
      @U8 size = 0;
      @If((file) => file.later) @At('off', { lazy: true }) @Size('size') @Str text?: string;
      @U8 later = 0;
    }

    test('asks its condition on first access, and may use later fields', () => {
      expect((read(File, '03 01 01 61') as File).text).toBe('a');
      expect((read(File, '03 01 00 61') as File).text).toBeUndefined();
    });

    test('goes by the offset and the size that were read', () => {
      expectEdit(
        File,
        '04 02 01 ee 6162 ff',
        (it) => (it.off = it.size = 0),
        '04 02 01 ee 6162 ff',
      );
    });

    test('leaves nothing of a value that was replaced unread', () => {
      expectEdit(File, '04 02 01 ee 6162 ff', (it) => (it.text = 'x'), '04 01 01 ee 7800 ff');
    });

    test('saves a value that cannot be read, unless bytes move', () => {
      class Broken {
        @Str name = '';
        @At(3, { lazy: true }) @U16 far = 0;
      }
      const broken = read(Broken, '6100 ee 07') as Broken;
      expect(hexOf(broken)).toBe('61 00 ee 07');
      broken.name = '';
      expect(failure(() => hexOf(broken))).toMatchObject({ code: 'CONFLICT', path: 'Broken.far' });
    });

    test('saves a cycle', () => {
      class Ring {
        @U8 off = 0;
        @At((ring) => ring.off, { lazy: true }) @Field(() => Ring) next?: unknown;
      }
      expect(hexOf(read(Ring, '02 ee 00'))).toBe('02 ee 00');
    });
  });

  describe('a signature', () => {
    class End {
      @Length(2) @Str mark = 'PK';
      @LengthPrefixed(8) @Str comment = '';
    }
    class Archive {
      @At({ search: 'PK' }) @Field(End) end = new End();
      @Str name = '';
    }

    test('is searched for from the end, until the value reads', () => {
      expect((read(Archive, '6100 504b00 504b 01 78') as Archive).end.comment).toBe('x');
      expectEdit(
        Archive,
        '6100 ee 504b 03 504b09',
        (it) => (it.name = 'ab'),
        '616200 ee 504b 03 504b09',
      );
      expect(failure(() => read(Archive, '6100 50'))).toMatchObject({
        code: 'BAD_MAGIC',
        path: 'Archive.end',
      });
    });

    test('must not come to read at a later signature, where it did not before', () => {
      const archive = read(Archive, '6100 504b 03 504b09') as Archive;
      archive.end.comment = 'PK\0';
      expect(failure(() => hexOf(archive)).reason).toMatch(/occurs again 3 bytes later/);
    });

    test('must be the last that is written', () => {
      expect(hexOf(new Archive())).toBe('00 50 4b 00');
      const end = make(End, { comment: 'PK\0' });
      expect(failure(() => hexOf(make(Archive, { end }))).reason).toMatch(/occurs again/);
    });
  });
});
