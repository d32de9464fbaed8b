import { readFileSync } from 'node:fs';
import { decode } from 'bytetag';
import fc from 'fast-check';
import { updateChecksums } from '../../samples/pcap/checksums';
import { Pcap, Tcp, Udp } from '../../samples/pcap/model';
import { failure } from '../support/check';
import { be, bytes, hex, le, program, saved, unchanged } from './support';

/** Each frame is its bytes, or those and its length on the wire. */
function capture(frames, { int = le, magic = 0xa1b2c3d4, link = 1 } = {}) {
  const records = frames.map((frame) => {
    const [data, original = data.length] = Array.isArray(frame) ? frame : [frame];
    return bytes(...[100, 5, data.length, original].map((n) => int(4, n)), data);
  });
  const rest = [0, 0, 65535, link].map((n) => int(4, n));
  return bytes(int(4, magic), int(2, 2), int(2, 4), ...rest, ...records);
}

const ethernet = (type, ...parts) => bytes(hex('020000000001 020000000002'), be(2, type), ...parts);

function ip(protocol, data, { options = '', fragment = 0, length = -1, checksum = 0 } = {}) {
  const size = 20 + options.length;
  const total = be(2, length < 0 ? size + data.length : length);
  const middle = bytes(be(2, 7), be(2, fragment), [64, protocol], be(2, checksum));
  return ethernet(
    0x800,
    [0x40 + size / 4, 0],
    total,
    middle,
    hex('0a000001 0a000002'),
    options,
    data,
  );
}

const udp = (data, checksum = 0) =>
  bytes(be(2, 1000), be(2, 53), be(2, 8 + data.length), be(2, checksum), data);
const tcp = (data, options = '', checksum = 0) =>
  bytes(
    hex('03e8 0050 00000001 00000002'),
    [0x50 + 4 * options.length, 0x12, 1, 0],
    be(2, checksum),
    [0, 0],
    options,
    data,
  );
const NOPS = '\x01\x01\x01\x01';
const array = (text) => Uint8Array.from(bytes(text));
const only = (frame) => unchanged(Pcap, capture([frame])).packets[0];

test.each([
  ['little', false, le, 0xa1b2c3d4],
  ['big', false, be, 0xa1b2c3d4],
  ['little', true, le, 0xa1b23c4d],
  ['big', true, be, 0xa1b23c4d],
])('a %s-endian capture, nanoseconds: %s', (byteOrder, nanoseconds, int, magic) => {
  const pcap = unchanged(Pcap, capture([ip(17, udp('hi'))], { int, magic }));
  expect([pcap.byteOrder, pcap.nanoseconds]).toEqual([byteOrder, nanoseconds]);
  expect(pcap.packets[0]).toMatchObject({ seconds: 100, fraction: 5, capturedLength: 44 });
  expect(pcap.packets[0].data).toMatchObject({
    destination: array([2, 0, 0, 0, 0, 1]),
    etherType: 0x800,
  });
  expect(pcap.packets[0].ip).toMatchObject({
    source: 0x0a000001,
    payload: { sourcePort: 1000, destinationPort: 53, payload: array('hi') },
  });
});

test('options and Ethernet padding are told apart from the payload', () => {
  const frame = bytes(ip(6, tcp('hi', NOPS + NOPS), { options: NOPS, fragment: 0x4000 }), 'pad');
  expect(only(frame).data).toMatchObject({
    payload: {
      dontFragment: true,
      options: array(NOPS),
      payload: {
        syn: true,
        ack: true,
        fin: false,
        options: array(NOPS + NOPS),
        payload: array('hi'),
      },
    },
    trailer: array('pad'),
  });
});

test('other link types, EtherTypes, protocols and later fragments stay bytes', () => {
  const frame = ip(17, udp('hi'));
  const raw = unchanged(Pcap, capture([frame], { link: 0 }));
  expect(raw.packets[0].data).toEqual(array(frame));
  for (const type of [0x0806, 0x8100, 0x86dd]) {
    expect(only(ethernet(type, frame)).data).toMatchObject({ payload: array(frame) });
  }
  expect(only(ip(1, udp('hi'))).ip.payload).toEqual(array(udp('hi')));
  expect(only(ip(17, udp('hi'), { fragment: 1 })).ip.payload).toEqual(array(udp('hi')));
});

test('a first fragment keeps the length of the whole datagram', () => {
  const { payload } = only(ip(17, udp('abcdefgh12').subarray(0, 16), { fragment: 0x2000 })).ip;
  expect(payload).toMatchObject({ length: 18, payload: undefined, partial: array('abcdefgh') });
});

test('a total length of 0 stays, and the segment is still read', () => {
  const packet = only(ip(6, tcp('hi'), { length: 0 }));
  expect(packet.ip.transport).toMatchObject({ destinationPort: 80, payload: array('hi') });
});

