import {
  Bytes,
  codec,
  Field,
  If,
  Magic,
  Rest,
  SizePrefixed,
  Struct,
  Switch,
  U8,
  While,
} from 'bytetag';
import { Tiff } from '../tiff/model';

// The layout is that of ITU-T T.81, annex B, and of Exif 2.32, section 4.5.4.

/** The markers that the model knows. */
export const Marker = { App0: 0xe0, App1: 0xe1, StartOfScan: 0xda, EndOfImage: 0xd9 } as const;

/** The data of the segment that holds a photo's tags. */
@Magic('Exif\0')
export class Exif {
  @U8 padding = 0;
  @Field(Tiff) tiff = new Tiff();
}

const hasData = ({ marker }: RawSegment): boolean =>
  marker !== 0x01 && (marker < 0xd0 || marker > 0xd9);
const isLast = ({ marker }: RawSegment): boolean =>
  marker === Marker.StartOfScan || marker === Marker.EndOfImage;

/** A marker, and the data that most markers have. */
export class RawSegment {
  /** Any number of 0xff may come before a marker. Some writers leave other bytes there too. */
  @While((_, context) => context.peek(codec.u16) < 0xff01 || context.peek(codec.u16) === 0xffff)
  @U8
  filler: number[] = [];
  @Magic(0xff) @U8 prefix = 0xff;
  @U8 marker: number = Marker.App0;
  @If(hasData) @SizePrefixed(16, { includes: 2 }) @Bytes data?: unknown;
}

/** The same, with Exif taken apart. */
export class Segment extends RawSegment {
  @If(hasData)
  @SizePrefixed(16, { includes: 2 })
  @Switch(({ marker }) => marker === Marker.App1, {
    true: codec.oneOf(Exif, codec.bytes()),
    false: codec.bytes(),
  })
  override data?: Exif | Uint8Array = undefined;
}

/** A whole segment, or nothing where the file has been cut off. */
const AHEAD = codec.oneOf(RawSegment, codec.bytes({ length: 0 }));

const isUnreadableExif = ({ marker, data }: Segment): boolean =>
  marker === Marker.App1 &&
  data instanceof Uint8Array &&
  String.fromCharCode(...data.subarray(0, 5)) === 'Exif\0';

/** A JPEG image. Its segments are taken apart up to the first scan. */
@Magic([0xff, 0xd8])
@Struct({ endian: 'big' })
export class Jpeg {
  @While(
    ({ segments }, context) =>
      !segments.slice(-1).some(isLast) && context.peek(AHEAD) instanceof RawSegment,
  )
  @Field(Segment)
  segments: Segment[] = [];
  /** The pixels, and whatever follows them, such as a camera's preview. */
  @Rest @Bytes scans: Uint8Array = new Uint8Array();

  /** The photo's tags. Setting them adds or replaces their segment, and `undefined` removes it. */
  get exif(): Tiff | undefined {
    for (const { data } of this.segments) if (data instanceof Exif) return data.tiff;
    return undefined;
  }

  set exif(tiff: Tiff | undefined) {
    const { segments } = this;
    const old = segments.findIndex(({ data }) => data instanceof Exif);
    if (old < 0 && segments.some(isUnreadableExif))
      throw new Error('the photo has Exif that is too damaged to read; remove that segment first');
    const at = old < 0 ? segments.findIndex(({ marker }) => marker !== Marker.App0) : old;
    const data = tiff && Object.assign(new Exif(), { tiff });
    segments.splice(
      at,
      +(old >= 0),
      ...(data ? [Object.assign(new Segment(), { marker: Marker.App1, data })] : []),
    );
  }
}
