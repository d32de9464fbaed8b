import {
  Assert,
  BinaryError,
  Bytes,
  codec,
  create,
  decode,
  Derive,
  encode,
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
import { follow, type Link, LINKS } from './links';
import type { Part } from './offsets';
import { hasData } from './raw';

// The layout is that of ITU-T T.81, annex B, and of Exif 2.32, section 4.5.4.

/** The markers that the model knows. */
export const Marker = { App0: 0xe0, App1: 0xe1, StartOfScan: 0xda, EndOfImage: 0xd9 } as const;

/** Whether directories lead to each other without end. */
function isEndless(tiff: Uint8Array): boolean {
  try {
    encode(decode(Tiff, tiff, { limits: { depth: 100, pointerBytes: 64 * tiff.length } }));
    return false;
  } catch (error) {
    return error instanceof BinaryError && error.code === 'LIMIT';
  }
}

/** The data of the segment that holds a photo's tags. */
@Magic('Exif\0')
export class Exif {
  @Assert(
    (_, __, context) => !isEndless(context.peek(codec.bytes()).subarray(1)),
    'the directories form a circle',
  )
  @U8
  padding = 0;
  @Field(Tiff) tiff = new Tiff();
}

const isSized = ({ marker }: RawSegment): boolean => hasData(marker);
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
  @If(isSized) @SizePrefixed(16, { includes: 2 }) @Bytes data?: unknown;
}

/** The same, with Exif taken apart. */
export class Segment extends RawSegment {
  @If(isSized)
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

/** A part of a photo, with its offsets leading to what they led to when it was loaded. */
function relinked<P extends Part>(jpeg: Jpeg, part: P): Jpeg[P] {
  const links = jpeg.links.filter((link) => link.part === part);
  if (!links.length) return jpeg[part];
  const file = encode(create(Jpeg, { segments: jpeg.segments, scans: jpeg.scans }));
  return (follow(part, links, file) ? decode(Jpeg, file) : jpeg)[part];
}

/** A JPEG image. Its segments are taken apart up to the first scan. */
@Magic([0xff, 0xd8])
@Struct({ endian: 'big' })
export class Jpeg {
  /** What offsets lead to from one segment to another, or behind the image. Saving follows them. */
  @Field(LINKS) links: Link[] = [];
  @Derive((jpeg) => relinked(jpeg, 'segments'))
  @While(
    ({ segments }, context) =>
      !segments.slice(-1).some(isLast) && context.peek(AHEAD) instanceof RawSegment,
  )
  @Field(Segment)
  segments: Segment[] = [];
  /** The pixels, and whatever follows them, such as a camera's preview. */
  @Derive((jpeg) => relinked(jpeg, 'scans')) @Rest @Bytes scans: Uint8Array = new Uint8Array();

  /** The photo's tags. Setting them adds or replaces their segment, and `undefined` removes it. */
  get exif(): Tiff | undefined {
    for (const { data } of this.segments) if (data instanceof Exif) return data.tiff;
    return undefined;
  }

  set exif(tiff: Tiff | undefined) {
    const { segments } = this;
    if (!tiff) {
      this.segments = segments.filter((it) => !(it.data instanceof Exif || isUnreadableExif(it)));
      return;
    }
    const data = create(Exif, { tiff });
    const old = segments.find((it) => it.data instanceof Exif);
    if (old) old.data = data;
    else if (segments.some(isUnreadableExif))
      throw new Error('the photo has Exif that is too damaged to read; set it to undefined first');
    else {
      const at = segments.findIndex(({ marker }) => marker !== Marker.App0);
      segments.splice(
        at < 0 ? segments.length : at,
        0,
        create(Segment, { marker: Marker.App1, data }),
      );
    }
  }
}
