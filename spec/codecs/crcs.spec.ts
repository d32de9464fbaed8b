import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { Bits, Bytes, Checksum, decode, encode, Length, Str, Struct, U16, U8 } from 'bytetag';
import { failure, hexOf, make, roundTrip } from '../support/check';
import { readFailure } from '../support/places';

/** The values for "123456789" in the catalogue of CRC RevEng, by Greg Cook. */
const CHECKS = `
  crc4-g-704=7 crc5-usb=19 crc7-mmc=75 crc8-autosar=df crc8-bluetooth=26 crc8-cdma2000=da
  crc8-dvb-s2=bc crc8-i-432-1=a1 crc8-maxim-dow=a1 crc8-nrsc-5=f7 crc8-rohc=d0
  crc8-sae-j1850=4b crc8-smbus=f4 crc10-atm=199 crc11-flexray=5a3 crc12-dect=f5b crc15-can=59e
  crc16-arc=bb3d crc16-cms=aee7 crc16-dnp=ea82 crc16-en-13757=c2b7 crc16-genibus=d64e
  crc16-gsm=ce3c crc16-ibm-3740=29b1 crc16-ibm-sdlc=906e crc16-iso-iec-14443-3-a=bf05
  crc16-kermit=2189 crc16-maxim-dow=44c2 crc16-mcrf4xx=6f91 crc16-modbus=4b37
  crc16-profibus=a819 crc16-spi-fujitsu=e5cc crc16-t10-dif=d0db crc16-umts=fee8 crc16-usb=b4c8
  crc16-xmodem=31c3 crc24-ble=c25a56 crc24-lte-a=cde703 crc24-openpgp=21cf02
  crc32-aixm=3010bf7f crc32-autosar=1697d06a crc32-bzip2=fc891918 crc32-cksum=765e7680
  crc32-iscsi=e3069283 crc32-iso-hdlc=cbf43926 crc32-jamcrc=340bc6d9 crc32-mpeg-2=376e6e7
  crc64-ecma-182=6c40df5f0b497347 crc64-go-iso=b90956c775a41001 crc64-redis=e9c6d914c4b8d9ca
  crc64-we=62ec59e3f1a4f00a crc64-xz=995dc9bbdf1939fa crc8-maxim=a1 crc16-ccitt-false=29b1
  crc16-x-25=906e crc32=cbf43926 crc32c=e3069283`
  .trim()
  .split(/\s+/)
  .map((entry) => entry.split('='));

const DIGITS = Uint8Array.from(Buffer.from('123456789'));

/** Writes and reads a checksum over some data, with the type that the algorithm implies. */
function sumOf(algorithm, data = DIGITS) {
  class Checked {
    @Length(data.length) @Bytes data = data;
    @Checksum(algorithm, { from: 'data' }) sum!: number | bigint;
  }
  return decode(Checked, encode(new Checked())).sum;
}

/** Long division, one bit at a time. */
function slowCrc({ width, poly, init, refin, refout, xorout }, data) {
  let register = init;
  for (const byte of data) {
    for (let i = 0; i < 8; i++) {
      const out = (register >> BigInt(width - 1)) ^ BigInt((byte >> (refin ? i : 7 - i)) & 1);
      register = BigInt.asUintN(width, register << 1n) ^ (out ? poly : 0n);
    }
  }
  const digits = [...register.toString(2).padStart(width, '0')];
  return BigInt(`0b${(refout ? digits.reverse() : digits).join('')}`) ^ xorout;
}

test.each(CHECKS)('%s gives the check value %s', (name, check) => {
  const width = parseInt(name.slice(3));
  const expected = (width > 48 ? BigInt : Number)(`0x${check}`);
  expect(sumOf(name)).toBe(expected);
});

test.each([
  [{ width: 3, poly: 3, xorout: 7 }, 4],
  [{ width: 5, poly: 9, init: 9 }, 0],
  [{ width: 12, poly: 0x80f, refout: true }, 0xdaf],
  [{ width: 16, poly: 0x1021, init: 0xb2aa, refin: true, check: 0x63d0 }, 0x63d0],
  [{ width: 31, poly: 0x04c11db7, init: 2 ** 31 - 1, xorout: 2 ** 31 - 1 }, 0x0ce9e46c],
  [{ width: 40, poly: 0x4820009, xorout: 2 ** 40 - 1 }, 0xd4164fc646],
])("the parameters %j give the catalogue's value", (parameters, check) => {
  expect(sumOf(parameters)).toBe(check);
});

