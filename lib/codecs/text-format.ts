import { findEncoding, type TextEncoding } from '../io/encodings';
import { show } from '../io/errors';
import { startsWith } from '../io/input';
import { badArgument, checkCount } from '../io/options';
import type { TextOptions } from '../io/text-options';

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
  private readonly ending: Uint8Array | undefined;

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
    this.ending = padsOnly ? undefined : this.terminator;
  }

  /** Where the terminator first lies, or -1. */
  find(bytes: Uint8Array): number {
    const { terminator, unit } = this;
    if (terminator) {
      for (let at = 0; at < bytes.length; at += unit)
        if (startsWith(bytes, at, terminator)) return at;
    }
    return -1;
  }

  /** How many of a field's bytes are text. */
  cut(bytes: Uint8Array): number {
    const { pad, unit } = this;
    const found = this.find(bytes);
    let end = found < 0 ? bytes.length : found;
    while (pad && end && end % unit === 0 && startsWith(bytes, end - unit, pad)) end -= unit;
    return end;
  }

  /** What follows text by default, in `room` bytes or else in as few as will do. */
  tail(room = this.ending?.length ?? 0): Uint8Array {
    const { ending, pad, unit } = this;
    const tail = new Uint8Array(room);
    if (pad) for (let i = 0; i < room; i++) tail[i] = pad[i % unit];
    if (ending && ending.length <= room) tail.set(ending);
    return tail;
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
