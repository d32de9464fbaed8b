import {
  Bytes,
  codec,
  type Context,
  Field,
  If,
  Length,
  Magic,
  Rest,
  Size,
  Str,
  Switch,
  U16,
  U32,
  U8,
  Until,
} from 'bytetag';

/** The format tags in which one block is one frame. */
export enum FormatTag {
  Pcm = 1,
  Float = 3,
  ALaw = 6,
  MuLaw = 7,
}

const EXTENSIBLE = 0xfffe;

/** What WAVEFORMATEXTENSIBLE adds to a format. */
export class Extension {
  @U16 validBitsPerSample = 0;
  @U32 channelMask = 0;
  /** The first field of the sub-format's GUID, which is the real format tag. */
  @U32 formatTag: number = FormatTag.Pcm;
  @Length(12) @Bytes guidTail: Uint8Array = new Uint8Array(12);
}

/** The data of a `fmt ` chunk, from 14 bytes up. Any that it does not name are kept. */
export class Format {
  @U16 formatTag: number = FormatTag.Pcm;
  @U16 channels = 1;
  @U32 sampleRate = 44100;
  @U32 bytesPerSecond = 88200;
  @U16 blockAlign = 2;
  @If((_, { remaining }) => remaining >= 2) @U16 bitsPerSample?: number;
  @If((_, { remaining }) => remaining >= 2) @U16 extensionSize?: number;
  @If((format, context) => format.formatTag === EXTENSIBLE && context.remaining >= 22)
  @Field(Extension)
  extension?: Extension;
}

/** The data of a `fact` chunk. */
export class Fact {
  @If((_, { remaining }) => remaining >= 4) @U32 frames?: number;
}

/** One chunk. Its size and pad byte follow its data. */
export class Chunk {
  @Length(4) @Str({ encoding: 'latin1', terminator: false }) id = '';
  @U32 size = 0;
  /** Absent where anything but audio overshoots the file: that may be no chunk at all. */
  @If((chunk, context) => chunk.id === 'data' || chunk.size <= context.remaining)
  @Size('size', { clamp: true })
  @Switch('id', { 'fmt ': Format, fact: Fact }, { default: codec.bytes() })
  data?: Format | Fact | Uint8Array;
  // Many writers leave out the last chunk's pad byte.
  @If((chunk, context) => chunk.size % 2 === 1 && context.remaining > 0) @U8 pad = 0;

  static of(id: string, data: Format | Fact | Uint8Array): Chunk {
    return Object.assign(new Chunk(), { id, data });
  }
}

/** What a recorder leaves in the RIFF size if it stops before it can go back and fill it in. */
const UNSET_SIZES = [0, 0xffffffff];

/** How the things start that may follow audio which really is empty. */
const METADATA = /^(TAG|ID3|id3 |LIST|APETAGEX)/;

function isEmptyAudio(chunk: Chunk | undefined): boolean {
  return chunk?.id === 'data' && chunk.size === 0;
}

function hasUnsetSizes({ size, chunks }: Wav): boolean {
  return isEmptyAudio(chunks.at(-1)) && UNSET_SIZES.includes(size);
}

/** The RIFF size is often wrong, so it ends the chunks only where one of them ends with it. */
function isLastChunk(chunk: Chunk, wav: Wav, { position, remaining }: Context): boolean {
  const excess = position - 8 - wav.size;
  if (isEmptyAudio(chunk) && (excess > 0 || UNSET_SIZES.includes(wav.size))) return true;
  const endsRiff = chunk.id !== 'fmt ' && (excess === 0 || excess === chunk.size % 2);
  return endsRiff || remaining < 8 || !chunk.data;
}

/** A RIFF WAVE file. */
@Magic('RIFF')
export class Wav {
  @U32 size = 0;
  @Magic('WAVE') form = 'WAVE';
  @Until(isLastChunk) @Field(Chunk) chunks: Chunk[] = [];
  /** Bytes that the RIFF size covers, but no chunk does. It also makes that size follow an edit. */
  @If((wav, context) => !(hasUnsetSizes(wav) && context.remaining > 0))
  @Size('size', { includes: (_, { position }) => position - 8, clamp: true })
  @Bytes
  slack: Uint8Array = new Uint8Array();
  /** Whatever follows the RIFF, such as an ID3 tag, or the audio of an unfinished recording. */
  @Rest @Bytes trailer: Uint8Array = new Uint8Array();

  get format(): Format {
    return this.find('fmt ')?.data as Format;
  }

  /** The bytes of the `data` chunk, or all that follows it in an unfinished recording. */
  get audio(): Uint8Array {
    return this.isUnfinished() ? this.trailer : (this.find('data')?.data as Uint8Array);
  }

  /** What is wrong with the file, in words. It is usable all the same. */
  get damage(): string[] {
    const cut = this.chunks.filter(({ data }) => !data);
    return [
      ...(this.isUnfinished() ? ['the sizes were never filled in; the audio runs to the end'] : []),
      ...cut.map(({ id }) => `the chunk ${JSON.stringify(id)} runs past the end of the file`),
    ];
  }

  /** The length of the audio in seconds. */
  get duration(): number {
    const { blockAlign, sampleRate, bytesPerSecond } = this.format;
    return this.audio.length / (this.isCompressed() ? bytesPerSecond : blockAlign * sampleRate);
  }

  /** Keeps the audio from `start` up to `end`, in seconds, to the nearest frame. */
  trim(start: number, end = Infinity): void {
    const { blockAlign, sampleRate } = this.format;
    if (this.isCompressed()) throw new Error('compressed audio cannot be trimmed');
    if (!blockAlign || !sampleRate) throw new Error('the frame size or the sample rate is 0');
    if (!(start >= 0 && start <= end && start <= this.duration)) {
      throw new Error(`cannot keep ${start} s to ${end} s of ${this.duration} s`);
    }
    const frames = Math.floor(this.audio.length / blockAlign);
    const frameAt = (time: number): number => Math.min(Math.round(time * sampleRate), frames);
    const [first, last] = [frameAt(start), frameAt(end)];
    const audio = this.audio.slice(first * blockAlign, last * blockAlign);
    if (this.isUnfinished()) this.trailer = new Uint8Array();
    this.chunks[this.chunks.indexOf(this.find('data')!)] = Chunk.of('data', audio);
    const fact = this.find('fact')?.data;
    if (fact instanceof Fact) fact.frames = last - first;
  }

  validate(): void {
    if (!this.format) throw new Error('there is no whole fmt chunk');
    if (!this.audio) throw new Error('there is no data chunk');
  }

  private isUnfinished(): boolean {
    const { chunks, trailer } = this;
    const audio = this.find('data');
    if (audio !== chunks.at(-1) || !isEmptyAudio(audio) || !trailer.length) return false;
    const isEmpty = !(audio!.data as Uint8Array).length;
    return isEmpty && !METADATA.test(String.fromCharCode(...trailer.subarray(0, 8)));
  }

  private isCompressed(): boolean {
    const { formatTag } = this.format.extension ?? this.format;
    return !(formatTag in FormatTag);
  }

  private find(id: string): Chunk | undefined {
    return this.chunks.find((chunk) => chunk.id === id);
  }
}
