import {
  Assert,
  Bits,
  type ByteOrder,
  Bytes,
  codec,
  type Context,
  Convert,
  Endian,
  Field,
  Flag,
  If,
  Length,
  Rest,
  Size,
  Struct,
  Switch,
  U16,
  U32,
  U8,
} from 'bytetag';

// A capture holds whatever was on the wire, cut at any byte. So a layer is taken apart only where
// its header fits, and a length follows its data only where the two agreed.

const NO_BYTES: Uint8Array = new Uint8Array();

/** Whether a header of so many 32-bit words has options, and all of them were captured. */
function hasOptions(words: number, context: Context): boolean {
  return words > 5 && 4 * words - 20 <= context.remaining;
}

/** A TCP segment. */
@Struct({ endian: 'big' })
export class Tcp {
  @U16 sourcePort = 0;
  @U16 destinationPort = 0;
  @U32 sequence = 0;
  @U32 acknowledgment = 0;
  @Bits(4) dataOffset = 5;
  @Bits(4) reserved = 0;
  @Flag cwr = false;
  @Flag ece = false;
  @Flag urg = false;
  @Flag ack = false;
  @Flag psh = false;
  @Flag rst = false;
  @Flag syn = false;
  @Flag fin = false;
  @U16 window = 0;
  @U16 checksum = 0;
  @U16 urgentPointer = 0;
  @If((tcp, context) => hasOptions(tcp.dataOffset, context))
  @Length('dataOffset', { unit: 4, includes: 20 })
  @Bytes
  options = NO_BYTES;
  @Rest @Bytes payload = NO_BYTES;
}

/** A UDP datagram. It has either `payload` or `partial`. */
@Struct({ endian: 'big' })
export class Udp {
  @U16 sourcePort = 0;
  @U16 destinationPort = 0;
  @U16 length = 8;
  @U16 checksum = 0;
  @If((udp, { remaining }) => udp.length >= 8 && udp.length - 8 <= remaining)
  @Length('length', { includes: 8 })
  @Bytes
  payload?: Uint8Array;
  /** All that was captured, where `length` is too large or too small for it. */
  @If((udp) => !udp.payload) @Rest @Bytes partial?: Uint8Array;
}

/** What an IPv4 packet carries. */
export type Transport = Tcp | Udp | Uint8Array;

const TRANSPORTS = { 6: Tcp, 17: Udp, 0: codec.bytes() };

function transportOf(ip: Ipv4, { remaining }: Context): number {
  const sound = ip.version === 4 && ip.options.length === 4 * ip.ihl - 20;
  if (!sound || ip.fragmentOffset > 0) return 0;
  if (ip.protocol === 6 && remaining >= 20) return 6;
  return ip.protocol === 17 && remaining >= 8 ? 17 : 0;
}

function isWhole({ totalLength, ihl, options }: Ipv4, { remaining }: Context): boolean {
  const size = totalLength - 4 * ihl;
  return options.length === 4 * ihl - 20 && size >= 0 && size <= remaining;
}

/** An IPv4 packet. It has either `payload` or `partial`. */
@Struct({ endian: 'big' })
export class Ipv4 {
  @Bits(4) version = 4;
  @Bits(4) ihl = 5;
  @Bits(6) dscp = 0;
  @Bits(2) ecn = 0;
  @U16 totalLength = 20;
  @U16 id = 0;
  @Flag reserved = false;
  @Flag dontFragment = false;
  @Flag moreFragments = false;
  @Bits(13) fragmentOffset = 0;
  @U8 ttl = 64;
  @U8 protocol = 0;
  // Not a @Checksum: a capture on the sending host sees packets before the card fills it in.
  @U16 checksum = 0;
  @U32 source = 0;
  @U32 destination = 0;
  @If((ip, context) => hasOptions(ip.ihl, context))
  @Length('ihl', { unit: 4, includes: 20 })
  @Bytes
  options = NO_BYTES;
  @If(isWhole)
  @Size('totalLength', { includes: (ip) => 4 * ip.ihl })
  @Switch(transportOf, TRANSPORTS)
  payload?: Transport;
  /** All that was captured, where the packet was snapped, or its length is 0 or otherwise wrong. */
  @If((ip) => !ip.payload) @Switch(transportOf, TRANSPORTS) partial?: Transport;

  /** `payload` or `partial`, whichever there is. */
  get transport(): Transport {
    return this.payload ?? this.partial ?? NO_BYTES;
  }
}

