import { Output } from '../output';
import { Ethernet, Ipv4, Packet, Root, Tcp, Udp } from './model';

// Handles the little-endian, well-formed captures of the workload, and copies bytes as bytetag does.

function readTcp(bytes: Uint8Array, view: DataView, at: number, end: number): Tcp {
  const tcp = new Tcp();
  const flags = bytes[at + 13];
  tcp.sourcePort = view.getUint16(at);
  tcp.destinationPort = view.getUint16(at + 2);
  tcp.sequence = view.getUint32(at + 4);
  tcp.acknowledgment = view.getUint32(at + 8);
  tcp.dataOffset = bytes[at + 12] >> 4;
  tcp.reserved = bytes[at + 12] & 15;
  tcp.cwr = !!(flags & 128);
  tcp.ece = !!(flags & 64);
  tcp.urg = !!(flags & 32);
  tcp.ack = !!(flags & 16);
  tcp.psh = !!(flags & 8);
  tcp.rst = !!(flags & 4);
  tcp.syn = !!(flags & 2);
  tcp.fin = !!(flags & 1);
  tcp.window = view.getUint16(at + 14);
  tcp.checksum = view.getUint16(at + 16);
  tcp.urgentPointer = view.getUint16(at + 18);
  if (tcp.dataOffset > 5) tcp.options = bytes.slice(at + 20, at + 4 * tcp.dataOffset);
  tcp.payload = bytes.slice(at + 4 * tcp.dataOffset, end);
  return tcp;
}

function readUdp(bytes: Uint8Array, view: DataView, at: number): Udp {
  const udp = new Udp();
  udp.sourcePort = view.getUint16(at);
  udp.destinationPort = view.getUint16(at + 2);
  udp.length = view.getUint16(at + 4);
  udp.checksum = view.getUint16(at + 6);
  udp.payload = bytes.slice(at + 8, at + udp.length);
  return udp;
}

function readIpv4(bytes: Uint8Array, view: DataView, at: number): Ipv4 {
  const ip = new Ipv4();
  const fragment = view.getUint16(at + 6);
  ip.version = bytes[at] >> 4;
  ip.ihl = bytes[at] & 15;
  ip.dscp = bytes[at + 1] >> 2;
  ip.ecn = bytes[at + 1] & 3;
  ip.totalLength = view.getUint16(at + 2);
  ip.id = view.getUint16(at + 4);
  ip.reserved = !!(fragment & 0x8000);
  ip.dontFragment = !!(fragment & 0x4000);
  ip.moreFragments = !!(fragment & 0x2000);
  ip.fragmentOffset = fragment & 0x1fff;
  ip.ttl = bytes[at + 8];
  ip.protocol = bytes[at + 9];
  ip.checksum = view.getUint16(at + 10);
  ip.source = view.getUint32(at + 12);
  ip.destination = view.getUint32(at + 16);
  const [body, end] = [at + 4 * ip.ihl, at + ip.totalLength];
  if (ip.ihl > 5) ip.options = bytes.slice(at + 20, body);
  if (ip.protocol === 6) ip.payload = readTcp(bytes, view, body, end);
  else ip.payload = ip.protocol === 17 ? readUdp(bytes, view, body) : bytes.slice(body, end);
  return ip;
}

function readEthernet(bytes: Uint8Array, view: DataView, at: number, end: number): Ethernet {
  const frame = new Ethernet();
  frame.destination = bytes.slice(at, at + 6);
  frame.source = bytes.slice(at + 6, at + 12);
  frame.etherType = view.getUint16(at + 12);
  const ip = frame.etherType === 0x0800 ? readIpv4(bytes, view, at + 14) : undefined;
  frame.payload = ip ?? bytes.slice(at + 14, end);
  frame.trailer = bytes.slice(ip ? at + 14 + ip.totalLength : end, end);
  return frame;
}

