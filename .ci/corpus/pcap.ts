import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { load } from 'bytetag/node';
import { updateChecksums } from '../../samples/pcap/checksums';
import { dotted, type Packet, Pcap, Tcp, Udp } from '../../samples/pcap/model';
import { type Checks, expectedText, resave, tool } from './support';

/** The pieces that `tcpdump -tt -n -v -S` prints for a TCP or UDP packet. */
function piecesOf({ seconds, fraction, ip }: Packet): string[] {
  const inner = ip?.payload;
  assert.ok(ip && (inner instanceof Tcp || inner instanceof Udp), 'not TCP or UDP over IPv4');
  const pieces = [
    `${seconds}.${`${fraction}`.padStart(6, '0')} IP (tos 0x${(4 * ip.dscp + ip.ecn).toString(16)}`,
    `ttl ${ip.ttl}, id ${ip.id}, offset ${8 * ip.fragmentOffset}, `,
    `flags [${ip.dontFragment ? 'DF' : 'none'}]`,
    `(${ip.protocol}), length ${ip.totalLength})`,
    ` ${dotted(ip.source)}.${inner.sourcePort} > ${dotted(ip.destination)}.${inner.destinationPort}:`,
  ];
  const size = inner.payload!.length;
  if (inner instanceof Udp) return [...pieces, `(${size})`];
  const flags = [inner.fin, inner.syn, inner.rst, inner.psh, inner.ack];
  pieces.push(`Flags [${[...'FSRP.'].filter((_, i) => flags[i]).join('')}]`);
  pieces.push(`cksum 0x${inner.checksum.toString(16).padStart(4, '0')}`);
  if (size || inner.syn || inner.fin) pieces.push(`seq ${inner.sequence}`);
  if (inner.ack) pieces.push(`ack ${inner.acknowledgment},`);
  return [...pieces, `win ${inner.window},`, `length ${size}`];
}

async function compare(path: string, dump: string): Promise<void> {
  const { packets } = await load(Pcap, path);
  const printed = dump.split(/^(?=\d+\.\d+ )/m);
  assert.equal(packets.length, printed.length);
  packets.forEach((packet, i) => {
    for (const piece of piecesOf(packet)) {
      assert.ok(printed[i].includes(piece), `"${piece}" is not in ${printed[i]}`);
    }
  });
}

export const pcapChecks: Checks = {
  'has the packets that tcpdump saw': (path) => compare(path, expectedText(path, 'tcpdump')),

  async 'saves back byte for byte'(path, out) {
    assert.deepEqual(await resave(Pcap, path, out), readFileSync(path));
  },

  async 'suits tcpdump with longer payloads, in the other byte order'(path, out) {
    let count = 0;
    const edited = await resave(Pcap, path, out, (pcap) => {
      pcap.magic = Buffer.from(pcap.magic.toString(16), 'hex').readUInt32LE();
      for (const packet of pcap.packets) {
        const inner = packet.ip!.payload as Tcp | Udp;
        inner.payload = Buffer.concat([inner.payload!, Buffer.from('abc')]);
        packet.ip!.ttl = 9;
        updateChecksums(packet.ip!);
        count++;
      }
    });
    assert.equal(edited.length, readFileSync(path).length + 3 * count);
    const dump = tool('tcpdump', '-tt', '-n', '-vv', '-S', '-r', out);
    assert.doesNotMatch(dump, /bad |incorrect|invalid|truncated/i);
    assert.equal(dump.match(/ttl 9,/g)?.length, count);
    await compare(out, dump);
  },
};
