import {
  Bytes,
  Checksum,
  codec,
  decodeAll,
  Delimited,
  encodeAll,
  Field,
  fromHex,
  Length,
  OneOf,
  Process,
  type Processor,
  toHex,
} from 'bytetag';
import { bytewise } from '../support/bytewise';
import { failure, make } from '../support/check';

// RFC 1055.
const [END, ESC, ESC_END, ESC_ESC] = [0xc0, 0xdb, 0xdc, 0xdd];

const slip: Processor = {
  encode: (bytes) =>
    Uint8Array.from(
      [...bytes].flatMap((byte) =>
        byte === END ? [ESC, ESC_END] : byte === ESC ? [ESC, ESC_ESC] : byte,
      ),
    ),
  decode(bytes) {
    const plain: number[] = [];
    for (let i = 0; i < bytes.length; i++) {
      if (bytes[i] !== ESC) plain.push(bytes[i]);
      else if (bytes[++i] === ESC_END) plain.push(END);
      else if (bytes[i] === ESC_ESC) plain.push(ESC);
      else throw new Error('a bad escape');
    }
    return Uint8Array.from(plain);
  },
};

class Packet {
  @Length((_, { window }) => window.size - 2) @Bytes data = new Uint8Array();
  @Checksum('crc16-modbus') crc = 0;
}

class Frame {
  @Delimited(END) @Process(slip) @Field(Packet) packet = new Packet();
}

/** CRC-16/MODBUS, bit by bit, as the Modbus serial line guide gives it. */
function crcOf(bytes: Uint8Array): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let i = 0; i < 8; i++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return crc;
}

const frameOf = (data: Uint8Array) => make(Frame, { packet: make(Packet, { data }) });

test("a frame ends with the catalogue's check value, and the mark", () => {
  expect(toHex(encodeAll([frameOf(fromHex('313233343536373839'))]))).toBe(
    '313233343536373839374bc0',
  );
});

test('the mark and the escape are escaped, in the data and in the CRC', async () => {
  const payloads = Array.from({ length: 256 }, (_, byte) => Uint8Array.of(byte));
  const expected = payloads.map((data) => {
    const plain = toHex(Uint8Array.of(...data, crcOf(data), crcOf(data) >> 8), ' ');
    return `${plain.replaceAll('db', 'db dd').replaceAll('c0', 'db dc')} c0`;
  });
  expect(expected.filter((frame) => /^[^d].* db d[cd]/.test(frame))).not.toEqual([]);
  const wire = encodeAll(payloads.map(frameOf));
  expect(toHex(wire, ' ')).toBe(expected.join(' '));
  const frames = decodeAll(Frame, wire);
  expect(frames.map(({ packet }) => packet.data)).toEqual(payloads);
  expect(await bytewise(Frame, toHex(wire))).toEqual(frames);
});

test('a damaged frame is an error at its start', () => {
  const errorOf = (hex: string) => failure(() => decodeAll(Frame, fromHex(`ffffc0 ${hex}`)));
  expect(errorOf('01 0000 c0')).toMatchObject({
    code: 'CHECKSUM',
    path: 'Frame[1].packet.crc',
    offset: 3,
  });
  expect(errorOf('db 00 c0')).toMatchObject({ reason: 'a bad escape', offset: 3 });
  expect(errorOf('ffff')).toMatchObject({
    code: 'END_OF_INPUT',
    path: 'Frame[1].packet',
    offset: 3,
  });
});

test('empty and damaged frames can be kept as bytes', () => {
  class Lenient {
    @Delimited(END) @OneOf(codec.process(slip, Packet), codec.bytes()) body!: Packet | Uint8Array;
  }
  const wire = fromHex('c0 ffffc0 01db00c0');
  const frames = decodeAll(Lenient, wire);
  expect(frames.map(({ body }) => body instanceof Packet)).toEqual([false, true, false]);
  expect(encodeAll(frames)).toEqual(wire);
});
