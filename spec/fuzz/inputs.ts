import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import { Bytes, codec, encode, Field, fromHex, Process, Str, U8 } from 'bytetag';
import { binn, binnObject } from 'bytetag/formats/binn';
import * as bitcoin from 'bytetag/formats/bitcoin';
import * as chain from 'bytetag/formats/chain';
import { fileId } from 'bytetag/formats/crockford';
import * as goWire from 'bytetag/formats/go-wire';
import * as mus from 'bytetag/formats/mus';
import * as orientdb from 'bytetag/formats/orientdb';
import { gzip } from 'bytetag/node';
import { Block } from '../../samples/bitcoin/model';
import { BitwigFile } from '../../samples/bitwig/model';
import { Packet } from '../../samples/mqtt/model';
import { Pcap } from '../../samples/pcap/model';
import { Png } from '../../samples/png/model';
import { Tar } from '../../samples/tar/model';
import { Tiff } from '../../samples/tiff/model';
import { Wav } from '../../samples/wav/model';
import { be, bytes, hex, le } from '../samples/support';

/** A valid input of a sample or a format. */
export interface Input {
  name: string;
  type;
  bytes: Uint8Array;
}

/** The sample that reads each kind of file. */
export const SAMPLES = {
  bwclip: BitwigFile,
  bwpreset: BitwigFile,
  bwproject: BitwigFile,
  pcap: Pcap,
  png: Png,
  tif: Tiff,
  tiff: Tiff,
  wav: Wav,
};

class Pet {
  @U8 age = 0;
  @Str name = '';
}
class Stored {
  @Field(binnObject(Pet)) pet = new Pet();
}
class Zipped {
  @Process(gzip) @Bytes data = new Uint8Array();
}

function pngChunk(...parts) {
  const body = bytes(...parts);
  // A gzip member ends with the CRC-32 of its contents, and then their size.
  return bytes(be(4, body.length - 4), body, gzipSync(body).subarray(-8, -4).reverse());
}

const PNG = bytes(
  hex('89504e470d0a1a0a'),
  pngChunk('IHDR', hex('00000002 00000001 0800000000')),
  pngChunk('tEXt', 'Title\0a'),
  pngChunk('zTXt', 'Author\0\0', deflateSync('b')),
  pngChunk('iTXt', 'Comment\0\0\0en\0c\0d'),
  pngChunk('IDAT', deflateSync(hex('001020'))),
  pngChunk('IEND'),
);

const WAV = bytes(
  ...['RIFF', le(4, 52), 'WAVE'],
  ...['fmt ', le(4, 16), hex('0100 0100 0a000000 0a000000 0100 0800')],
  ...['note', le(4, 3), 'odd\0', 'data', le(4, 4), 'abcd'],
);

function packet(protocol: number, payload: Buffer) {
  const ip = [hex('4500'), be(2, 20 + payload.length), hex('0007 0000 40'), [protocol]];
  const frame = bytes(
    Buffer.alloc(12, 2),
    hex('0800'),
    ...ip,
    hex('0000 0a000001 0a000002'),
    payload,
  );
  return bytes(le(4, 100), le(4, 5), le(4, frame.length), le(4, frame.length), frame);
}

const PCAP = bytes(
  hex('d4c3b2a1 0200 0400 00000000 00000000 ffff0000 01000000'),
  packet(17, hex('03e8 0035 000a 0000 6869')),
  packet(6, hex('03e8 0050 00000001 00000002 6012 0100 0000 0000 01010101 6869')),
);

// A width, a description, one strip and a resolution; then the values that lie elsewhere.
const TIFF = hex(`49492a00 08000000 0500
  0001 0300 01000000 02000000  0e01 0200 06000000 4a000000  1101 0400 01000000 58000000
  1701 0300 01000000 02000000  1a01 0500 01000000 50000000  00000000
  68656c6c6f00 4800000001000000 1020`);

const BLOCK = hex(`01000000 ${'11'.repeat(64)} 29ab5f49 ffff001d 1dac2b7c 01
  01000000 01 ${'00'.repeat(32)} ffffffff 02 0401 ffffffff 01 00f2052a01000000 01 51 00000000`);

const tar = new Tar();
tar.add('a.txt', Uint8Array.of(1, 2), { modified: new Date(0) });
const ARCHIVE = encode(tar);

const PRESET = readFileSync(join(__dirname, '../../samples/bitwig/demo.bwpreset'));

const TABLE: [string, unknown, Uint8Array | string][] = [
  ['png', Png, PNG],
  ['wav', Wav, WAV],
  ['pcap', Pcap, PCAP],
  ['mqtt', Packet, hex('10 18 0004 4d515454 04 c6 003c 000161 000174 000170 000175 0000')],
  ['tiff', Tiff, TIFF],
  ['tar', Tar, ARCHIVE],
  ['bitwig', BitwigFile, PRESET],
  ['bitcoin block', Block, BLOCK],
  ['gzip', Zipped, gzipSync('hello')],
  ['binn map', binn(), 'e11a02 00000001 a003616464 00 00000002 e00902 41cfc7 401a85'],
  [
    'binn scalars',
    binn({ typedNumbers: true }),
    'e01705 00 01 623fc00000 c0020102 810000000000000001',
  ],
  ['binn NaNs', binn(), 'e01402 627f800001 e00c01 82fff0000000000001'],
  ['binn compact keys', binn({ mapKeys: 'compact' }), 'e10a02 01 2007 8100 2008'],
  ['binn object', Stored, 'e21202 03616765 2007 046e616d65 a0016100'],
  ['bitcoin list', bitcoin.varList(bitcoin.varString()), '02 0161 026263'],
  ['bitcoin size', bitcoin.compactSize(), 'fe00000100'],
  ['chain list', chain.varstrList(), '02 0161 026263'],
  ['chain extensible', chain.extensibleString(chain.varint63()), '03 8001 ff'],
  ['crockford id', fileId(), '00112233445566778899aabbccddeeff'],
  [
    'go-wire list',
    goWire.list(goWire.interfaceOf({ 1: goWire.str(), 3: Pet })),
    '0103 01010161 00 03076200',
  ],
  ['go-wire pointer', goWire.pointer(goWire.varint()), '01 f20102'],
  ['go-wire time', goWire.time(), '000000003b9aca00'],
  ['mus integers', codec.array(mus.int64(), { length: 2 }), '03 ffff03'],
  ['mus float', mus.float32(), '808080fc03'],
  ['mus NaN', mus.float32(), '818080fc07'],
  [
    'mus NaNs',
    codec.array(mus.float64(), { length: 2 }),
    '81808080808080f87f 80808080808080fcff01',
  ],
  ['orientdb text', codec.array(orientdb.str()), '00000001 61 ffffffff'],
  ['orientdb zigzag', orientdb.zigzagStr(), '04 6162'],
  ['orientdb error', orientdb.errorResponse(), '01 0000000161 0000000162 00 00000001 ff'],
];

export const INPUTS: Input[] = TABLE.map(([name, type, given]) => ({
  name,
  type,
  bytes: typeof given === 'string' ? fromHex(given) : Uint8Array.from(given),
}));
