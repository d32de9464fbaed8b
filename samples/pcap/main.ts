import { isIPv4 } from 'node:net';
import { load, save } from 'bytetag/node';
import { print, run, UsageError, warn } from '../terminal';
import { updateChecksums } from './checksums';
import { dotted, Ethernet, type Packet, Pcap, Tcp } from './model';

const USAGE = `usage: npx tsx samples/pcap/main.ts FILE               list the packets
       npx tsx samples/pcap/main.ts FILE OLD NEW OUT   replace an address in IPv4 headers`;

function parseAddress(text: string): number {
  if (!isIPv4(text)) throw new Error(`${JSON.stringify(text)} is not an IPv4 address`);
  return text.split('.').reduce((address, part) => 256 * address + Number(part), 0);
}

function describe({ ip, data }: Packet): string {
  if (!(data instanceof Ethernet)) return 'raw';
  if (!ip) return `EtherType 0x${data.etherType.toString(16).padStart(4, '0')}`;
  const { transport } = ip;
  const [from, to] = [ip.source, ip.destination].map(dotted);
  if (transport instanceof Uint8Array) return `${from} > ${to} protocol ${ip.protocol}`;
  const name = transport instanceof Tcp ? 'TCP' : 'UDP';
  return `${from}:${transport.sourcePort} > ${to}:${transport.destinationPort} ${name}`;
}

function list({ packets, nanoseconds }: Pcap): void {
  for (const packet of packets) {
    const time = `${packet.seconds}.${`${packet.fraction}`.padStart(nanoseconds ? 9 : 6, '0')}`;
    const cut = packet.missing ? ` of ${packet.originalLength}` : '';
    print(`${time} ${describe(packet)}, ${packet.capturedLength}${cut} bytes`);
  }
}

function replace({ packets }: Pcap, old: number, address: number): number {
  let changed = 0;
  for (const { ip } of packets) {
    if (ip?.version !== 4 || (ip.source !== old && ip.destination !== old)) continue;
    if (ip.source === old) ip.source = address;
    if (ip.destination === old) ip.destination = address;
    updateChecksums(ip);
    changed++;
  }
  return changed;
}

run(USAGE, async (args) => {
  if (args.length !== 1 && args.length !== 4) throw new UsageError();
  const [path, old, address, out] = args;
  const pcap = await load(Pcap, path);
  warn(pcap.damage);
  if (args.length === 1) return list(pcap);
  const changed = replace(pcap, parseAddress(old), parseAddress(address));
  await save(pcap, out);
  print(`Saved ${out}: changed ${changed} of ${pcap.packets.length} packets`);
});
