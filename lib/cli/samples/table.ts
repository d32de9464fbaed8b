/* eslint-disable no-control-regex -- signatures are bytes */

/** @internal A model in `samples/NAME/model.ts`. */
export interface Sample {
  /** The export that describes a whole file. */
  model: string;
  /** Matches the first bytes of such a file, read as Latin-1. */
  signature?: RegExp;
}

/** @internal The samples that commands take by name. The first signature that matches wins. */
export const SAMPLES: Record<string, Sample> = {
  bitcoin: { model: 'Block' },
  bitwig: { model: 'BitwigFile', signature: /^BtWg/ },
  elf: { model: 'Elf', signature: /^\x7fELF/ },
  font: { model: 'Font', signature: /^(\0\x01\0\0|OTTO|true)\0.{7}[ -~]{4}/s },
  jpeg: { model: 'Jpeg', signature: /^\xff\xd8\xff/ },
  mp4: { model: 'Mp4', signature: /^.{4}(ftyp|moov|mdat|wide)/s },
  mqtt: { model: 'Packet' },
  pcap: { model: 'Pcap', signature: /^(\xa1\xb2(\xc3\xd4|<M)|(\xd4\xc3|M<)\xb2\xa1)/ },
  png: { model: 'Png', signature: /^\x89PNG\r\n\x1a\n/ },
  tar: { model: 'Tar', signature: /^.{257}ustar[ \0]/s },
  tiff: { model: 'Tiff', signature: /^(II[*+]\0|MM\0[*+])/ },
  wav: { model: 'Wav', signature: /^RIFF.{4}WAVE/s },
  zip: { model: 'Zip', signature: /^PK(\x03\x04|\x05\x06)/ },
};

/** @internal Their names, for a message. */
export const SAMPLE_NAMES = Object.keys(SAMPLES).join(', ');
