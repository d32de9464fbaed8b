// Generated code writes a computed field as a guess, and asks again after the model's last field. It
// corrects a wrong guess in place where it can, and else by a retry. The coders take another pass.
import type { Program } from '../../compile/program';
import { type Instance, WriteProgram, type Written } from '../../compile/write-program';
import type { Coder } from '../core/coder';
import { sameData } from '../core/compare';
import { assumption } from '../writing/emitted-copy';
import { countChecksums, derivationsOf } from '../writing/emitted-field';
import { canEmitSlot, emitPatch } from '../writing/slot';
import { Uses } from '../writing/uses';
import { sumsOnlyTargets } from './target-sums';

/** The variable of whether anything in an instance has been corrected. */
const flags = /* @__PURE__ */ new WeakMap<Instance, string>();

function flagOf(code: WriteProgram): string {
  const instance = code.instance!;
  if (!flags.has(instance)) {
    flags.set(instance, `${code.owner!.self}_corrected`);
    instance.prepare(`var ${flags.get(instance)}=false;`);
  }
  return flags.get(instance)!;
}

/** Whether a field can be written again. Nothing but a callback may have gone by its guess. */
function canCorrect(code: WriteProgram, name: string, coder: Coder): boolean {
  const isPlain = /number|bigint|boolean/.test(coder.shape.kind) && !coder.traits;
  const isDerived = derivationsOf(code)?.fields.has(name);
  const isSeen = countChecksums(code.owner!) > 0 && !sumsOnlyTargets(code.owner!);
  return isPlain && coder.end(0) > 0 && canEmitSlot(coder) && !isSeen && !isDerived;
}

/** Has the instance written again with a better `value` for a `guess`. `start` adds code before its field. */
function retryWith(
  code: WriteProgram,
  guess: string,
  start: (line: string) => void,
  value: string,
): void {
  const [retry, learnt] = [derivationsOf(code)!.retry!, `${guess}_learnt`];
  const ifPossible = (line: string): string => code.defer(() => (retry.isPossible ? line : ''));
  code.instance!.prepare(ifPossible(`if(!${retry.tries})var ${learnt}=undefined;`));
  start(ifPossible(`if(${learnt})${guess}=${learnt}[0];`));
  code.emit(`var ${learnt}=[${value}];`);
  retry.requestIf('true');
}

/**
 * Writes a guess. Also returns what emits its correction, if there can be one. `redoIf` emits what
 * follows if something has gone by the guess, as a condition says. By default that is another try.
 * @internal
 */
export function emitGuess(
  code: WriteProgram,
  name: string,
  coder: Coder,
  guess: string,
  redoIf?: (condition: string, value: string) => void,
): [written: Written, correct?: (value: string) => void] {
  const start = code.later();
  const [resume, at, { calls }] = [code.bookmark(), code.let(code.here), code];
  const written = coder.emitWrite(code, guess);
  const retry = (value: string): void => retryWith(code, guess, start, value);
  if (written || code.calls > calls || !canCorrect(code, name, coder))
    return [written, code.origin ? undefined : retry];
  const uses = new Uses(code);
  const { contexts } = code;
  const correct = (value: string): void => {
    code.emit(`${code.instance!.values.get(name)}=${value};${flagOf(code)}=true;`);
    resume(() => emitPatch(code, coder, at, value));
    code.emit(assumption(code, [name], value));
    const isStale = uses.wouldDiffer([name]);
    if (redoIf) redoIf(isStale, value);
    else if (code.origin || !(uses.any || code.contexts > contexts)) code.doubtIf(isStale);
    else code.block(`if(${isStale})`, () => retry(value));
  };
  return [written, correct];
}

/** @internal Notes that a field which may be absent is there. Returns the condition, for after the last field. */
export function emitPresence(code: Program): string {
  if (!(code instanceof WriteProgram)) return `${code.let(code.owner!.self)}===${code.owner!.self}`;
  const isPresent = code.let('true');
  code.instance!.prepare(`${isPresent}=false;`);
  return isPresent;
}

/** @internal The condition that two values hold different data. */
export function emitDiffers(code: Program, a: string, b: string): string {
  return `!Object.is(${a},${b})&&!${code.constant(sameData)}(${a},${b})`;
}

/** @internal Follows a check of the whole instance. `again` emits it for after a correction. */
export function emitRecheck(code: WriteProgram, isPresent: string, again: () => void): void {
  const instance = code.instance!;
  const level = code.owner!;
  const { key } = level;
  instance.afterwards.push(() => {
    level.key = key;
    if (flags.has(instance)) code.block(`if(${flagOf(code)}&&${isPresent})`, again);
    // A model above may still derive one of the fields that the check has seen.
    instance.onUse?.();
  });
}

/** @internal The same for a check that sees the instances above, and is repeated once the outermost is final. */
export function emitLastCheck(code: WriteProgram, isPresent: string, again: () => void): void {
  const resume = code.bookmark();
  const outermost = code.instances.get(code.models[0])!;
  outermost.afterwards.push(() => code.block(`if(${isPresent})`, () => resume(again)));
}
