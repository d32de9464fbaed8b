import { NO_BYTES } from '../../io/bytes';
import { findEncoding, type TextEncoding } from '../../io/encodings';
import { show } from '../../io/errors';
import { startsWith } from '../../io/input';
import { badArgument, checkCount } from '../../io/options';
import type { TextOptions } from '../../io/text-options';

/** @internal How text is framed by the count that it has. */
export type Framing = 'terminated' | 'fixed' | 'counted';

/** @internal A text field's encoding, terminator and padding, in one byte order. */
export class TextFormat {
  readonly encoding: TextEncoding;
  readonly unit: number;
  /** What a reader cuts the text at. */
  readonly terminator: Uint8Array | undefined;
  /** What a reader trims from the end. */
  readonly pad: Uint8Array | undefined;
  /** What a writer puts after the text, where there is room. */
  readonly ending: Uint8Array;

  constructor(options: TextOptions, framing: Framing, le: boolean) {
    const { encoding = 'utf-8', terminator, pad } = options;
    const found = typeof encoding === 'string' ? findEncoding(encoding, le) : encoding;
    if (!found?.decode) {
      badArgument(
        `unknown encoding ${show(encoding)}; for code pages, import 'bytetag/node' first`,
      );
    }
    this.encoding = found;
    this.unit = found.unit ?? 1;
    const mark = terminator ?? (framing !== 'counted' && 0);
    this.terminator = mark === false ? undefined : this.spell('terminator', mark);
    this.pad = pad === undefined ? pad : this.spell('pad', pad);
    if (this.pad && this.pad.length !== this.unit) badArgument('pad must be one code unit');
    if (framing === 'terminated' && !this.terminator)
      badArgument('text needs a terminator or a length');
    const padsOnly = framing === 'fixed' && this.pad && terminator === undefined;
    this.ending = (!padsOnly && this.terminator) || NO_BYTES;
  }

  /** The index at which the terminator first lies between two others, or -1. */
  find(bytes: Uint8Array, start: number, end: number): number {
    const { terminator, unit } = this;
    if (terminator) {
      for (let at = start; at + terminator.length <= end; at += unit)
        if (startsWith(bytes, at, terminator)) return at;
    }
    return -1;
  }

  /** The index at which the text of a field ends. */
  cut(bytes: Uint8Array, start: number, end: number): number {
    const { pad, unit } = this;
    const found = this.find(bytes, start, end);
    if (found >= 0) end = found;
    if (!pad || (end - start) % unit) return end;
    while (end > start && startsWith(bytes, end - unit, pad)) end -= unit;
    return end;
  }

  /** One of the `room` bytes that follow text by default. */
  tailByte(index: number, room: number): number {
    const { ending, pad } = this;
    if (index < ending.length && ending.length <= room) return ending[index];
    return pad ? pad[index % pad.length] : 0;
  }

  private spell(name: string, mark: number | string): Uint8Array {
    if (typeof mark === 'number') {
      checkCount(name, mark, 0, 256 ** this.unit - 1);
      if (this.unit === 1) return Uint8Array.of(mark);
    }
    const bytes = this.encoding.encode(typeof mark === 'number' ? String.fromCharCode(mark) : mark);
    return bytes?.length
      ? bytes
      : badArgument(`${name} ${show(mark)} is not ${this.encoding.name}`);
  }
}