test.each([
  [Tcp, ip(6, tcp('hello', NOPS), { options: NOPS }), 58],
  [Udp, ip(17, udp('hello')), 42],
])('a packet that is snapped at any byte saves back: %p', (type, frame, headers) => {
  for (let length = 0; length < frame.length; length++) {
    const packet = only([frame.subarray(0, length), frame.length]);
    expect(packet.originalLength).toBe(frame.length);
    expect(packet.ip?.transport instanceof type).toBe(length >= headers);
  }
});

test('no damage to a packet makes the capture unreadable, or changes it on save', () => {
  const frames = fc.constantFrom(
    ip(6, tcp('hello', NOPS), { options: NOPS }),
    ip(17, udp('hello')),
  );
  const place = fc.oneof(fc.constantFrom(14, 16, 17, 21, 23, 39, 50), fc.nat(66));
  const damage = fc.array(fc.tuple(place, fc.oneof(fc.nat(80), fc.nat(255))), { maxLength: 4 });
  const property = fc.property(frames, damage, fc.nat(100), (frame, changes, length) => {
    const damaged = bytes(frame, 'pad').subarray(0, length);
    for (const [at, value] of changes) damaged[at] = value;
    only([damaged, 60]);
  });
  fc.assert(property, { numRuns: 2000 });
});

test.each(['', 'a longer payload'])('every length follows an edit to %j', (text) => {
  const pcap = decode(Pcap, capture([bytes(ip(17, udp('hi')), 'pad'), ip(6, tcp('hi', NOPS))]));
  const [first, second] = pcap.packets.map((packet) => packet.ip);
  first.payload.payload = second.payload.payload = bytes(text);
  first.options = bytes(NOPS);
  second.payload.options = bytes();
  expect(saved(pcap)).toEqual(
    capture([bytes(ip(17, udp(text), { options: NOPS }), 'pad'), ip(6, tcp(text))]),
  );
});

// Each checksum is the complement of a sum of 16-bit words, worked out from RFC 1071.
const SUMMED = [
  ip(17, udp('abc', 0x2356), { checksum: 0x66c5 }),
  ip(6, tcp('', '', 0x9695), { checksum: 0x66c7 }),
  ip(17, udp('abc', 0), { checksum: 0x66c5 }),
];

test('updateChecksums recomputes all but a UDP checksum that was left out', () => {
  const pcap = decode(Pcap, capture([ip(17, udp('abc', 1)), ip(6, tcp('')), ip(17, udp('abc'))]));
  for (const packet of pcap.packets) updateChecksums(packet.ip);
  expect(saved(pcap)).toEqual(capture(SUMMED));
});

test.each([le, be])('a file that ends inside a later record keeps its whole packets', (int) => {
  const frames = [ip(17, udp('hi')), ip(6, tcp('hello')), ip(17, udp('last'))];
  const file = capture(frames, { int });
  const whole = capture(frames.slice(0, 2), { int }).length;
  expect(unchanged(Pcap, file).damage).toEqual([]);
  for (let length = whole + 1; length < file.length; length++) {
    const pcap = unchanged(Pcap, file.subarray(0, length));
    expect(pcap.packets).toHaveLength(2);
    expect(pcap.damage).toEqual([`packet 3 is cut off after ${length - whole} of its bytes`]);
    pcap.packets[0].ip.payload.payload = bytes('longer');
    const edited = capture([ip(17, udp('longer')), frames[1]], { int });
    expect(saved(pcap)).toEqual(bytes(edited, file.subarray(whole, length)));
  }
});

test('pcapng and a file that ends inside its first record are refused', () => {
  expect(failure(() => decode(Pcap, hex('0a0d0d0a 1c000000'))).message).toContain('pcapng');
  const cut = capture([ip(17, udp('hi'))]).subarray(0, -1);
  expect(failure(() => decode(Pcap, cut)).path).toBe('Pcap.packets[0].data');
});

const { run, file, path } = program('pcap');

test('the program lists what is whole, and warns of the rest', () => {
  const { status, stdout, stderr } = run(file('cut.pcap', capture(SUMMED).subarray(0, -1)));
  expect([status, stdout.match(/\n/g).length]).toEqual([0, 2]);
  expect(stderr).toBe('warning: packet 3 is cut off after 60 of its bytes\n');
});

test('the program replaces an address, and lists packets', () => {
  const input = file('in.pcap', capture(SUMMED));
  expect(run(input, '10.0.0.2', '192.168.0.9', path('out.pcap')).stdout).toContain('3 of 3');
  expect(run(path('out.pcap')).stdout).toContain(
    '100.000005 10.0.0.1:1000 > 192.168.0.9:80 TCP, 54 bytes\n',
  );
  expect(readFileSync(path('out.pcap')).readUInt16BE(24 + 16 + 14 + 10)).toBe(0xb015);
});
