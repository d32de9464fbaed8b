// Generated code keeps no `Contents`. It can still tell a checksum or a function where the one target of a field lies.
import type { Level, Program } from '../../compile/program';
import { emitPresence } from '../checks/correction';
import type { Coder, Wrapper } from '../core/coder';
import { JUMPS } from '../core/traits';
import type { Model } from '../model/model';

/** @internal What a coder says of itself, if all that it holds is one target, in which no offsets lie. */
export interface SoleTarget {
  /** Whether generated code reads that by itself, and not only writes it. */
  readonly isReadInline: boolean;
}

/** @internal The expressions of some bytes, and of two indexes in them. */
export type EmittedBytes = [bytes: string, start: string, end: string];

/** The expressions of a target that has been come by, if `isThere` holds. `start` is an absolute offset. */
interface Noted {
  isThere: string;
  bytes: EmittedBytes;
  start: string;
}

const noted = /* @__PURE__ */ new WeakMap<Level, Map<string, Noted>>();

/** @internal Undefined unless a field of a model is such a coder, under those that only pass its value on. */
export function soleTargetOf({ fields }: Model, name: string): SoleTarget | undefined {
  let coder = fields.find((it) => it.name === name)?.coder as Coder & {
    soleTarget?: SoleTarget;
    passesOn?: boolean;
  };
  while (coder?.passesOn) coder = (coder as Wrapper).inner;
  return coder?.soleTarget;
}

/** @internal Whether anything in the nearest class may ask where the targets of the current field lie. */
export function isMeasured({ owner, fieldName }: Program): boolean {
  return (owner!.model as Model).finishers.some((it) => it.measures?.(fieldName));
}

/** @internal Whether anything may ask at which offset they lie, and not only how large they are. */
export function isLocated({ owner }: Program): boolean {
  return (owner!.model as Model).finishers.some((it) => it.locates);
}

/** @internal Notes the bytes of the current field's target, if anything may ask for them. */
export function emitNoteBytes(code: Program, bytes: EmittedBytes, start: string): void {
  if (!code.inField || !isMeasured(code)) return;
  const level = code.owner!;
  if (!noted.has(level)) noted.set(level, new Map());
  noted.get(level)!.set(code.fieldName, { isThere: emitPresence(code), bytes, start });
}

/** @internal The variables of those of a field, or where it has had no target, of its bytes in sequence from a mark. */
export function emitBytesOf(code: Program, name: string, mark: number): EmittedBytes {
  const { marks } = code.owner!;
  const { isThere, bytes: target } = noted.get(code.owner!)?.get(name) ?? {};
  const inSequence = ['b', `${marks![mark]}-io.base`, `${marks![mark + 1]}-io.base`];
  // Its coder has been left to follow the offset.
  if (!target) code.giveUpIf('true');
  return inSequence.map((it, i) => code.let(`${isThere}?${target?.[i]}:${it}`)) as EmittedBytes;
}

/** @internal The nearest instance's marks, with those of each field's target in place of its own, or NaN if only the coders know them. */
export function emitMarksOfTargets(code: Program): string[] | undefined {
  const level = code.owner!;
  const model = level.model as Model;
  const marks = level.marks?.slice();
  [...model.declared.keys()].forEach((name, i) => {
    const field = model.fields.find((it) => it.name === name);
    if (!marks || !field || !(field.traits & JUMPS)) return;
    const target = soleTargetOf(model, name) && noted.get(level)?.get(name);
    const [, first, past] = target?.bytes ?? [];
    [target?.start, `${target?.start}+(${past})-(${first})`].forEach((mark, j) => {
      const at = 2 * i + 1 + j;
      marks[at] = target ? `${target.isThere}?${mark}:${marks[at]}` : 'NaN';
    });
  });
  return marks;
}