test('any parameters agree with long division, on data of any length', () => {
  const word = fc.bigInt(0n, 2n ** 64n - 1n);
  const given = fc.record({
    poly: word,
    init: word,
    xorout: word,
    refin: fc.boolean(),
    refout: fc.boolean(),
  });
  for (let width = 1; width <= 64; width++) {
    const property = fc.property(
      given,
      fc.uint8Array({ maxLength: 40, size: 'max' }),
      (raw, data) => {
        const [poly, init, xorout] = [raw.poly, raw.init, raw.xorout].map(
          (each) => each >> BigInt(64 - width),
        );
        const parameters = { ...raw, width, poly, init, xorout };
        expect(BigInt(sumOf(parameters, data))).toBe(slowCrc(parameters, data));
      },
    );
    fc.assert(property, { numRuns: 4 });
  }
});

test('sums keep their low bits', () => {
  const data = new Uint8Array(1001).fill(0xfe);
  expect(['sum8', 'sum16', 'sum32', 'xor8'].map((name) => sumOf(name, data))).toEqual([
    0x2e, 0xe12e, 254254, 0xfe,
  ]);
  expect(sumOf('xor8')).toBe(0x31);
});

test("Adler-32 agrees with zlib's", () => {
  const data = Uint8Array.from({ length: 20_000 }, (_, i) => 255 - (i % 3));
  const packed = deflateSync(data);
  expect(sumOf('adler32', data)).toBe(packed.readUInt32BE(packed.length - 4));
});

test('a Modbus request has its CRC in the other byte order', () => {
  @Struct({ endian: 'big' })
  class Request {
    @U8 unit = 1;
    @U8 code = 3;
    @U16 address = 0;
    @U16 count = 10;
    @Checksum('crc16-modbus') @U16({ endian: 'little' }) crc = 0;
  }
  expect(hexOf(new Request())).toBe('01 03 00 00 00 0a c5 cd');
  expect(readFailure(Request, '01 03 00 00 00 0b c5 cd')).toEqual(['CHECKSUM', 'Request.crc', 6]);
});

test("an SD card's command has a CRC in a bit field", () => {
  class Command {
    @Length(5) @U8 body = [0x48, 0, 0, 1, 0xaa];
    @Checksum('crc7-mmc') @Bits(7) crc = 0;
    @Bits(1) stop = 1;
  }
  expect(hexOf(new Command())).toBe('48 00 00 01 aa 87');
  roundTrip(Command, '40 00000000 95', { body: [0x40, 0, 0, 0, 0], crc: 0x4a, stop: 1 });
});

test('its own bytes count as the fill', () => {
  class Header {
    @U8 first = 1;
    @Checksum('sum16', { to: 'name', fill: 0x20 }) sum = 0;
    @Length(1) @Str name = 'a';
  }
  expect(hexOf(make(Header, { name: 'b' }))).toBe('01 a3 00 62');
  roundTrip(Header, '01 a2 00 61', { first: 1, sum: 0xa2, name: 'a' });
  expect(readFailure(Header, '01 62 00 61')).toEqual(['CHECKSUM', 'Header.sum', 1]);
});

test.each([
  ['CRC-16/MODBUS', {}, 'did you mean "crc16-modbus"?'],
  ['crc16', {}, "give a name such as 'crc16-modbus'"],
  [{ width: 65, poly: 1 }, {}, 'width must be a whole number from 1 to 64'],
  [{ width: 8 }, {}, 'poly must be a whole number of up to 8 bits'],
  [{ width: 16, poly: 0x11021 }, {}, 'poly must be a whole number of up to 16 bits'],
  [{ width: 64, poly: 2 ** 60 }, {}, 'poly must be a bigint'],
  [{ width: 8, poly: 7, xorOut: 1 }, {}, 'did you mean "xorout"?'],
  [{ width: 8, poly: 7, check: 0xf5 }, {}, 'give 0xf4 for "123456789"'],
  ['sum8', { fill: 32 }, "'from' and 'to' must cover them"],
  ['sum8', { to: 'sum', fill: 256 }, 'fill must be a whole number from 0 to 255'],
])('refuses %p with %j', (algorithm, options, reason) => {
  class Wrong {
    @U8 data = 0;
    @Checksum(algorithm as never, options as never) sum = 0;
  }
  expect(failure(() => encode(new Wrong()))).toMatchObject({
    code: 'BAD_MODEL',
    path: 'Wrong.sum',
    reason: expect.stringContaining(reason),
  });
});
