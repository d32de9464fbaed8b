import { twoTo } from '../io/numbers';
import { openRun } from './bit-run';
import type { Lines } from './lines';
import { LOOSE_STEP } from './loose-bits';
import type { ReadProgram } from './read-program';
import { misfits, type WriteProgram } from './write-program';

/** @internal Reads up to 53 bits unsigned, or up to 32 signed. */
export function emitReadBits(
  code: ReadProgram,
  width: number,
  lsb: boolean,
  signed = false,
): string {
  const extend = `<<${32 - width}>>${32 - width}`;
  if (width > (code.loose ? LOOSE_STEP : 32)) {
    const [first, second] = [emitReadBits(code, 24, lsb), emitReadBits(code, width - 24, lsb)];
    const sum = lsb ? `${first}+${second}*2**24` : `${first}*2**${width - 24}+${second}`;
    return code.let(signed ? sum + extend : sum);
  }
  if (code.loose) return code.let(code.loose.read(width) + (signed ? extend : ''));
  const parts: string[] = [];
  openRun(code, lsb);
  for (let done = 0; done < width;) {
    if (!code.spare) [code.byte, code.spare] = [code.let(`b[${code.fixed(1)}]`), 8];
    const count = Math.min(code.spare, width - done);
    const part = `${code.byte}>>${lsb ? 8 - code.spare : code.spare - count}&${(1 << count) - 1}`;
    parts.push(`(${part})<<${lsb ? done : width - done - count}`);
    done += count;
    code.spare -= count;
  }
  return code.let(`(${parts.join('|')})${signed ? extend : '>>>0'}`);
}

/** @internal Writes up to 53 bits unsigned, or up to 32 signed. */
export function emitWriteBits(
  code: WriteProgram,
  width: number,
  lsb: boolean,
  value: string,
  signed = false,
): void {
  const { loose } = code;
  if (loose && width <= 32) {
    code.giveUpIf(misfits(value, width, signed));
    const over = width - LOOSE_STEP;
    if (over <= 0) return loose.write(width, value);
    loose.write(LOOSE_STEP, lsb ? value : `${value}>>${over}`);
    return loose.write(over, lsb ? `${value}>>${LOOSE_STEP}` : value);
  }
  if (width > 32) {
    code.giveUpIf(`!Number.isInteger(${value})`);
    const scale = 2 ** (lsb ? 24 : width - 24);
    const [high, low] = [code.let(`Math.floor(${value}/${scale})`), code.let(`${value}%${scale}`)];
    emitWriteBits(code, 24, lsb, lsb ? low : high);
    return emitWriteBits(code, width - 24, lsb, lsb ? high : low);
  }
  code.giveUpIf(misfits(value, width, signed));
  openRun(code, lsb);
  for (let done = 0; done < width;) {
    const fresh = !code.spare;
    if (fresh) [, code.spare] = [code.fixed(1), 8];
    const count = Math.min(code.spare, width - done);
    const part = `${value}>>${(lsb ? done : width - done - count) % 32}&${(1 << count) - 1}`;
    const shift = lsb ? 8 - code.spare : code.spare - count;
    code.emit(`b[${code.here}-1]${fresh && !code.patching ? '' : '|'}=(${part})<<${shift};`);
    done += count;
    code.spare -= count;
  }
}

/** @internal Reads up to 64 bits as an unsigned bigint. */
export function emitReadBig(code: ReadProgram, width: number, lsb: boolean): string {
  if (width <= 53) return code.let(`BigInt(${emitReadBits(code, width, lsb)})`);
  const [first, second] = [emitReadBig(code, 32, lsb), emitReadBig(code, width - 32, lsb)];
  return code.let(lsb ? `${first}|${second}<<32n` : `${first}<<${width - 32}n|${second}`);
}

/** @internal Writes an unsigned bigint that is known to fit. */
export function emitWriteBig(code: WriteProgram, width: number, lsb: boolean, value: string): void {
  const halves = code.constant(new DataView(new ArrayBuffer(8)));
  code.emit(`${halves}.setBigUint64(0,${value});`);
  const [high, low] = [0, 4].map((at) => code.let(`${halves}.getUint32(${at})`));
  if (width > 32 && !lsb) emitWriteBits(code, width - 32, lsb, high);
  emitWriteBits(code, Math.min(width, 32), lsb, low);
  if (width > 32 && lsb) emitWriteBits(code, width - 32, lsb, high);
}

/** Emits `body` for each step through the bits of a variable width, which gets its count and what is left after it. */
function emitSteps(code: Lines, width: string, body: (count: string, left: string) => void): void {
  const left = code.let(width);
  code.block(`while(${left}>0)`, () => {
    const count = code.let(`Math.min(${left},${LOOSE_STEP})`);
    code.emit(`${left}-=${count};`);
    body(count, left);
  });
}

/** The expression of what the lowest bit of a step is worth. */
function emitScale(code: Lines, width: string, lsb: boolean, count: string, left: string): string {
  return `${code.constant(twoTo)}(${lsb ? `${width}-${left}-${count}` : left})`;
}

/** @internal Reads up to 53 bits unsigned, whose number is in a variable. The bits must be loose. */
export function emitReadVarying(code: ReadProgram, width: string, lsb: boolean): string {
  const value = code.let('0');
  emitSteps(code, width, (count, left) => {
    const part = code.loose!.read(count);
    code.emit(
      `${value}+=${width}===${count}?${part}:${part}*${emitScale(code, width, lsb, count, left)};`,
    );
  });
  return value;
}

/** @internal Writes the same, of a value that is known to fit. */
export function emitWriteVarying(
  code: WriteProgram,
  width: string,
  lsb: boolean,
  value: string,
): void {
  emitSteps(code, width, (count, left) => {
    const scale = emitScale(code, width, lsb, count, left);
    code.loose!.write(count, code.let(`${width}===${count}?${value}:${value}/${scale}`));
  });
}
