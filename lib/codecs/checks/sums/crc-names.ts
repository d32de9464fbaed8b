import type { CrcParameters } from './crc';

/** A common CRC. The catalogue of CRC RevEng lists `'crc16-modbus'` as CRC-16/MODBUS, and so on. */
export type CrcName =
  | 'crc32'
  | 'crc32c'
  | 'crc4-g-704'
  | 'crc5-usb'
  | 'crc7-mmc'
  | `crc8-${'autosar' | 'bluetooth' | 'cdma2000' | 'dvb-s2' | 'i-432-1' | 'maxim' | 'maxim-dow' | 'nrsc-5' | 'rohc' | 'sae-j1850' | 'smbus'}`
  | 'crc10-atm'
  | 'crc11-flexray'
  | 'crc12-dect'
  | 'crc15-can'
  | `crc16-${'arc' | 'ccitt-false' | 'cms' | 'dnp' | 'en-13757' | 'genibus' | 'gsm' | 'ibm-3740' | 'ibm-sdlc' | 'iso-iec-14443-3-a' | 'kermit' | 'maxim-dow' | 'mcrf4xx' | 'modbus' | 'profibus' | 'spi-fujitsu' | 't10-dif' | 'umts' | 'usb' | 'x-25' | 'xmodem'}`
  | `crc24-${'ble' | 'lte-a' | 'openpgp'}`
  | `crc32-${'aixm' | 'autosar' | 'bzip2' | 'cksum' | 'iscsi' | 'iso-hdlc' | 'jamcrc' | 'mpeg-2'}`
  | `crc64-${'ecma-182' | 'go-iso' | 'redis' | 'we' | 'xz'}`;

type Entry = [
  poly: number | bigint,
  init: number | bigint,
  reflected: boolean,
  xorout: number | bigint,
];

/** @internal The width is part of the name. */
export const CRCS: Record<CrcName, Entry> = {
  'crc4-g-704': [0x3, 0, true, 0],
  'crc5-usb': [0x05, 0x1f, true, 0x1f],
  'crc7-mmc': [0x09, 0, false, 0],
  'crc8-autosar': [0x2f, 0xff, false, 0xff],
  'crc8-bluetooth': [0xa7, 0, true, 0],
  'crc8-cdma2000': [0x9b, 0xff, false, 0],
  'crc8-dvb-s2': [0xd5, 0, false, 0],
  'crc8-i-432-1': [0x07, 0, false, 0x55],
  'crc8-maxim-dow': [0x31, 0, true, 0],
  'crc8-nrsc-5': [0x31, 0xff, false, 0],
  'crc8-rohc': [0x07, 0xff, true, 0],
  'crc8-sae-j1850': [0x1d, 0xff, false, 0xff],
  'crc8-smbus': [0x07, 0, false, 0],
  'crc10-atm': [0x233, 0, false, 0],
  'crc11-flexray': [0x385, 0x01a, false, 0],
  'crc12-dect': [0x80f, 0, false, 0],
  'crc15-can': [0x4599, 0, false, 0],
  'crc16-arc': [0x8005, 0, true, 0],
  'crc16-cms': [0x8005, 0xffff, false, 0],
  'crc16-dnp': [0x3d65, 0, true, 0xffff],
  'crc16-en-13757': [0x3d65, 0, false, 0xffff],
  'crc16-genibus': [0x1021, 0xffff, false, 0xffff],
  'crc16-gsm': [0x1021, 0, false, 0xffff],
  'crc16-ibm-3740': [0x1021, 0xffff, false, 0],
  'crc16-ibm-sdlc': [0x1021, 0xffff, true, 0xffff],
  'crc16-iso-iec-14443-3-a': [0x1021, 0xc6c6, true, 0],
  'crc16-kermit': [0x1021, 0, true, 0],
  'crc16-maxim-dow': [0x8005, 0, true, 0xffff],
  'crc16-mcrf4xx': [0x1021, 0xffff, true, 0],
  'crc16-modbus': [0x8005, 0xffff, true, 0],
  'crc16-profibus': [0x1dcf, 0xffff, false, 0xffff],
  'crc16-spi-fujitsu': [0x1021, 0x1d0f, false, 0],
  'crc16-t10-dif': [0x8bb7, 0, false, 0],
  'crc16-umts': [0x8005, 0, false, 0],
  'crc16-usb': [0x8005, 0xffff, true, 0xffff],
  'crc16-xmodem': [0x1021, 0, false, 0],
  'crc24-ble': [0x00065b, 0x555555, true, 0],
  'crc24-lte-a': [0x864cfb, 0, false, 0],
  'crc24-openpgp': [0x864cfb, 0xb704ce, false, 0],
  'crc32-aixm': [0x814141ab, 0, false, 0],
  'crc32-autosar': [0xf4acfb13, 0xffffffff, true, 0xffffffff],
  'crc32-bzip2': [0x04c11db7, 0xffffffff, false, 0xffffffff],
  'crc32-cksum': [0x04c11db7, 0, false, 0xffffffff],
  'crc32-iscsi': [0x1edc6f41, 0xffffffff, true, 0xffffffff],
  'crc32-iso-hdlc': [0x04c11db7, 0xffffffff, true, 0xffffffff],
  'crc32-jamcrc': [0x04c11db7, 0xffffffff, true, 0],
  'crc32-mpeg-2': [0x04c11db7, 0xffffffff, false, 0],
  'crc64-ecma-182': [0x42f0e1eba9ea3693n, 0, false, 0],
  'crc64-go-iso': [0x1bn, 0xffffffffffffffffn, true, 0xffffffffffffffffn],
  'crc64-redis': [0xad93d23594c935a9n, 0, true, 0],
  'crc64-we': [0x42f0e1eba9ea3693n, 0xffffffffffffffffn, false, 0xffffffffffffffffn],
  'crc64-xz': [0x42f0e1eba9ea3693n, 0xffffffffffffffffn, true, 0xffffffffffffffffn],
  // The better known of the catalogue's aliases.
  'crc8-maxim': [0x31, 0, true, 0],
  'crc16-ccitt-false': [0x1021, 0xffff, false, 0],
  'crc16-x-25': [0x1021, 0xffff, true, 0xffff],
  crc32: [0x04c11db7, 0xffffffff, true, 0xffffffff],
  crc32c: [0x1edc6f41, 0xffffffff, true, 0xffffffff],
};

/** @internal */
export function parametersOf(name: CrcName): CrcParameters {
  const [poly, init, refin, xorout] = CRCS[name];
  return { width: parseInt(name.slice(3)), poly, init, refin, xorout };
}
