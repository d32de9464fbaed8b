import { Random, list, make } from '../random';
import { Ethernet, Ipv4, Packet, Root, Tcp, Udp } from './model';

/** A mix of bare acknowledgments, small datagrams and full segments, with an ARP frame now and then. */
export function sample(count: number): Root {
  const random = new Random();
  const bytes = (length: number) => new Uint8Array(length).map(() => random.below(256));
  const ports = () => ({ sourcePort: random.below(65536), destinationPort: random.below(1024) });
  const tcp = (): [Tcp, number] => {
    const options = bytes(random.pick([0, 12]));
    const payload = bytes(random.pick([0, 0, 40, 300, 1448]));
    const fields = { ...ports(), sequence: random.below(2 ** 30), ack: true, options, payload };
    const segment = make(Tcp, { ...fields, dataOffset: 5 + options.length / 4 });
    return [segment, 20 + options.length + payload.length];
  };
  const udp = (): [Udp, number] => {
    const payload = bytes(20 + random.below(100));
    return [make(Udp, { ...ports(), length: 8 + payload.length, payload }), 8 + payload.length];
  };
  const packets = list(count, (index) => {
    const data = make(Ethernet, { destination: bytes(6), source: bytes(6) });
    let capturedLength = 14 + 28;
    if (random.below(50)) {
      const protocol = random.pick([6, 6, 6, 17]);
      const [payload, size] = protocol === 6 ? tcp() : udp();
      const ends = { source: random.below(2 ** 30), destination: random.below(2 ** 30) };
      data.payload = make(Ipv4, { ...ends, protocol, payload, totalLength: 20 + size });
      capturedLength = 14 + 20 + size;
    } else Object.assign(data, { etherType: 0x0806, payload: bytes(28) });
    return make(Packet, { seconds: index, fraction: random.below(1e6), capturedLength, data });
  });
  return make(Root, { packets });
}
