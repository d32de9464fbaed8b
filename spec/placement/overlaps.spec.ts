import * as b from 'bytetag';
import { codec, configure, decodeAll, encodeAll, fromHex, toHex } from 'bytetag';
import { failure, hexOf, read } from '../support/check';
import { expectEdit, expectUnchanged } from '../support/placement';

afterEach(() => configure({ compile: true }));

describe.each([true, false])('(compile: %s)', (compile) => {
  beforeEach(() => configure({ compile }));

  describe('a target that goes last and must not move', () => {
    @b.Struct({ placement: 'fixed' })
    class Archive {
      @b.Pointer(codec.u8, codec.str(), { nullable: true }) name: string | null = null;
      @b.Pointer(codec.u8, codec.str(), { last: true }) index = '';
    }

    test('is not overwritten by a new one', () => {
      const archive = Object.assign(read(Archive, '00 02 6900'), { name: 'a' });
      expect(failure(() => hexOf(archive))).toMatchObject({
        code: 'CONFLICT',
        path: 'Archive.index',
        reason: 'its placement is fixed, but there is no room before it for Archive.name',
      });
    });

    test('nor by one that no longer shares its bytes', () => {
      class Shared {
        @b.Pointer(codec.u8, codec.str()) name = '';
        @b.Pointer(codec.u8, codec.str(), { last: true, placement: 'fixed' }) index = '';
      }
      const shared = Object.assign(read(Shared, '02 02 6900'), { name: 'a' });
      expect(failure(() => hexOf(shared))).toMatchObject({
        code: 'CONFLICT',
        path: 'Shared.index',
      });
    });

    test('leaves the others their places', () =>
      expectEdit(Archive, '02 05 616200 6900', (it) => (it.name = 'c'), '02 05 630000 6900'));
  });

  describe('a record keeps', () => {
    const savedAgain = (type, hex) => toHex(encodeAll(decodeAll(type, fromHex(hex))), ' ');

    test.each([-3, { search: [7] }])('the bytes behind a target at %j', (place) => {
      class Last {
        @b.U8 id = 0;
        @b.At(place as number) @b.U8 version = 0;
      }
      expect(savedAgain(Last, '01 aa 07 bb cc')).toBe('01 aa 07 bb cc');
    });

    describe.each([{ lazy: true }, { lenient: true }])(
      'what a window holds, with %j',
      (options) => {
        @b.Struct({ origin: true })
        class Body {
          @b.Pointer(codec.u8, codec.u8, options) value = 0;
        }
        const same = { decode: (bytes) => bytes, encode: (bytes) => bytes };
        class Sized {
          @b.SizePrefixed(8) @b.Field(Body) body = new Body();
        }
        class Processed {
          @b.SizePrefixed(8) @b.Process(same) @b.Field(Body) body = new Body();
        }
        const file = `03 02 ee 07 03 01 08 ee${options.lenient ? ' 02 09 ee' : ''}`;

        test.each([Sized, Processed])('in %p', (type) => expect(savedAgain(type, file)).toBe(file));
      },
    );

    test('no gap that would be read as further records', () => {
      class Entry {
        @b.Pointer(codec.u8, codec.bytes({ length: 0 }), { nullable: true }) data;
      }
      const [entry] = decodeAll(Entry, fromHex('02 ee'));
      entry.data = null;
      expect(failure(() => encodeAll([entry])).reason).toMatch(/they would be lost/);
    });

    test('the gap before an empty target, though others follow it', () => {
      class Entry {
        @b.U8 size = 0;
        @b.Pointer(codec.u8, codec.bytes({ length: 'size' })) data = new Uint8Array();
      }
      expect(savedAgain(Entry, '00 03 ee 01 02 61')).toBe('00 03 ee 01 02 61');
    });
  });

  describe('an offset that only `includes` makes negative', () => {
    class Trailer {
      @b.U8 at = 0;
      @b.Str name = '';
      @b.At('at', { includes: 3 }) @b.U8 version = 9;
    }

    test('is saved as it was read', () => expectUnchanged(Trailer, '01 6100 07 ee'));

    test('goes on counting from the end', () =>
      expectEdit(Trailer, '01 6100 07 ee', (it) => (it.name = 'ab'), '01 616200 07 ee'));

    test('is derived in a new value', () => expect(hexOf(new Trailer())).toBe('05 00 09'));
  });
});
