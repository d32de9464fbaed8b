import { Root } from './model';

// Indexes the bytes: making a DataView would cost more than all the work on so small a packet.

export function read(bytes: Uint8Array): Root {
  const packet = new Root();
  packet.version = bytes[0] >> 4;
  packet.words = bytes[0] & 15;
  packet.service = bytes[1] >> 2;
  packet.congestion = bytes[1] & 3;
  packet.length = (bytes[2] << 8) | bytes[3];
  packet.id = (bytes[4] << 8) | bytes[5];
  packet.flags = bytes[6] >> 5;
  packet.fragment = ((bytes[6] & 31) << 8) | bytes[7];
  packet.ttl = bytes[8];
  packet.protocol = bytes[9];
  packet.checksum = (bytes[10] << 8) | bytes[11];
  packet.source = readAddress(bytes, 12);
  packet.destination = readAddress(bytes, 16);
  return packet;
}

export function write(packet: Root): Uint8Array {
  const bytes = new Uint8Array(20);
  bytes[0] = (packet.version << 4) | packet.words;
  bytes[1] = (packet.service << 2) | packet.congestion;
  write16(bytes, 2, packet.length);
  write16(bytes, 4, packet.id);
  write16(bytes, 6, (packet.flags << 13) | packet.fragment);
  bytes[8] = packet.ttl;
  bytes[9] = packet.protocol;
  write16(bytes, 10, packet.checksum);
  writeAddress(bytes, 12, packet.source);
  writeAddress(bytes, 16, packet.destination);
  return bytes;
}

function readAddress(bytes: Uint8Array, at: number): number {
  return ((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) >>> 0;
}

function write16(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value >> 8;
  bytes[at + 1] = value;
}

function writeAddress(bytes: Uint8Array, at: number, value: number): void {
  write16(bytes, at, value >>> 16);
  write16(bytes, at + 2, value & 0xffff);
}
