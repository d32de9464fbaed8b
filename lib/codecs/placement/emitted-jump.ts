import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import { type Coder, emitForced } from '../core/coder';
import { BIT_ORDERS, LOOKS_UP, PACKED } from '../core/traits';
import { Model } from '../model/model';
import { markElement } from './element-mark';
import { chargeLeaf, chargeTarget, enterTarget, isAtHand, noteTarget } from './jump';
import { emitNoteBytes, isMeasured } from './measured-target';
import { placingModel } from './options';
import { keepFromTables } from './table/program';

/** @internal Whether a target needs nothing but its own bytes, and the fields before its offset. */
export function isLeaf(target: Coder): boolean {
  return !target.traits && target.grid === 1;
}

/**
 * Whether {@link emitJump} can read a target. Runs of bits that are no part of an instance in it
 * would get the wrong names, and hand-written code may have some.
 * @internal
 */
export function canJumpTo(target: Coder): boolean {
  return !(target.traits & (target instanceof Model ? PACKED : PACKED | BIT_ORDERS | LOOKS_UP));
}

/** @internal Where generated code is led. */
export interface EmittedDestination {
  /** The variable of the absolute offset, which is NaN if that is not known. */
  position: string;
  kind: string;
  /** The expression of its `Alone`. */
  alone: string;
}

/** @internal The twin of `readAt`. Where that will not do, the value is what `otherwise` emits. */
export function emitJump(
  code: ReadProgram,
  target: Coder,
  to: EmittedDestination,
  otherwise: () => string,
): string {
  const value = code.let();
  let needsCoder = false;
  // Only the coders look for cycles.
  const mayLeadOn = isLeaf(target) ? '' : '&&!io.shared.settling';
  const test = `${code.constant(isAtHand)}(io,${to.position})${mayLeadOn}`;
  const atHand = code.defer(() => (needsCoder ? 'false' : test));
  code.block(`if(!(${atHand}))`, () => {
    // The coder would have nowhere to note the target.
    code.giveUpIf(`${isMeasured(code)}`);
    code.emit(`${value}=${otherwise()};`);
  });
  code.block('else', () => {
    const { calls } = code;
    const end = (isLeaf(target) ? emitLeaf : emitBranch)(code, target, to.position, value);
    needsCoder = isLeaf(target) && code.calls > calls;
    emitNote(code, to, end);
    emitNoteBytes(code, ['b', `${to.position}-io.base`, `${end}-io.base`], to.position);
  });
  return value;
}

/** Reads a target into `value`, and returns the variable of its end. */
function emitLeaf(code: ReadProgram, target: Coder, position: string, value: string): string {
  const [back, end] = [code.let('p'), code.let('io.end')];
  code.emit(`io.setEnd(io.home.end);lim=io.lim;p=${position}-io.base;`);
  code.emit(`${value}=${target.emitRead(code)};`);
  const targetEnd = code.let(code.position);
  code.flush();
  code.emit(`io.pos=p=${back};io.setEnd(${end});lim=io.lim;`);
  code.emit(`${code.constant(chargeLeaf)}(io,${value},${targetEnd}-${position});`);
  return targetEnd;
}

/** The same for one that may have offsets and callbacks, which need the cursor as `readAt` has it. */
function emitBranch(code: ReadProgram, target: Coder, position: string, value: string): string {
  const kept = [code.position, 'io.end', 'io.window', 'io.jump', undefined, undefined];
  const [back, end, window, jump, uncounted, targetEnd] = kept.map((it) => code.let(it));
  const enter = `${code.constant(enterTarget)}(io,${code.constant(target)},${position})`;
  const { windowStart } = code;
  code.emit(code.synced(`${uncounted}=${enter}`));
  code.windowStart = undefined;
  code.block('try', () => {
    code.emit(`${value}=${code.withOrder(undefined, () => emitForced(code, target))};`);
    code.flush();
    code.emit(`io.pos=p;${targetEnd}=io.base+p;${code.constant(chargeTarget)}(io,${value});`);
  });
  code.windowStart = windowStart;
  code.emit(`finally{io.window=${window};io.jump=${jump};io.uncounted=${uncounted}}`);
  code.emit(`io.setEnd(${end});io.seek(${back});${code.reload}`);
  return targetEnd;
}

function emitNote(code: ReadProgram, to: EmittedDestination, end: string): void {
  const [self, name] = [code.owner!.self, code.let(code.place(to.kind))];
  const model = placingModel(code);
  const rules = `${model?.placement ? undefined : to.alone},${model ? undefined : 'top'}`;
  code.emit(`${code.constant(noteTarget)}(io,${self},${name},${to.position},${end},${rules});`);
  if (!code.inField) code.emit(`${code.constant(markElement)}(${self},${name});`);
}

/** @internal Finds something of the current home and origin, and keeps it while those stay the same. `find` must look at no value. */
export function emitOnce(code: Program, find: (cursor: never) => unknown): string {
  keepFromTables(code);
  const found = code.once('{is:undefined,home:undefined,origin:0}');
  code.block(`if(${found}.home!==io.home||${found}.origin!==io.origin)`, () => {
    code.emit(`${found}.is=${code.callOut(`${code.constant(find)}(io)`, true)};`);
    code.emit(`${found}.home=io.home;${found}.origin=io.origin;`);
  });
  return `${found}.is`;
}
