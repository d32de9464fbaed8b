import { Bits, Struct, U8, U16, U32 } from 'bytetag';
import { construct } from '../variant';

/** An IPv4 header without options. */
@Struct({ endian: 'big', construct })
export class Root {
  @Bits(4) version = 0;
  @Bits(4) words = 0;
  @Bits(6) service = 0;
  @Bits(2) congestion = 0;
  @U16 length = 0;
  @U16 id = 0;
  @Bits(3) flags = 0;
  @Bits(13) fragment = 0;
  @U8 ttl = 0;
  @U8 protocol = 0;
  @U16 checksum = 0;
  @U32 source = 0;
  @U32 destination = 0;
}
