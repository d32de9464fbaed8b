import { Field, If, Length, LengthPrefixed, Rest, U8 } from 'bytetag';
import { fromPlain } from 'bytetag/json';
import { roundTrip } from '../support/check';
import { modelError } from '../support/located';

class Header {
  @U8 version = 0;
}
class Special extends Header {
  @U8 extra = 0;
}

const hasDesignTypes = Reflect.hasMetadata('design:type', Header.prototype, 'version');

test('the initial value gives the type', () => {
  class File {
    @Field header = new Header();
    @LengthPrefixed(8) title = '';
    @Field() name = '';
    @If('header.version') ready = false;
    @Length(1) samples = new Int16Array(1);
    @Rest data = new Uint8Array();
  }
  roundTrip(File, '01 0161 6200 01 feff 09', {
    header: { version: 1 },
    title: 'a',
    name: 'b',
    ready: true,
    samples: Int16Array.of(-2),
    data: Uint8Array.of(9),
  });
});

test('the declared type comes first where the compiler records it', () => {
  class File {
    @Field header: Header = new Special();
  }
  if (hasDesignTypes) roundTrip(File, '01', { header: { version: 1 } });
  else roundTrip(File, '01 02', { header: { version: 1, extra: 2 } });
});

test('without an initial value, only a recorded type will do', () => {
  class File {
    @Field header!: Header;
  }
  if (hasDesignTypes) roundTrip(File, '01', { header: { version: 1 } });
  else expect(modelError(File)).toMatch(/^File.header: .*@Field\(Type\)/);
});

test('a declared type that says nothing leaves it to the initial value', () => {
  class File {
    @Field header: Header | string = new Header();
  }
  roundTrip(File, '01', { header: { version: 1 } });
});

test('an explicit type always wins', () => {
  class File {
    @Field(Special) header: Header = new Header();
  }
  roundTrip(File, '01 02', { header: { version: 1, extra: 2 } });
});

test.each([[0], [0n], [[]], [[new Header()]], [{}], [null], [new Date(0)]])(
  'nothing is guessed for %p',
  (initial) => {
    class File {
      @Field value = initial;
    }
    expect(modelError(File)).toMatch(/^File.value: .*@U8/);
  },
);

test('a Buffer property gets a Buffer, from bytes and from JSON', () => {
  class Blob {
    @Length(2) data = Buffer.alloc(2);
  }
  const blob: Blob = roundTrip(Blob, '6869', { data: Buffer.from('hi') });
  expect(blob.data.toString('latin1')).toBe('hi');
  expect(fromPlain(Blob, { data: '6f6b' }).data.toString('latin1')).toBe('ok');
});
