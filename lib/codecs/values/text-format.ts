import { NO_BYTES } from '../../io/bytes';
import { findEncoding, type TextEncoding } from '../../io/encodings';
import { show } from '../../io/errors';
import { startsWith } from '../../io/input';
import { badArgument, checkCount } from '../../io/options';
import { findMark, skipRun } from '../../io/search';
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
  /** Set if the terminator and the padding are single bytes. */
  readonly bytewise: boolean;
  /** How many bytes of a usual tail come before the rest is all `fill`. */
  private readonly varied: number;
  private readonly fill: number;
  /** The first bytes of the terminator and of the padding, or -1. */
  private readonly stop: number;
  private readonly blank: number;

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
    this.bytewise = this.unit === 1 && (this.terminator?.length ?? 1) === 1;
    this.fill = this.pad?.[0] ?? 0;
    this.varied = this.pad && this.unit > 1 ? Infinity : this.ending.length;
    this.stop = this.terminator?.[0] ?? -1;
    this.blank = this.pad?.[0] ?? -1;
  }

  /** The index at which the terminator first lies between two others, or -1. */
  find(bytes: Uint8Array, start: number, end: number): number {
    return this.terminator ? findMark(bytes, start, end, this.terminator, this.unit) : -1;
  }

  /** The index at which the text of a field ends. */
  cut(bytes: Uint8Array, start: number, end: number): number {
    const { pad, unit, blank } = this;
    const found = this.find(bytes, start, end);
    if (found >= 0) end = found;
    if (!pad || (end - start) % unit) return end;
    if (unit === 1) while (end > start && bytes[end - 1] === blank) end--;
    else while (end > start && startsWith(bytes, end - unit, pad)) end -= unit;
    return end;
  }

  /** Whether the bytes between two indexes are those that follow text by default. */
  isUsualTail(bytes: Uint8Array, cut: number, end: number): boolean {
    for (let at = cut; at < end; at++) {
      if (at - cut === this.varied) at = skipRun(bytes, at, end - 1, this.fill);
      if (bytes[at] !== this.tailByte(at - cut, end - cut)) return false;
    }
    return true;
  }

  /** Adds `room` bytes to the text that ends at `cut`. Returns whether a reader would cut it there. */
  putTail(bytes: Uint8Array, start: number, cut: number, room: number, kept?: Uint8Array): boolean {
    if (kept || !this.bytewise || cut + room - start > 48)
      return this.putAnyTail(bytes, start, cut, room, kept);
    const { fill, stop } = this;
    for (let at = cut; at < cut + room; at++) bytes[at] = fill;
    if (room && this.varied) bytes[cut] = stop;
    for (let at = start; at < cut; at++) if (bytes[at] === stop) return false;
    return cut === start || bytes[cut - 1] !== this.blank;
  }

  /** It stands apart, so that an engine can inline the usual case. */
  private putAnyTail(
    bytes: Uint8Array,
    start: number,
    cut: number,
    room: number,
    kept?: Uint8Array,
  ): boolean {
    bytes.fill(this.fill, cut, cut + room);
    for (let i = 0; i < room && (kept || i < this.varied); i++)
      bytes[cut + i] = kept ? kept[i] : this.tailByte(i, room);
    // A reader would trim all of a usual tail that is only padding, and need not be made to.
    return this.cut(bytes, start, kept || this.varied ? cut + room : cut) === cut;
  }

  private tailByte(index: number, room: number): number {
    const { ending, pad } = this;
    if (index < ending.length && ending.length <= room) return ending[index];
    return this.varied < Infinity ? this.fill : pad![index % pad!.length];
  }

  spell(name: string, mark: number | string): Uint8Array {
    if (typeof mark !== 'string') {
      checkCount(name, mark, 0, 256 ** this.unit - 1);
      if (this.unit === 1) return Uint8Array.of(mark);
    }
    const bytes = this.encoding.encode(typeof mark === 'number' ? String.fromCharCode(mark) : mark);
    return bytes?.length
      ? bytes
      : badArgument(`${name} ${show(mark)} is not ${this.encoding.name}`);
  }
}
