import { make } from '../random';
import { Root } from './model';

export function sample(): Root {
  return make(Root, {
    version: 4,
    words: 5,
    service: 46,
    congestion: 1,
    length: 1420,
    id: 0xbeef,
    flags: 1,
    fragment: 370,
    ttl: 64,
    protocol: 17,
    checksum: 0x5a3c,
    source: 0xc0000201,
    destination: 0xc6336407,
  });
}
