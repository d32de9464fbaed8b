// Code for bytes that no property holds. It stands apart, so that a model without any does not bundle it.
import { skipRun } from '../io/search';
import type { ReadProgram } from './read-program';
import type { WriteProgram } from './write-program';

/** @internal The statement that keeps the bytes between two indexes, unless they are all `fill`. `then` follows that. */
export function keepUnusual(
  code: ReadProgram,
  kind: string,
  start: string,
  end: string,
  fill: number,
  then = '',
): string {
  const first = `${end}-(${start})>24?${code.constant(skipRun)}(b,${start},${end},${fill}):${start}`;
  return `for(let i=${first};i<${end};i++)if(b[i]!==${fill}){${code.keepAll(kind, start, end)}${then}break}`;
}

/** @internal Writes one byte so many times. */
export function emitFill(code: WriteProgram, size: string, byte: number): void {
  if (+size <= 8) {
    for (let i = 0; i < +size; i++) code.emit(`b[${code.fixed(1)}]=${byte};`);
    return;
  }
  code.need(size);
  code.emit(
    `if(${size}>32)b.fill(${byte},p,p+=${size});else for(const end=p+${size};p<end;)b[p++]=${byte};`,
  );
}

/** @internal The same for padding, over which something else may be laid. */
export function emitFree(code: WriteProgram, size: string, byte: number): void {
  emitFill(code, size, byte);
  code.emit(`if(io.free!==undefined)io.pos=${code.here},io.markFree(${size});`);
}

/** @internal Writes the `kept` bytes, if they still fit, or else zeros. */
export function emitPad(code: WriteProgram, size: string, kept: string): void {
  emitFree(code, size, 0);
  const [start, bytes] = [`${code.here}-${size}`, code.let(kept)];
  code.emit(`if(${bytes}?.length===${size})for(let i=0;i<${size};i++)b[${start}+i]=${bytes}[i];`);
}
