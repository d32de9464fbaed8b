import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { Coder } from '../core/coder';
import { markElement } from './element-mark';
import { isAtHand, noteJump } from './jump';

/** @internal Whether a target needs nothing but its own bytes, and the fields before its offset. */
export function isLeaf(target: Coder): boolean {
  return !target.traits && target.grid === 1;
}

/**
 * The twin of `readAt`, for a leaf at the absolute `position`, which is NaN if it is not known.
 * Where that will not do, the value is what `otherwise` emits.
 * @internal
 */
export function emitJump(
  code: ReadProgram,
  target: Coder,
  kind: string,
  position: string,
  otherwise: () => string,
): string {
  const { self } = code.owner!;
  const value = code.let();
  let needsCoder = false;
  const test = `${code.constant(isAtHand)}(io,${position})`;
  const atHand = code.defer(() => (needsCoder ? 'false' : test));
  code.block(`if(!${atHand})`, () => code.emit(`${value}=${otherwise()};`));
  code.block('else', () => {
    const [back, end, { calls }] = [code.let('p'), code.let('io.end'), code];
    code.emit(`io.setEnd(io.home.end);lim=io.lim;p=${position}-io.base;`);
    code.emit(`${value}=${target.emitRead(code)};`);
    needsCoder = code.calls > calls;
    const [targetEnd, name] = [code.let(code.position), code.let(code.place(kind))];
    code.flush();
    code.emit(`io.pos=p=${back};io.setEnd(${end});lim=io.lim;`);
    code.emit(`${code.constant(noteJump)}(io,${self},${name},${position},${targetEnd},${value});`);
    if (!code.inField) code.emit(`${code.constant(markElement)}(${self},${name});`);
  });
  return value;
}

/** @internal Finds something of the current home or origin, which stay the same in a generated function. */
export function emitOnce(code: Program, find: (cursor: never) => unknown): string {
  const found = `${code.once('{is:undefined}')}.is`;
  code.block(`if(!${found})`, () =>
    code.emit(`${found}=${code.callOut(`${code.constant(find)}(io)`)};`),
  );
  return found;
}
