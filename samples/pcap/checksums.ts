import { encode } from 'bytetag';
import { type Ipv4, Tcp, Udp } from './model';

/** The Internet checksum of RFC 1071, with `sum` added in. */
function internetChecksum(bytes: Uint8Array, sum = 0): number {
  for (let i = 0; i < bytes.length; i += 2) sum += 256 * bytes[i]! + (bytes[i + 1] ?? 0);
  while (sum > 0xffff) sum = (sum % 0x10000) + Math.floor(sum / 0x10000);
  return 0xffff - sum;
}

/** Recomputes the header's checksum after an edit, and that of TCP or UDP if all of it is there. */
export function updateChecksums(ip: Ipv4): void {
  const { payload } = ip;
  // In UDP, 0 means that the sender computed none.
  const summed =
    payload instanceof Tcp || (payload instanceof Udp && payload.payload && payload.checksum);
  if (summed && !ip.moreFragments) {
    payload.checksum = 0;
    const bytes = encode(payload);
    const pseudoHeader = ip.source + ip.destination + ip.protocol + bytes.length;
    const checksum = internetChecksum(bytes, pseudoHeader);
    payload.checksum = payload instanceof Udp ? checksum || 0xffff : checksum;
  }
  ip.checksum = 0;
  ip.checksum = internetChecksum(encode(ip).subarray(0, 20 + ip.options.length));
}