export function read({ buffer, byteOffset, length }: Uint8Array): Root {
  const bytes = new Uint8Array(buffer, byteOffset, length);
  const view = new DataView(buffer, byteOffset, length);
  const root = new Root();
  const { header, packets } = root;
  root.magic = view.getUint32(0);
  header.majorVersion = view.getUint16(4, true);
  header.minorVersion = view.getUint16(6, true);
  header.timeZone = view.getUint32(8, true);
  header.accuracy = view.getUint32(12, true);
  header.snapLength = view.getUint32(16, true);
  header.linkType = view.getUint32(20, true);
  for (let at = 24; at < length;) {
    const packet = new Packet();
    packet.seconds = view.getUint32(at, true);
    packet.fraction = view.getUint32(at + 4, true);
    packet.capturedLength = view.getUint32(at + 8, true);
    packet.missing = view.getUint32(at + 12, true) - packet.capturedLength;
    const end = at + 16 + packet.capturedLength;
    packet.data = readEthernet(bytes, view, at + 16, end);
    packets.push(packet);
    at = end;
  }
  return root;
}

function put({ bytes }: Output, at: number, part: Uint8Array): number {
  bytes.set(part, at);
  return at + part.length;
}

function writeTransport(output: Output, at: number, body: Tcp | Udp): number {
  const { bytes, view } = output;
  view.setUint16(at, body.sourcePort);
  view.setUint16(at + 2, body.destinationPort);
  if (body instanceof Udp) {
    view.setUint16(at + 4, body.length);
    view.setUint16(at + 6, body.checksum);
    return put(output, at + 8, body.payload!);
  }
  const { cwr, ece, urg, ack, psh, rst, syn, fin } = body;
  view.setUint32(at + 4, body.sequence);
  view.setUint32(at + 8, body.acknowledgment);
  bytes[at + 12] = (body.dataOffset << 4) | body.reserved;
  const high = (cwr ? 128 : 0) | (ece ? 64 : 0) | (urg ? 32 : 0) | (ack ? 16 : 0);
  bytes[at + 13] = high | (psh ? 8 : 0) | (rst ? 4 : 0) | (syn ? 2 : 0) | (fin ? 1 : 0);
  view.setUint16(at + 14, body.window);
  view.setUint16(at + 16, body.checksum);
  view.setUint16(at + 18, body.urgentPointer);
  const end = body.dataOffset > 5 ? put(output, at + 20, body.options) : at + 20;
  return put(output, end, body.payload);
}

function writeIpv4(output: Output, at: number, ip: Ipv4): number {
  const { bytes, view } = output;
  const flags = (ip.reserved ? 4 : 0) | (ip.dontFragment ? 2 : 0) | (ip.moreFragments ? 1 : 0);
  bytes[at] = (ip.version << 4) | ip.ihl;
  bytes[at + 1] = (ip.dscp << 2) | ip.ecn;
  view.setUint16(at + 2, ip.totalLength);
  view.setUint16(at + 4, ip.id);
  view.setUint16(at + 6, (flags << 13) | ip.fragmentOffset);
  bytes[at + 8] = ip.ttl;
  bytes[at + 9] = ip.protocol;
  view.setUint16(at + 10, ip.checksum);
  view.setUint32(at + 12, ip.source);
  view.setUint32(at + 16, ip.destination);
  const start = ip.ihl > 5 ? put(output, at + 20, ip.options) : at + 20;
  const body = ip.payload!;
  return body instanceof Uint8Array
    ? put(output, start, body)
    : writeTransport(output, start, body);
}

export function write({ magic, header, packets }: Root): Uint8Array {
  const output = new Output();
  output.reserve(packets.reduce((size, packet) => size + 16 + packet.capturedLength, 24));
  const { view } = output;
  view.setUint32(0, magic);
  view.setUint16(4, header.majorVersion, true);
  view.setUint16(6, header.minorVersion, true);
  view.setUint32(8, header.timeZone, true);
  view.setUint32(12, header.accuracy, true);
  view.setUint32(16, header.snapLength, true);
  view.setUint32(20, header.linkType, true);
  let at = 24;
  for (const packet of packets) {
    const frame = packet.data as Ethernet;
    const { payload } = frame;
    view.setUint32(at, packet.seconds, true);
    view.setUint32(at + 4, packet.fraction, true);
    view.setUint32(at + 8, packet.capturedLength, true);
    view.setUint32(at + 12, packet.capturedLength + packet.missing, true);
    put(output, at + 16, frame.destination);
    put(output, at + 22, frame.source);
    view.setUint16(at + 28, frame.etherType);
    at =
      payload instanceof Ipv4 ? writeIpv4(output, at + 30, payload) : put(output, at + 30, payload);
    at = put(output, at, frame.trailer);
  }
  return output.finish(at);
}
