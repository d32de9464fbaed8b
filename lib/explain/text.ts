import { toHex } from '../io/bytes';
import { type DecodeError, plural, show } from '../io/errors';
import { addressOf, hexDump, toBits } from './dump';
import type { ExplainedPart } from './part';

/** @internal Decorates a piece of the dump, as a terminal's colours do. */
export type Paint = (role: 'faint' | 'name' | 'value' | 'error', text: string) => string;

/** @internal */
export const NO_PAINT: Paint = (_, text) => text;

/** The most lines that one run of bytes gets. */
const ROWS = 4;

/** @internal Escapes whatever could steer a terminal or reorder a line, as JSON would. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_C}\u2028\u2029]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** @internal A part's name as it is shown. */
export function labelOf(name: string | number): string {
  return typeof name === 'number' ? `[${name}]` : name || '(value)';
}

/** @internal A part's value in a few words; empty if there is nothing to tell. */
export function summaryOf(name: string | number, value: unknown): string {
  if (name === '(more)') return plural(value as number, 'element');
  if (value === undefined) return '';
  if (typeof value !== 'object' || !value) return Object.is(value, -0) ? '-0' : show(value);
  const kind = (Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? 'Object';
  if (kind === name) return '';
  if (kind === 'Date') return `${(value as Date).toJSON()}`;
  if (!/Array$|^Map$/.test(kind)) return kind;
  const { size, length = size } = value as Record<string, number>;
  return kind === 'Uint8Array' ? plural(length) : `${kind}(${length})`;
}

function isGap({ name }: ExplainedPart): boolean {
  return name === '(gap)' || name === '(more gaps)';
}

/** @internal The annotated hex dump: the tree, then the error and the bytes around it. */
export function render(
  root: ExplainedPart,
  error: DecodeError | undefined,
  bytes: Uint8Array,
  paint = NO_PAINT,
): string {
  const lines: string[] = [];

  function line(
    part: ExplainedPart,
    at: number,
    digits: string,
    ascii: string,
    note: string,
  ): void {
    const offset = at.toString(16).padStart(7, '0');
    const address = paint('faint', part.decoded ? `+${offset}` : offset.padStart(8, '0'));
    const chars = paint('faint', ascii) + ' '.repeat(8 - ascii.length);
    const text = `${address}  ${digits.padEnd(23)}  ${chars}  ${note}`;
    lines.push(`${text.trimEnd()}\n`);
  }

  /** Shows the bits from `from` to `to`: in hex, or among dots if they are not whole bytes. */
  function run(part: ExplainedPart, from: number, to: number, note: string): void {
    const lsb = part.bitOrder === 'lsb';
    const source = part.decoded?.bytes ?? bytes;
    const whole = from === to || !(from % 8 || to % 8);
    const width = whole ? 8 : 2;
    let at = Math.floor(from / 8);
    const end = from < to ? Math.ceil(to / 8) : at;
    for (let row = 0; !row || at < end; row++, at += width, note = '') {
      if (row === ROWS && end - at > width)
        return line(part, at, `… ${end - at} more bytes`, '', '');
      const slice = source.subarray(at, Math.min(at + width, end));
      const bits = toBits(slice, ' ').replace(/\d/g, (digit, column: number) => {
        const bit = 8 * (at + Math.floor(column / 9)) + (lsb ? 7 - (column % 9) : column % 9);
        return bit >= from && bit < to ? digit : '.';
      });
      const ascii = String.fromCharCode(...slice).replace(/[^ -~]/g, '.');
      line(part, at, whole ? toHex(slice, ' ') : bits, whole ? ascii : '', note);
    }
  }

  function walk(part: ExplainedPart, indent: string): void {
    const { children, failed } = part;
    const { bitOffset, bitLength } = part.decoded ?? part;
    const end = bitOffset + bitLength;
    const summary = printable(summaryOf(part.name, part.value));
    let note = indent + paint(failed ? 'error' : 'name', printable(labelOf(part.name)));
    if (summary) note += `: ${paint('value', summary)}`;
    if (failed && !children.some((child) => child.failed))
      note += paint('error', ' <- stopped here');
    let at = children.length && children[0].name !== '(decoded)' ? bitOffset : end;
    run(part, bitOffset, at, note);
    for (const child of children) {
      const place = child.decoded ?? child;
      if (child.name === '(decoded)') {
        // The stored bytes come before what they stand for.
        if (at < end) run(part, at, end, '');
        at = end;
      } else if (child.name !== '(target)' && place.bitOffset >= at && place.bitOffset <= end) {
        if (place.bitOffset > at && !isGap(child)) run(part, at, place.bitOffset, '');
        at = place.bitOffset + place.bitLength;
      }
      walk(child, `${indent}  `);
    }
    // What lies between gaps has been shown, as targets.
    if (at < end && !children.some(isGap)) run(part, at, end, '');
  }

  walk(root, '');
  if (error) {
    const at = Math.min(error.offset ?? 0, bytes.length);
    const column = at % 16;
    const row = at - column;
    const dump = (from: number, to: number): string =>
      hexDump(bytes.subarray(from, to), { offset: from, group: 1 });
    const here = dump(row, row + 16) || `${addressOf(row)}:\n`;
    lines.push(
      `\n${paint('error', printable(error.message))}\n`,
      dump(Math.max(row - 32, 0), row) + here,
      `${paint('error', '^^'.padStart(12 + 3 * column))}\n`,
      dump(row + 16, row + 64),
    );
  }
  return lines.join('');
}