/** An IPv4 address as text, such as `10.0.0.1`. */
export function dotted(address: number): string {
  return [24, 16, 8, 0].map((shift) => (address >>> shift) & 255).join('.');
}

/** An Ethernet II frame. */
@Struct({ endian: 'big' })
export class Ethernet {
  @Length(6) @Bytes destination = NO_BYTES;
  @Length(6) @Bytes source = NO_BYTES;
  @U16 etherType = 0x0800;
  @Switch((frame, { remaining }) => frame.etherType === 0x0800 && remaining >= 20, {
    true: Ipv4,
    false: codec.bytes(),
  })
  payload: Ipv4 | Uint8Array = NO_BYTES;
  /** Padding and any frame check sequence, after an IPv4 packet. */
  @Rest @Bytes trailer = NO_BYTES;
}

/** One record of a capture. */
export class Packet {
  @U32 seconds = 0;
  /** Microseconds, or nanoseconds if the capture says so. */
  @U32 fraction = 0;
  @U32 capturedLength = 0;
  /** How many bytes were not captured. Stored as the original length, which so follows an edit. */
  @Convert({
    read: (original, packet) => original - packet.capturedLength,
    write: (missing, packet) => missing + packet.capturedLength,
  })
  @U32
  missing = 0;
  @Size('capturedLength')
  @Switch(
    (_, { parent, remaining }: Context<Pcap | undefined>) =>
      (parent?.header.isEthernet ?? true) && remaining >= 14,
    { true: Ethernet, false: codec.bytes() },
  )
  data: Ethernet | Uint8Array = NO_BYTES;

  /** The length on the wire. */
  get originalLength(): number {
    return this.capturedLength + this.missing;
  }

  /** The IPv4 packet inside, if there is one. */
  get ip(): Ipv4 | undefined {
    const { data } = this;
    return data instanceof Ethernet && data.payload instanceof Ipv4 ? data.payload : undefined;
  }
}

/** What follows a capture's magic number. */
export class Header {
  @U16 majorVersion = 2;
  @U16 minorVersion = 4;
  @U32 timeZone = 0;
  @U32 accuracy = 0;
  @U32 snapLength = 262144;
  /** The link type is the low 16 bits. The others describe a frame check sequence. */
  @U32 linkType = 1;

  get isEthernet(): boolean {
    return (this.linkType & 0xffff) === 1;
  }
}

/** A capture's first four bytes, read as big-endian. */
export enum PcapMagic {
  BigMicroseconds = 0xa1b2c3d4,
  BigNanoseconds = 0xa1b23c4d,
  LittleMicroseconds = 0xd4c3b2a1,
  LittleNanoseconds = 0x4d3cb2a1,
}

/** How many bytes the whole records take. A file with none is an error, so the first always counts. */
const WHOLE_RECORDS = codec.custom<number>({
  read(reader) {
    const all = reader.remaining;
    let whole = 0;
    while (all - whole >= 16) {
      const size = reader.skip(8).u32();
      if (whole + 16 + size > all) break;
      reader.skip(4 + size);
      whole += 16 + size;
    }
    return whole || all;
  },
  write() {},
});

/** A classic libpcap capture. */
export class Pcap {
  @Assert((magic) => magic in PcapMagic, 'not a classic pcap file; pcapng must be converted first')
  @U32({ endian: 'big' })
  magic = PcapMagic.LittleMicroseconds;
  @Endian((pcap) => pcap.byteOrder) @Field(Header) header = new Header();
  @Endian((pcap) => pcap.byteOrder)
  @Size((_, context) => context.peek(WHOLE_RECORDS))
  @Rest
  @Field(Packet)
  packets: Packet[] = [];
  /** The start of a record that the file ends in, as when the capture was interrupted. */
  @Rest @Bytes cutOff = NO_BYTES;

  /** What is wrong with the file, in words. It is usable all the same. */
  get damage(): string[] {
    const { cutOff, packets } = this;
    if (!cutOff.length) return [];
    return [`packet ${packets.length + 1} is cut off after ${cutOff.length} of its bytes`];
  }

  get byteOrder(): ByteOrder {
    return this.magic >>> 24 === 0xa1 ? 'big' : 'little';
  }

  get nanoseconds(): boolean {
    return this.magic === PcapMagic.BigNanoseconds || this.magic === PcapMagic.LittleNanoseconds;
  }
}
