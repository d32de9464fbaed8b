import { hideIf, ReadProgram } from './read-program';
import type { WriteProgram } from './write-program';

/** @internal Says that a run of bits is open. A bundle holds the code for its end only if some model has one. */
export function openRun(code: ReadProgram | WriteProgram, lsb: boolean): void {
  code.lsb = lsb;
  code.closeBits = (stay) => {
    if (code instanceof ReadProgram) emitKeepSpare(code);
    else emitPutSpare(code);
    if (stay) code.loose?.close();
    else code.loose = undefined;
    code.spare = 0;
  };
}

function maskOf({ lsb, spare }: ReadProgram | WriteProgram): number {
  return lsb ? 0xff00 >> spare : (1 << spare) - 1;
}

function emitKeepSpare(code: ReadProgram): void {
  const { spare, loose } = code;
  if (loose) hideIf(code, loose.spareBits, 'bits', [loose.spare, loose.spareBits]);
  const bits = `${code.byte}&${maskOf(code)}`;
  if (spare) hideIf(code, bits, 'bits', [spare, bits]);
}

function emitPutSpare(code: WriteProgram): void {
  const put = (spare: string | number, mask: string | number): void => {
    const kept = code.let(code.kept('bits'));
    code.emit(`if(${kept}?.[0]===${spare})b[${code.here}-1]|=${kept}[1]&${mask};`);
  };
  if (code.loose) put(code.loose.spare, code.loose.mask);
  if (code.spare) put(code.spare, maskOf(code));
}

/** @internal Writes so many zero bits, to be patched. The run of bits must not be loose. */
export function reserveBits(code: WriteProgram, width: number, lsb: boolean): void {
  openRun(code, lsb);
  for (code.spare -= width; code.spare < 0; code.spare += 8) code.emit(`b[${code.fixed(1)}]=0;`);
}
